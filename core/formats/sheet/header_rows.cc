#include "core/formats/sheet/header_rows.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

bool HeadsPoint(const std::string& header, Subject subject) {
  const std::optional<Role> role = MeaningOf(header, subject).role;
  return role > Role::kDuration && HoldsEstimates(*role);
}

bool HeadsPoints(const Row& row, Subject subject) {
  std::set<std::optional<Role>> roles;
  for (const Row::Cell& cell : row.cells) {
    if (HeadsPoint(cell.text, subject)) roles.insert(MeaningOf(cell.text, subject).role);
  }
  return roles.size() > 1;
}

// A heading spans the points from its own column to the next heading.
std::map<int, std::string> PointsUnder(const Row& upper, const Row& lower, Subject subject) {
  std::map<int, std::string> points;
  std::string heading;
  for (const auto& [column, text, indent] : lower.cells) {
    if (!HeadsPoint(text, subject)) {
      heading.clear();
      continue;
    }
    if (!upper[column].empty()) heading = upper[column];
    const HeaderMeaning above = MeaningOf(heading, subject);
    std::string& point = points[column] = text;
    if (above.role == Role::kRemark || Keyword(heading).find("cost") != std::string::npos) {
      point += " cost";
    } else if (!above.unit.empty() && MeaningOf(text, subject).unit.empty()) {
      point += " (" + above.unit + ")";
    }
  }
  return points;
}

bool HeadsTimes(const std::string& header, Subject subject) {
  const HeaderMeaning meaning = MeaningOf(header, subject);
  const Role role = meaning.role.value_or(meaning.hints.empty() ? Role::kId : meaning.hints[0]);
  return role == Role::kLag || (HoldsTimes(role) && !HoldsPointsInTime(role));
}

// The columns of times on the left of `column`, or else those on its right.
std::vector<int> TimesBeside(int column, const Row& header, Subject subject) {
  std::vector<int> times;
  for (const int step : {-1, 1}) {
    for (int k = column + step; HeadsTimes(header[k], subject); k += step) times.push_back(k);
    if (!times.empty()) break;
  }
  return times;
}

}  // namespace

void JoinHeaderRows(Subject subject, Grid& grid) {
  std::map<int, std::string> joined;
  if (!grid.below.empty() && HeadsPoints(grid.below.front(), subject)) {
    joined = PointsUnder(grid.header, grid.below.front(), subject);
    for (const Row::Cell& cell : grid.below.front().cells) joined.emplace(cell.column, cell.text);
    grid.below.erase(grid.below.begin());
  } else if (!grid.above.empty() && grid.above.back().number + 1 == grid.header.number &&
             grid.above.back().meaning.empty() && HeadsPoints(grid.header, subject)) {
    joined = PointsUnder(grid.above.back(), grid.header, subject);
  }
  for (const Row::Cell& cell : grid.header.cells) joined.emplace(cell.column, cell.text);
  grid.header.cells.clear();
  for (const auto& [column, text] : joined) grid.header.cells.push_back({column, text});
  grid.header.width = std::max(grid.header.width, joined.rbegin()->first + 1);
}

void SpreadUnits(Subject subject, Grid& grid) {
  for (const Row::Cell& title : grid.header.cells) {
    const std::string word = Keyword(title.text);
    if (!word.ends_with("unit") && !word.ends_with("units") && word != "uom") continue;
    if (MeaningOf(title.text, subject).pieces) continue;
    const std::vector<int> times = TimesBeside(title.column, grid.header, subject);
    for (Row& row : grid.below) {
      if (FindUnit(row[title.column]) == nullptr) continue;
      for (Row::Cell& cell : row.cells) {
        const std::optional<Quantity> stated = GuessQuantity(cell.text);
        if (stated && stated->unit == nullptr && std::ranges::count(times, cell.column) > 0)
          cell.text += " " + row[title.column];
      }
    }
  }
}

}  // namespace ballast::tables
