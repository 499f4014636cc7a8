#include "core/formats/uncertainty/side_files.h"

#include <algorithm>
#include <set>
#include <string>
#include <vector>

#include "core/base/infinity.h"
#include "core/dates/calendar_conversion.h"
#include "core/findings/errors.h"
#include "core/formats/uncertainty/selector.h"
#include "core/formats/uncertainty/spread.h"

namespace ballast {
namespace planning {
namespace {

bool IsShare(Amount amount) { return amount.unit == Amount::Unit::kShare; }
bool IsTime(Amount amount) { return !IsShare(amount) && amount.value > 0; }

Phrase PlaceOf(const CsvRow& row) { return Phrase::Of("row ", row.number, InRow(row.number)); }

// A milestone that is given time needs its calendar back, to count that time on.
void GiveCalendar(v1::Activity& activity) {
  if (activity.calendar().empty()) activity.set_calendar(activity.imported().calendar());
}

// One side file's way into a problem.
class SideFileReader {
 public:
  SideFileReader(const SideFile& side, const SideTable& table, v1::Problem& problem,
                 Findings& findings)
      : is_for_planning_file_(side.is_for_planning_file),
        table_(table),
        problem_(problem),
        findings_(findings),
        selector_(problem, findings),
        scale_(problem, side.is_for_planning_file, findings) {}

  absl::Status AddEstimates() {
    std::vector<Spread> spreads;
    std::vector<int> winners(problem_.activities_size(), -1);
    for (const CsvRow& row : table_.rows()) {
      BALLAST_ASSIGN_OR_RETURN(spreads.emplace_back(), SpreadOf(row));
      BALLAST_ASSIGN_OR_RETURN(const std::vector<int> selected, selector_.Select(table_, row));
      for (const int i : selected) winners[i] = static_cast<int>(spreads.size()) - 1;
    }
    for (int i = 0; i < problem_.activities_size(); ++i) {
      if (winners[i] < 0) continue;
      v1::Activity& activity = *problem_.mutable_activities(i);
      const absl::Status status = Estimate(spreads[winners[i]], activity);
      if (status.ok()) continue;
      return At(Phrase::Of(PlaceOf(table_.rows()[winners[i]]), ", for ", Quoted(activity.id())),
                status);
    }
    return absl::OkStatus();
  }

  absl::Status AddRisks(const Limits& limits) {
    std::set<std::string> ids;
    for (const v1::RiskEvent& event : problem_.risk_events()) ids.insert(event.id());
    int64_t reach = 0;
    for (const CsvRow& row : table_.rows()) {
      BALLAST_ASSIGN_OR_RETURN(v1::RiskEvent event, RiskOf(row));
      if (!ids.insert(event.id()).second) {
        return BadInput(PlaceOf(row), ": there is already a risk ", Quoted(event.id()));
      }
      reach += event.activities_size();
      BALLAST_RETURN_IF_ERROR(CheckLimit(reach, limits.max_links, "activities under risks"));
      if (event.activities().empty()) {
        findings_.NoteOf(Quoted(event.id()), v1::Finding::CODE_NO_MATCH,
                         "risks that match no unfinished activity are left out");
      } else {
        *problem_.add_risk_events() = std::move(event);
      }
    }
    return absl::OkStatus();
  }

 private:
  absl::StatusOr<Spread> SpreadOf(const CsvRow& row) {
    BALLAST_ASSIGN_OR_RETURN(const Spread spread, Spread::Of(table_, row));
    BALLAST_RETURN_IF_ERROR(At(PlaceOf(row), scale_.Check(spread)));
    return spread;
  }

  // The working time since a running activity started.
  double SpentOn(const v1::Activity& activity) const {
    const auto stated =
        std::ranges::find(problem_.calendars(), activity.calendar(), &v1::Calendar::id);
    Calendar calendar;
    if (stated != problem_.calendars().end()) {
      calendar = ToCalendar(*stated, ClockOf(problem_).value_or(std::nullopt)).value_or(calendar);
    }
    const double start = activity.actual_start();
    if (!(start >= 0 && start <= problem_.now() && problem_.now() < kInfinity)) return 0;
    return calendar.WorkBy(problem_.now()) - calendar.WorkBy(start);
  }

  // A percentage is of what is left. A time is for the whole activity, and shrinks as that is done.
  absl::Status Estimate(const Spread& spread, v1::Activity& activity) {
    const auto replace = [&](v1::Distribution& target, double left, double share_left) {
      BALLAST_ASSIGN_OR_RETURN(target, spread.Sized([&](Amount amount) {
        return IsShare(amount) ? amount.value * left : scale_.TimeOf(amount, activity) * share_left;
      }));
      return absl::OkStatus();
    };
    if (is_for_planning_file_ && std::ranges::any_of(spread.points, IsTime)) GiveCalendar(activity);
    if (activity.has_actual_start()) {
      const double whole = NominalOf(DurationUnderWay(activity));
      const double left =
          activity.has_remaining() ? NominalOf(activity.remaining()) : whole - SpentOn(activity);
      if (left > 0)
        return replace(*activity.mutable_remaining(), left, left / std::max(whole, left));
      return absl::OkStatus();
    }
    for (v1::Mode& mode : *activity.mutable_modes()) {
      if (!mode.has_duration()) continue;
      BALLAST_RETURN_IF_ERROR(replace(*mode.mutable_duration(), NominalOf(mode.duration()), 1));
    }
    if (!activity.has_duration() && !activity.modes().empty()) return absl::OkStatus();
    return replace(*activity.mutable_duration(), NominalOf(activity.duration()),
                   ShareLeftOf(activity));
  }

  static const v1::Distribution& DurationUnderWay(const v1::Activity& activity) {
    for (const v1::Mode& mode : activity.modes()) {
      const bool is_chosen = activity.modes_size() == 1 || mode.id() == activity.actual_mode();
      if (is_chosen && mode.has_duration()) return mode.duration();
    }
    return activity.duration();
  }

  static double ShareLeftOf(const v1::Activity& activity) {
    return activity.imported().has_share_left() ? activity.imported().share_left() : 1;
  }

  absl::StatusOr<double> ProbabilityOf(const CsvRow& row) const {
    constexpr auto kColumn = SideTable::Column::kProbability;
    const absl::StatusOr<Amount> amount = table_.AmountAt(row, kColumn);
    if (amount.ok() && amount->value <= 1 &&
        (IsShare(*amount) || amount->unit == Amount::Unit::kUnstated)) {
      return amount->value;
    }
    return table_.Fault(
        row, kColumn,
        Quoted(table_.Cell(row, kColumn)) + " is not a probability such as 30% or 0.3");
  }

  absl::StatusOr<v1::RiskEvent> RiskOf(const CsvRow& row) {
    v1::RiskEvent event;
    const std::string& id = table_.Cell(row, SideTable::Column::kId);
    event.set_name(table_.Cell(row, SideTable::Column::kRisk));
    event.set_id(id.empty() ? event.name() : id);
    if (event.id().empty()) return BadInput(PlaceOf(row), ": the risk needs a name");
    if (event.id().size() > Limits::kLongestId) event.set_id(PlaceOf(row).text);
    BALLAST_ASSIGN_OR_RETURN(const double probability, ProbabilityOf(row));
    event.set_probability(probability);
    event.set_touches_remaining(true);
    BALLAST_ASSIGN_OR_RETURN(const Spread spread, SpreadOf(row));
    const bool is_time = std::ranges::any_of(spread.points, IsTime);
    event.set_relative(!is_time);
    if (is_time &&
        std::ranges::any_of(spread.points, [](Amount a) { return IsShare(a) && a.value > 0; })) {
      return BadInput(PlaceOf(row), ": a risk's amounts must all be percentages, or all be times");
    }

    BALLAST_ASSIGN_OR_RETURN(const std::vector<int> selected, selector_.Select(table_, row));
    if (selected.empty()) return event;
    for (const int i : selected) {
      event.add_activities(problem_.activities(i).id());
      if (is_for_planning_file_ && is_time) GiveCalendar(*problem_.mutable_activities(i));
    }
    absl::StatusOr<v1::Distribution> delay = spread.Sized([&](Amount amount) {
      return IsShare(amount) ? amount.value
                             : scale_.TimeOf(amount, problem_.activities(selected[0]));
    });
    BALLAST_RETURN_IF_ERROR(At(PlaceOf(row), delay.status()));
    *event.mutable_delay() = *std::move(delay);
    return event;
  }

  const bool is_for_planning_file_;
  const SideTable& table_;
  v1::Problem& problem_;
  Findings& findings_;
  Selector selector_;
  TimeScale scale_;
};

absl::Status Apply(const SideFile& side, bool of_risks, const Limits& limits, v1::Problem& problem,
                   Findings& findings) {
  if (side.bytes.empty()) return absl::OkStatus();
  BALLAST_ASSIGN_OR_RETURN(const SideTable table,
                           SideTable::Read(side.bytes, of_risks, limits.max_activities, findings));
  SideFileReader reader(side, table, problem, findings);
  return of_risks ? reader.AddRisks(limits) : reader.AddEstimates();
}

}  // namespace
}  // namespace planning

absl::Status AddEstimates(const SideFile& estimates, const Limits& limits, v1::Problem& problem,
                          Findings& findings) {
  return planning::Apply(estimates, /*of_risks=*/false, limits, problem, findings);
}

absl::Status AddRisks(const SideFile& risks, const Limits& limits, v1::Problem& problem,
                      Findings& findings) {
  return planning::Apply(risks, /*of_risks=*/true, limits, problem, findings);
}

}  // namespace ballast
