#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/plan/plan.h"
#include "core/plan/search.h"
#include "core/search/scoring/candidate.h"
#include "core/search/traits.h"

namespace ballast {

// The plans that dispatch and lie around one good plan, as the points of a space.
//
// A point has a coordinate for each activity, its *key*: the lower, the more urgent. Then it has
// one for each *guard*, a start rule that the plan has where the coordinate is positive. A guard
// keeps a dispatcher from starting something just before more urgent work is ready. The guards all
// point forwards in the good plan, so that no choice of them can deadlock. Immutable.
class PolicySpace {
 public:
  using Point = std::vector<float>;

  // `traits` are in the modes of `centre`. Nothing if the rules that a dispatcher needs and those
  // of `centre` would wait for each other.
  static std::optional<PolicySpace> Around(const Traits& traits, const Candidate& centre,
                                           Objective objective);

  int key_count() const { return static_cast<int>(skeleton_.priorities.size()); }

  // The rules of thumb that risk tools level by: by latest finish and by latest start.
  std::span<const Point> plain_rules() const { return std::span(landmarks_).first(2); }

  // Points to start a search from. They include the plain rules, and the centre itself.
  std::span<const Point> landmarks() const { return landmarks_; }

  // A plan to pass to `Realise`.
  const Plan& skeleton() const { return skeleton_; }

  // Makes `plan`, which is a plan of this space, that of `point`. Allocates nothing once warm.
  void Realise(std::span<const float> point, Plan& plan) const;

 private:
  enum class Role : uint8_t {
    kFixed,   // Of a link, or of a resource that keeps its order.
    kCentre,  // One of the centre's own.
    kYield,   // "Not before that one has started", in place of an edge.
    kOther,
  };

  struct Option {
    StartRule rule;
    Role role;
  };

  PolicySpace() = default;

  void AddGuards(const Traits& traits, const Candidate& centre, std::span<const int> positions);
  void SortOptions(std::span<const int> positions);
  void AddLandmarks(const Traits& traits, const Candidate& centre, const Execution& nominal,
                    Objective objective);

  Plan skeleton_;
  std::vector<Option> options_;   // In execution order.
  std::vector<bool> goes_first_;  // By activity: it must start at once, as work under way does.
  std::vector<Point> landmarks_;
};

}  // namespace ballast
