#pragma once

#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/paper/paper_search.h"
#include "core/paper/precedence.h"
#include "core/temporal/edge.h"

namespace ballast::paper {

// Turns a timetable into a partial order by handing each unit of each resource, a "chain", from one
// activity to the next (sections 2.2.4 and 6.2). Chains with the same last activity are alike and
// are kept as one bundle, so neither time nor memory grows with capacity.
//
// Holds scratch memory, so keep one for each thread and reuse it.
class Chainer {
 public:
  // `stated` is the problem's own order, and `settled` adds what ordering generation has decided.
  // All three arguments must outlive this.
  Chainer(const Problem& problem, PaperSettings::Chaining method, const Precedence& stated,
          const Precedence& settled);

  // Writes the edges for `starts`, a timetable at planning durations. Some may be redundant.
  // Returns false if the timetable overloads a resource, or if the deadline passes.
  bool Chain(std::span<const double> starts, Random& random, const Deadline& deadline,
             std::vector<Edge>& edges);

 private:
  struct Bundle {
    int last;  // kOrigin for units that nothing has used yet.
    int units;
    double free_at;
  };

  bool Allocate(int activity, double start, Claim demand, Random& random, std::vector<Edge>& edges);
  Bundle& Choose(std::span<Bundle> available, int activity, bool is_first, Random& random) const;

  const Problem& problem_;
  PaperSettings::Chaining method_;
  const Precedence& stated_;
  const Precedence& settled_;
  std::vector<std::vector<Bundle>> bundles_;  // For each resource, in order of `free_at`.
  std::vector<int> by_start_;
};

}  // namespace ballast::paper
