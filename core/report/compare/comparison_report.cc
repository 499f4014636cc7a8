#include "core/report/compare/comparison_report.h"

#include <algorithm>
#include <functional>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/report/compare/change_words.h"
#include "core/report/html/page.h"
#include "core/report/html/plot.h"
#include "core/wording/lists.h"

namespace ballast {
namespace report {
namespace {

Html AsTable(const std::vector<ChangeWords::Row>& rows) {
  const bool has_changes =
      std::ranges::any_of(rows, [](const ChangeWords::Row& row) { return !row.change.empty(); });
  std::vector<std::string> headings = {"", "Before", "After"};
  if (has_changes) headings.emplace_back("Change");
  std::vector<Html> lines;
  for (const auto& [subject, before, after, change] : rows) {
    std::vector<std::string> cells = {before, after};
    if (has_changes) cells.push_back(change);
    lines.push_back(TableRow(subject, cells));
  }
  return Table(headings, lines, /*open_rows=*/10);
}

Html BothCurves(const v1::Comparison& comparison, const Times& times) {
  std::vector<Point> before;
  std::vector<Point> after;
  for (const v1::Comparison::QuantileChange& point : comparison.quantiles()) {
    if (point.time().has_before()) before.push_back({point.time().before(), point.probability()});
    after.push_back({point.time().after(), point.probability()});
  }
  if (before.empty()) return {};
  if (before.front().x == before.back().x && after.front().x == after.back().x) return {};
  const v1::Comparison::Change& promise = comparison.robust_makespan();
  const Scale x = Scale::OfTimes(
      times, std::min(before.front().x, after.front().x),
      std::max({before.back().x, after.back().x, promise.before(), promise.after()}));
  const Scale y(0, 1);
  const double chance = 1 - comparison.risk().after();
  Html plot = ChanceLevels() + Line(before, x, y, "The first result", "svg.before") +
              Line(after, x, y, "The second result");
  // The figures are in the table beside it, where their labels cannot cover each other.
  if (promise.has_before()) plot += Mark("div.mark.before", {promise.before(), chance}, x, y, "");
  plot += Mark("div.mark.chosen", {promise.after(), chance}, x, y, "");
  return Element("ul.legend", LegendEntry("i.before", "Before") + LegendEntry("i.after", "After")) +
         Plot(plot, x, x.title());
}

std::string ReportChanges(const v1::Comparison& comparison, const std::string& title) {
  const ChangeWords words(comparison);
  Html sections = Section("section", "The project", "", AsTable(words.Figures())) +
                  Section("section", "Finish date", "The chance of having finished by each time.",
                          BothCurves(comparison, words.times()));
  for (const auto& table : words.Tables()) {
    sections += Section("section.wide", table.title, "", AsTable(table.items));
  }
  for (const auto& list : words.Lists()) {
    sections += Section("section.rules", list.title, "",
                        ItemList("ul", {list.items.begin(), list.items.end()}));
  }
  return Page({.title = "Comparison",
               .subtitle = title,
               .answer = words.Answer(),
               .facts = {{"The plan", words.PlanChanges()}}},
              sections);
}

}  // namespace
}  // namespace report

std::string ComparisonReport(const v1::Comparison& comparison, const std::string& title) {
  return report::ReportChanges(comparison, title);
}

std::vector<Fact> ChangeFacts(const v1::Comparison& comparison) {
  const report::ChangeWords words(comparison);
  std::string text = words.PlanChanges();
  if (comparison.robust_makespan().has_before()) text = absl::StrCat(words.Answer(), " ", text);
  if (const std::string example = words.Example(); !example.empty()) {
    absl::StrAppend(&text, " For example, ", example, ".");
  }
  std::vector<Fact> facts = {{"Changes", text}};
  if (const std::vector<std::string>& quotes = words.quotes(); !quotes.empty())
    facts.push_back({"New work", ListClauses(quotes, std::identity()) + "."});
  if (const std::vector<std::string>& broken = words.broken_promises(); !broken.empty()) {
    facts.push_back({"Promises",
                     absl::StrCat("No longer kept: ", ListClauses(broken, std::identity()), "."),
                     /*alarming=*/true});
  } else if (!words.quotes().empty()) {
    facts.push_back({"Promises", "Every due date that the earlier plan promised still holds."});
  }
  return facts;
}

}  // namespace ballast
