#include "core/report/compare/change_words.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "core/report/narrator.h"
#include "core/report/numbers.h"

namespace ballast::report {
namespace {

using absl::StrCat;

Times TimesOf(const v1::Comparison& comparison) {
  v1::Problem problem;
  problem.set_start_date(comparison.start_date());
  problem.set_time_unit(comparison.time_unit());
  return {problem, comparison.robust_makespan().after()};
}

bool HasBoth(const v1::Comparison::Change& change) {
  return change.has_before() && change.has_after();
}

// `write` turns either side into text, and a side that is unset is "none".
template <typename Write>
ChangeWords::Row RowOf(const std::string& subject, const v1::Comparison::Change& change,
                       const Write& write) {
  return {subject, change.has_before() ? write(change.before()) : "none",
          change.has_after() ? write(change.after()) : "none"};
}

std::string Percentile(double probability) { return StrCat("P", 100 * probability); }

}  // namespace

ChangeWords::ChangeWords(const v1::Comparison& comparison)
    : comparison_(comparison), times_(TimesOf(comparison)) {
  for (const v1::Comparison::ActivityChange& activity : comparison.activities()) {
    const std::string& name = names_[activity.id()] = NameWithId(activity.name(), activity.id());
    // A bare plan does not list its activities.
    const bool is_new = !activity.finish().has_before() && comparison.risk().has_before();
    if (is_new) added_.push_back(name);
    if (activity.promise_broken() || (is_new && activity.due_probability().has_after())) {
      (is_new ? quotes_ : broken_promises_)
          .push_back(StrCat(name, " can be promised ", times_.By(activity.robust_finish()),
                            ", and is on time with a chance of ",
                            FormatPercent(activity.due_probability().after())));
    }
    if (!activity.finish().has_after()) removed_.push_back(name);
    if (activity.mode_after().empty()) continue;
    mode_changes_.push_back(
        StrCat(name, " moves from mode ", activity.mode_before(), " to ", activity.mode_after()));
  }
  for (const v1::Edge& pair : comparison.reordered()) {
    reorderings_.push_back(
        StrCat(Name(pair.predecessor()), " now goes before ", Name(pair.successor())));
  }
}

std::string ChangeWords::Answer() const {
  const Change& finish = comparison_.robust_makespan();
  const std::string subject = StrCat("The ", Percentile(1 - comparison_.risk().after()), " finish");
  const std::string now = times_.Point(finish.after());
  if (!finish.has_before()) return StrCat(subject, " is ", now, ".");
  const std::string change = TimeRow("", finish).change;
  if (change.empty()) return StrCat(subject, " stays at ", now, ".");
  return StrCat(subject, " is ", change, ": ", now, ", not ", times_.Point(finish.before()), ".");
}

std::string ChangeWords::PlanChanges() const {
  std::vector<std::string> parts;
  const auto count = [&](size_t number, const char* one, const char* many) {
    if (number > 0) parts.push_back(FormatCount(static_cast<int64_t>(number), one, many));
  };
  count(comparison_.reordered_size(), "pair of activities changes order",
        "pairs of activities change order");
  count(comparison_.reprioritised_size(), "activity changes priority",
        "activities change priority");
  count(mode_changes_.size(), "activity changes mode", "activities change mode");
  count(added_.size(), "activity is new", "activities are new");
  count(removed_.size(), "activity is gone", "activities are gone");
  if (comparison_.dispatches_before() != comparison_.dispatches_after()) {
    parts.emplace_back(comparison_.dispatches_after() ? "Priorities replace the fixed order"
                                                      : "A fixed order replaces the priorities");
  }
  return parts.empty() ? "No work changes order." : absl::StrJoin(parts, ". ") + ".";
}

std::string ChangeWords::Example() const {
  if (!mode_changes_.empty()) return mode_changes_.front();
  return reorderings_.empty() ? "" : reorderings_.front();
}

std::vector<ChangeWords::Row> ChangeWords::Figures() const {
  const double promised = 1 - comparison_.risk().after();
  std::vector<Row> rows = {TimeRow("At mean durations", comparison_.nominal_makespan())};
  for (const v1::Comparison::QuantileChange& point : comparison_.quantiles()) {
    const double chance = point.probability();
    if ((IsSameChance(chance, 0.5) || IsSameChance(chance, 0.8)) &&
        !IsSameChance(chance, promised)) {
      rows.push_back(TimeRow(Percentile(chance), point.time()));
    }
  }
  rows.push_back(TimeRow(Percentile(promised), comparison_.robust_makespan()));
  if (comparison_.has_deadline_probability()) {
    rows.push_back(
        RowOf("Chance of the deadline", comparison_.deadline_probability(), FormatPercent));
  }
  if (comparison_.has_expected_tardiness()) {
    rows.push_back(LengthRow("Expected tardiness", comparison_.expected_tardiness()));
  }
  if (comparison_.lag_risk().before() > 0 || comparison_.lag_risk().after() > 0) {
    rows.push_back(RowOf("Lag risk", comparison_.lag_risk(), FormatPercent));
  }
  return rows;
}

std::vector<ChangeWords::Part<ChangeWords::Row>> ChangeWords::Tables() const {
  constexpr double kLeastChance = 0.02;  // Smaller changes are sampling noise, as are these:
  constexpr double kLeastSaving = 0.05;  // Of the largest time that a driver saves.
  Part<Row> milestones{"Milestones that moved (P50)"};
  Part<Row> others{"Activities whose finish moved (P50)"};
  std::vector<std::pair<double, Row>> due_by_loss;
  for (const v1::Comparison::ActivityChange& activity : comparison_.activities()) {
    const Change& chance = activity.due_probability();
    if (HasBoth(chance) && std::abs(chance.after() - chance.before()) >= kLeastChance) {
      due_by_loss.emplace_back(chance.after() - chance.before(),
                               RowOf(Name(activity.id()), chance, FormatPercent));
    }
    Row row = TimeRow(Name(activity.id()), activity.finish());
    if (!row.change.empty())
      (activity.milestone() ? milestones : others).items.push_back(std::move(row));
  }
  std::ranges::stable_sort(due_by_loss, {}, &std::pair<double, Row>::first);
  Part<Row> due{"Chance of meeting due dates"};
  for (auto& entry : due_by_loss) due.items.push_back(std::move(entry.second));

  double largest = 0;
  for (const v1::Comparison::DriverChange& driver : comparison_.drivers()) {
    largest = std::max({largest, driver.time_saved().before(), driver.time_saved().after()});
  }
  Part<Row> drivers{"Time saved if an uncertainty were removed"};
  for (const v1::Comparison::DriverChange& driver : comparison_.drivers()) {
    const Change& saved = driver.time_saved();
    if (std::abs(saved.after() - saved.before()) <= kLeastSaving * largest) break;
    drivers.items.push_back(LengthRow(
        driver.has_risk_event() ? "Risk event: " + driver.risk_event() : Name(driver.activity()),
        saved));
  }
  return {due, milestones, drivers, others};
}

std::vector<ChangeWords::Part<std::string>> ChangeWords::Lists() const {
  Part<std::string> reprioritised{"Moved in the priorities"};
  for (const std::string& id : comparison_.reprioritised()) reprioritised.items.push_back(Name(id));
  return {{"Promises no longer kept", broken_promises_},
          {"Reordered", reorderings_},
          reprioritised,
          {"Changes of mode", mode_changes_},
          {"New activities", added_},
          {"Activities that are gone", removed_}};
}

ChangeWords::Row ChangeWords::TimeRow(const std::string& subject, const Change& time) const {
  Row row = RowOf(subject, time, [&](double value) { return times_.Brief(value); });
  if (HasBoth(time) && row.before != row.after) {
    row.change = times_.Move(time.before(), time.after());
  }
  return row;
}

ChangeWords::Row ChangeWords::LengthRow(const std::string& subject, const Change& length) const {
  return RowOf(subject, length, [&](double value) { return times_.Elapsed(value); });
}

std::string ChangeWords::Name(const std::string& id) const {
  const auto found = names_.find(id);
  return found == names_.end() ? id : found->second;
}

}  // namespace ballast::report
