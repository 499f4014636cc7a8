#include "core/formats/benchmark/flexible_shop.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/benchmark/numbered_shop.h"

namespace ballast {
namespace {

// The line without its last word, if that is a number, whole or not.
Line WithoutMean(Line line) {
  const size_t blank = line.text.find_last_of(" \t");
  double mean = 0;
  if (blank != absl::string_view::npos &&
      absl::SimpleAtod(absl::StrReplaceAll(line.text.substr(blank), {{",", "."}}), &mean)) {
    line.text = line.text.substr(0, blank);
  }
  return line;
}

absl::StatusOr<int> TakeCount(NumberStream& stream, const std::string& what) {
  BALLAST_ASSIGN_OR_RETURN(const auto count, stream.Take(1, "the number of " + what));
  if (count[0] == 0) return BadLine(stream.line(), "there are no ", what);
  return count[0];
}

absl::StatusOr<std::vector<MachineTime>> ReadStep(NumberStream& stream, int job, int step) {
  const std::string what = absl::StrCat("machines for step ", step, " of job ", job);
  BALLAST_ASSIGN_OR_RETURN(const int count, TakeCount(stream, what));
  BALLAST_RETURN_IF_ERROR(At(absl::StrCat("line ", stream.line()),
                             CheckLimit(count, Limits().max_resources, what.c_str())));
  BALLAST_ASSIGN_OR_RETURN(const auto pairs, stream.Take(2 * int64_t{count}, "the " + what));
  std::vector<MachineTime> choices;
  for (size_t k = 0; k < pairs.size(); k += 2) {
    // Of two times on one machine, no plan would choose the longer.
    const auto same = std::ranges::find(choices, pairs[k], &MachineTime::machine);
    if (same == choices.end()) {
      choices.push_back({stream.line(), pairs[k], pairs[k + 1]});
    } else {
      same->duration = std::min(same->duration, pairs[k + 1]);
    }
  }
  return choices;
}

absl::StatusOr<std::vector<Route>> ReadFlexibleJobs(Lines lines, int count, const Limits& limits) {
  NumberStream stream(lines);
  std::vector<Route> jobs(count);
  int64_t all_steps = 0;
  int64_t choices = 0;
  for (int job = 1; job <= count; ++job) {
    BALLAST_ASSIGN_OR_RETURN(const int steps,
                             TakeCount(stream, absl::StrCat("steps in job ", job)));
    all_steps += steps;
    BALLAST_RETURN_IF_ERROR(CheckLimit(all_steps, limits.max_activities, "activities"));
    for (int step = 1; step <= steps; ++step) {
      BALLAST_ASSIGN_OR_RETURN(jobs[job - 1].emplace_back(), ReadStep(stream, job, step));
      choices += std::ssize(jobs[job - 1].back());
      BALLAST_RETURN_IF_ERROR(CheckLimit(choices, limits.max_links, "choices of a machine"));
    }
  }
  BALLAST_RETURN_IF_ERROR(stream.ExpectEnd());
  return jobs;
}

}  // namespace

bool HasFlexibleShopCounts(const Line& line) {
  const absl::StatusOr<NumberRow> counts = ParseNumbers(WithoutMean(line));
  return counts.ok() && counts->size() == 2;
}

bool IsFlexibleJob(const Line& line) { return ReadFlexibleJobs({&line, 1}, 1, Limits()).ok(); }

absl::StatusOr<v1::Problem> ReadFlexibleShop(Lines lines, const Limits& limits) {
  const Line& top = lines.front();
  BALLAST_ASSIGN_OR_RETURN(const NumberRow counts,
                           ParseNumbers(HasFlexibleShopCounts(top) ? WithoutMean(top) : top));
  BALLAST_ASSIGN_OR_RETURN(const ShopSize size, ShopSizeOf(counts, limits));
  BALLAST_ASSIGN_OR_RETURN(const auto jobs, ReadFlexibleJobs(lines.subspan(1), size.jobs, limits));
  return ShopOf(jobs, size.machines, FirstMachine(jobs), MachinesAs::kModes);
}

}  // namespace ballast
