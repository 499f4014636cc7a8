#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/plan/plan.h"
#include "core/plan/search.h"
#include "core/search/dispatch/policy_space.h"
#include "core/search/scoring/candidate.h"
#include "core/search/traits.h"

namespace ballast {

// The plans that dispatch and lie around one good plan.
//
// A point has a coordinate for each activity, its *key*: the lower, the more urgent. Then it has
// one for each *guard*, a start rule that the plan has where the coordinate is positive. A guard
// keeps a dispatcher from starting something just before more urgent work is ready. The guards all
// point forwards in the good plan, so that no choice of them can deadlock.
class GuardSpace final : public PolicySpace {
 public:
  // `traits` are in the modes of `centre`. Nothing if the rules that a dispatcher needs and those
  // of `centre` would wait for each other.
  static std::optional<GuardSpace> Around(const Traits& traits, const Candidate& centre,
                                          Objective objective);

  // Points to start a search from. They include plain rules, and the centre itself.
  std::span<const Point> landmarks() const { return landmarks_; }

  void Realise(std::span<const float> point, Plan& plan) const override;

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

  GuardSpace() = default;

  void AddGuards(const Traits& traits, const Candidate& centre, std::span<const int> positions);
  void SortOptions(std::span<const int> positions);
  void AddLandmarks(const Traits& traits, const Candidate& centre, const Execution& nominal,
                    Objective objective);

  std::vector<Option> options_;   // In execution order.
  std::vector<bool> goes_first_;  // By activity: it must start at once, as work under way does.
  std::vector<Point> landmarks_;
};

}  // namespace ballast
