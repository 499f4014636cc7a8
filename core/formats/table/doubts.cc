#include "core/formats/table/doubts.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <string_view>

#include "core/formats/table/row_kinds.h"
#include "core/formats/table/serial_dates.h"

namespace ballast {
namespace {

// The activities and their links, each taken as finish-to-start with no lag.
class PlainNetwork {
 public:
  explicit PlainNetwork(const v1::Problem& problem)
      : successors_(problem.activities_size()), predecessor_counts_(problem.activities_size()) {
    std::map<std::string_view, int> positions;
    for (int i = 0; i < problem.activities_size(); ++i) positions[problem.activities(i).id()] = i;
    for (const v1::Link& link : problem.links()) {
      successors_[positions[link.predecessor()]].push_back(positions[link.successor()]);
      ++predecessor_counts_[positions[link.successor()]];
    }
  }

  bool IsLinked(size_t activity) const {
    return !successors_[activity].empty() || predecessor_counts_[activity] > 0;
  }

  // Of the paths that have a link.
  double LongestPath(const std::vector<double>& durations) const {
    std::vector<int> waiting = predecessor_counts_;
    std::vector<int> ready;
    for (int i = 0; i < std::ssize(waiting); ++i) {
      if (waiting[i] == 0) ready.push_back(i);
    }
    std::vector<double> finishes = durations;
    double longest = 0;
    for (size_t k = 0; k < ready.size(); ++k) {
      for (const int next : successors_[ready[k]]) {
        finishes[next] = std::max(finishes[next], finishes[ready[k]] + durations[next]);
        longest = std::max(longest, finishes[next]);
        if (--waiting[next] == 0) ready.push_back(next);
      }
    }
    return longest;
  }

 private:
  std::vector<std::vector<int>> successors_;
  std::vector<int> predecessor_counts_;
};

}  // namespace

void WarnOfAssumedShape(const v1::Problem& problem, TableFindings& findings) {
  const auto is_triangular = [](const auto& way) { return way.duration().has_triangular(); };
  const auto has_triangle = [&](const v1::Activity& activity) {
    return is_triangular(activity) || std::ranges::any_of(activity.modes(), is_triangular);
  };
  if (std::ranges::none_of(problem.activities(), has_triangle)) return;
  findings.Warn(kAssumed,
                "three-point estimates are read as triangular; a row \"Distribution,pert\" above ",
                "the header, or a column \"Distribution\", can say pert");
}

// The dates are suspect if they are all in that range, and the other times are far below it or the
// table has a start date.
void WarnOfSpreadsheetDates(const Columns& columns, const TableCells& cells, const TimeStyle& times,
                            TableFindings& findings) {
  if (times.has_serial_dates()) {
    findings.Warn(
        kAssumed, "points in time that are bare numbers are read as a spreadsheet's dates, in ",
        "which 46447 is 1 March 2027; if they are times since the start, give their unit");
    return;
  }
  double work = 0;
  for (const auto& [role, column] : columns.times()) {
    std::optional<double> least;
    for (const FilledCell& cell : cells[column]) {
      const double time = NumberIn(cell.text).value_or(0);
      if (!HoldsPointsInTime(role)) work += time;
      least = std::min(least.value_or(time), time);
    }
    if (!least || !MayBeSerialDate(*least)) continue;
    if (*least < 2 * work && (!times.start_status().ok() || !HoldsPointsInTime(role))) continue;
    findings.Warn(kAssumed, columns.Name(column),
                  " seems to hold a spreadsheet's calendar dates, but ", *least,
                  " is read as the time since the project's start");
  }
}

void WarnOfSetUpsWithChangeovers(const Columns& columns, const TableSettings& settings,
                                 TableFindings& findings) {
  const int column = columns[Role::kSetUp];
  if (column < 0 || columns.IsGiven(column) ||
      settings.Find(Setting::Kind::kChangeovers) == nullptr) {
    return;
  }
  findings.Warn(
      kAssumed, columns.Name(column), " is added to each duration, and changeovers come on top; ",
      "if they are the same work, have the column ignored", columns.CureBy(column, Role::kIgnored));
}

void WarnOfHiddenTotals(const std::vector<RowGroup>& groups, const Columns& columns,
                        const v1::Problem& problem, TableFindings& findings) {
  constexpr size_t kFewestRows = 3;
  if (groups.size() < kFewestRows || columns.Has(Role::kOrder)) return;
  std::vector<double> durations(groups.size());
  std::ranges::transform(groups, durations.begin(), [&](const RowGroup& group) {
    return GuessDuration(*group.rows[0], columns);
  });
  const double sum = std::accumulate(durations.begin(), durations.end(), 0.0);
  const PlainNetwork network(problem);
  for (const size_t end : {size_t{0}, groups.size() - 1}) {
    const CsvRow& row = *groups[end].rows[0];
    const double duration = durations[end];
    if (network.IsLinked(end) || duration < std::ranges::max(durations)) continue;
    const bool spans_others =
        !problem.links().empty() && (IsSameSum(duration, sum - duration) ||
                                     IsSameSum(duration, network.LongestPath(durations)));
    if (spans_others || MentionsTotal(row, columns)) {
      findings.WarnOf(row, kAssumed,
                      "read as an activity, but it looks like a total; if it is one, remove it");
    }
  }
}

}  // namespace ballast
