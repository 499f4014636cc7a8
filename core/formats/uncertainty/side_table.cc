#include "core/formats/uncertainty/side_table.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "core/formats/schedule/durations.h"
#include "proto/accessors.h"

namespace ballast::tables {
namespace {

bool HasSign(std::string_view cell) {
  return !SaysNone(cell) && Narrowed(cell).find_first_of("+-") == 0;
}

// Without headings, which fill one cell.
std::vector<const Row*> BodyOf(const Grid& grid, const Columns& columns) {
  std::vector<const Row*> rows;
  for (const Row& row : grid.below) {
    if (row.cells.size() > 1 || columns.RoleOf(row.cells[0].column) > Role::kDistribution)
      rows.push_back(&row);
  }
  return rows;
}

// Only a column of times could change what a row adds.
void RefuseHiddenAmounts(OpenTable& table) {
  for (const int column : table.Undecided()) {
    const HeaderMeaning& meaning = table.columns.Meaning(column);
    const auto has_unit = [](std::string_view text) {
      return GuessQuantity(text).value_or(Quantity()).unit != nullptr;
    };
    const bool is_hinted = !meaning.hints.empty() && HoldsEstimates(meaning.hints[0]) &&
                           !table.columns.Has(meaning.hints[0]);
    const bool is_whole = table.columns.Has(Role::kOptimistic) &&
                          table.columns.Has(Role::kPessimistic) && table.columns.middle() >= 0;
    const bool holds_times = table.cells.All(column, has_unit) ||
                             (!meaning.unit.empty() && table.cells.HoldsNumbers(column));
    if (is_whole || meaning.Hints(Role::kDuration) || meaning.Hints(Role::kRemark)) continue;
    if (holds_times || (is_hinted && table.cells.HoldsNumbers(column))) {
      table.Refuse(column, "it holds amounts, as a point of an estimate would",
                   {Role::kPessimistic, Role::kOptimistic, Role::kMostLikely});
    }
  }
}

// A register's "Impact" is most often a score from 1 to 5.
void RefuseScores(OpenTable& table) {
  const int column = table.columns.middle();
  const auto is_score = [](std::string_view text) {
    return text.size() == 1 && text >= "1" && text <= "5";
  };
  if (Keyword(table.columns.header()[column]) == "impact" && !table.columns.IsGiven(column) &&
      table.cells.All(column, is_score)) {
    table.Refuse(column, "its numbers may be scores, and no times", {Role::kMostLikely});
  }
}

}  // namespace

bool StatedRange::HasTimes() const {
  return std::ranges::any_of(points, [](const auto& point) {
    return point.second.number > 0 && point.second.unit != &kPercent;
  });
}

bool StatedRange::HasShares() const {
  return std::ranges::any_of(points, [](const auto& point) {
    return point.second.number > 0 && point.second.unit == &kPercent;
  });
}

SideTable::SideTable(Grid& grid, Columns of_grid, const Choices& choices,
                     const v1::Problem& problem, bool needs_units)
    : columns(std::move(of_grid)),
      findings(std::move(grid.findings), columns),
      rows(BodyOf(grid, columns)),
      cells(rows),
      numbers(grid.separator, choices.request.decimal_mark()),
      choices_(choices),
      problem_(problem),
      needs_units_(needs_units),
      selector_(problem) {
  for (const Row& row : grid.above) {
    const std::optional<Setting> setting = ParseSetting(row);
    if (setting && !setting->values.empty()) words_[setting->kind] = Keyword(setting->values[0]);
  }
  OpenTable table{columns, cells, findings};
  for (const int column : table.Undecided()) {
    if (columns.Meaning(column).HintsFully(Role::kVariance) && columns.Has(Role::kMean))
      table.Read(column, Role::kVariance);
  }
  table.JudgeEstimates();
  RefuseHiddenAmounts(table);
  RefuseScores(table);
  table.NoteTheRest();
  for (const auto& entry : columns.times()) {
    for (const FilledCell& cell : cells[entry.second]) numbers.Observe(cell.text);
  }
  for (const v1::Resource& resource : problem.resources()) {
    if (!resource.calendar().empty()) resource_calendars_[resource.id()] = resource.calendar();
  }
  for (const v1::Calendar& calendar : problem.calendars())
    lengths_[calendar.id()] = LengthsOf(calendar);
}

absl::StatusOr<Quantity> SideTable::PointOf(const Row& row, int column) {
  const std::string cell = Narrowed(row[column]);
  const auto is_signed = [&](const auto& entry) { return HasSign(row[entry.second]); };
  // In "-20%, 0%, +40%", each is a change.
  if (!columns.Has(Role::kProbability) && std::ranges::any_of(columns.times(), is_signed)) {
    BALLAST_ASSIGN_OR_RETURN(const Quantity change,
                             numbers.ReadQuantity(cell.substr(HasSign(cell) ? 1 : 0)));
    const double share = 100 + (cell.starts_with('-') ? -change.number : change.number);
    const TimeUnit* unit =
        change.unit != nullptr ? change.unit : FindUnit(columns.Meaning(column).unit);
    const bool may_be_share =
        !HasSign(cell) && change.number >= 50 && columns.RoleOf(column) != Role::kPessimistic;
    if ((unit == &kPercent || change.number == 0) && share >= 0 && !may_be_share)
      return Quantity{share, &kPercent};
    return BadInput(Quoted(cell),
                    " is in a row of changes, which are written as in -10%, 0%, +30%");
  }
  if (HasSign(cell))
    return BadInput(Quoted(cell),
                    " has a sign; a risk can only add time, so write its delay without one");
  BALLAST_ASSIGN_OR_RETURN(Quantity point, numbers.ReadQuantity(cell));
  if (point.unit == nullptr) point.unit = FindUnit(columns.Meaning(column).unit);
  if (point.unit == nullptr) point.unit = FindUnit(words_[Setting::Kind::kUnit]);
  const TimeUnit* const own = FindTimeUnit(problem_.time_unit());
  if (point.number == 0 || point.unit == &kPercent) return point;
  if (point.unit == nullptr) {
    if (!needs_units_) return point;
    return BadInput(point.number, " needs a unit, such as %, hours or days",
                    columns.CureBy(column, *columns.RoleOf(column), "days"));
  }
  if (point.unit == own && own->seconds == 0) return Quantity{point.number};
  if (own == nullptr) {
    return BadInput("it is in ", point.unit->name,
                    ", but the problem's unit of time is not known; name it",
                    CureBySetting("Unit=days"));
  }
  if (point.unit->seconds > 0 && own->seconds > 0) return point;
  return BadInput(Quoted(cell), " is in ", point.unit->name, ", which are no fixed number of ",
                  own->name);
}

std::optional<StatedRange> SideTable::RangeOf(const Row& row) {
  StatedRange range{.shape = Keyword(Cell(row, Role::kDistribution))};
  std::set<const TimeUnit*> units;
  StatedTimes bare;
  for (const auto& [role, column] : columns.times()) {
    if (SaysNone(row[column])) continue;
    const absl::StatusOr<Quantity> point = PointOf(row, column);
    if (!findings.Check(row, column, point.status())) return std::nullopt;
    range.points[role] = {role == Role::kVariance ? std::sqrt(point->number) : point->number,
                          point->unit};
    bare[role] = range.points[role].number;
    if (point->number > 0) units.insert(point->unit);
  }
  // A shape that fills its whole column does not make a lone amount a range.
  if (range.points.size() == 1 && IsShape(range.shape)) range.shape.clear();
  if (range.points.empty())
    findings.Check(
        row, BadInput("it has no amounts", CureForRows({row.number}, "ignore", Subject::kRisks)));
  if (units.size() > 1) return range;
  const absl::StatusOr<v1::Distribution> spread =
      SpreadOf(bare, range.shape, words_[Setting::Kind::kDistribution], columns);
  if (!findings.Check(row, spread.status()) || range.points.empty()) return std::nullopt;
  range.in_one_unit = *spread;
  range.unit = units.empty() ? nullptr : *units.begin();
  return range;
}

std::vector<int> SideTable::Select(const Row& row) {
  const int column = columns[Role::kActivities];
  if (row[column].empty())
    findings.Check(row, column, BadInput("it names no activity; * means all"));
  std::vector<int> selected;
  absl::flat_hash_set<int> seen;
  for (const std::string_view term : selector_.TermsOf(row[column])) {
    const absl::StatusOr<std::vector<int>> matches = selector_.Matching(term);
    if (!findings.Check(row, column, matches.status())) break;
    for (const int i : *matches) {
      if (!HasFinished(problem_.activities(i)) && seen.insert(i).second) selected.push_back(i);
    }
    if (!matches->empty()) continue;
    const Phrase place = Phrase::Of(Quoted(term), " in row ", row.number, InRow(row.number));
    if (choices_.request.allow_unmatched()) {
      findings.WarnOf(place, v1::Finding::CODE_NO_MATCH,
                      "terms that match no activity are passed over");
      continue;
    }
    Phrase error = Phrase::Of(Quoted(term), " matches no activity",
                              findings.Shows(column) ? selector_.SuggestionFor(term) : "",
                              Cure{"allow_unmatched", "", "true"});
    if (!std::ranges::all_of(term, absl::ascii_isascii) && choices_.request.encoding().empty()) {
      error.Append(
          Phrase::Of("; if the schedule's names are garbled, name its encoding", Cure{"encoding"}));
    }
    findings.Check(row, column, error.ToStatus());
  }
  return selected;
}

absl::StatusOr<v1::Distribution> SideTable::Sized(const StatedRange& range,
                                                  const v1::Activity& activity, double whole,
                                                  double share) {
  const auto size_of = [&](const TimeUnit* unit) {
    if (unit == &kPercent) return whole / 100;
    if (unit == nullptr) return share;
    const auto lengths = lengths_.find(CalendarOf(activity));
    const WorkingLengths of_calendar =
        lengths != lengths_.end() ? lengths->second : WorkingLengths();
    // A week of the clock holds a week of work.
    const double seconds = unit->is_elapsed
                               ? unit->seconds * of_calendar.week / WorkingLengths().week
                               : of_calendar.SecondsIn(*unit);
    return share * seconds / FindTimeUnit(problem_.time_unit())->seconds;
  };
  StatedTimes times;
  for (const auto& [role, point] : range.points)
    times[role] = point.number == 0 ? 0 : point.number * size_of(point.unit);
  BALLAST_ASSIGN_OR_RETURN(
      v1::Distribution spread,
      range.in_one_unit
          ? Stretched(*range.in_one_unit, size_of(range.unit))
          : SpreadOf(times, range.shape, words_[Setting::Kind::kDistribution], columns));
  if (times.contains(Role::kOptimistic) &&
      times[Role::kOptimistic] == FirstOf(times, {Role::kPessimistic}))
    spread.set_fixed(times[Role::kOptimistic]);
  return spread;
}

// Its own, or else that of the first resource, by id, that has one.
const std::string& SideTable::CalendarOf(const v1::Activity& activity) const {
  if (!activity.calendar().empty()) return activity.calendar();
  const std::pair<const std::string, std::string>* first = nullptr;
  for (const auto& demand : activity.demands()) {
    const auto found = resource_calendars_.find(demand.first);
    if (found != resource_calendars_.end() && (first == nullptr || found->first < first->first))
      first = &*found;
  }
  return first != nullptr ? first->second : activity.calendar();
}

}  // namespace ballast::tables
