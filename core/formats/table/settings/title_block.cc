#include "core/formats/table/settings/title_block.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>

#include "core/formats/schedule/working_week.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/text/dates.h"

namespace ballast::tables {
namespace {

// Whether the value bears the label out, so that the two are a setting wherever they stand.
bool AreSetting(const Row::Cell& label, const Row::Cell& value) {
  const std::optional<Setting> setting = ParseSetting({.cells = {label, value}});
  if (!setting || setting->values.empty()) return false;
  const std::string& first = setting->values.front();
  v1::Calendar week;
  return setting->kind <= Setting::Kind::kPlus || LooksLikeDate(DateRangeOf(first).first) ||
         (setting->kind == Setting::Kind::kWeek && AddWorkingHours(first, week).ok());
}

// How many settings have their label in `labels`, and their value beneath.
int64_t SettingsUnder(const Row& labels, const Row& values) {
  if (!labels.meaning.empty() || !values.meaning.empty()) return 0;
  return std::ranges::count_if(labels.cells, [&](const Row::Cell& label) {
    const Row::Cell& value = values.At(label.column);
    return !value.text.empty() && AreSetting(label, value);
  });
}

// Every value gets a row with its label, so one that is no known setting is judged as any other.
void AddTransposed(const Row& labels, const Row& values, std::vector<Row>& rows) {
  for (const Row::Cell& value : values.cells)
    rows.push_back(
        {.number = values.number, .cells = {{0, labels[value.column]}, {1, value.text}}});
}

// A further label has a colon, or follows whole pairs of a label and a value.
void AddSideBySide(Row row, std::vector<Row>& rows) {
  const std::vector<Row::Cell> cells = std::exchange(row.cells, {});
  rows.push_back(row);
  for (size_t k = 0; k < cells.size(); ++k) {
    const bool may_be_label = k > 0 && (k % 2 == 0 || cells[k].text.find(':') != std::string::npos);
    if (may_be_label && row.meaning.empty() &&
        AreSetting(cells[k], k + 1 < cells.size() ? cells[k + 1] : Row::Cell())) {
      rows.push_back(row);
    }
    rows.back().cells.push_back(cells[k]);
  }
}

}  // namespace

std::vector<Row> SeparateSettings(std::vector<Row> rows) {
  std::vector<Row> separate;
  for (size_t i = 0; i < rows.size(); ++i) {
    const auto under = [&](size_t k) {
      return k < rows.size() ? SettingsUnder(rows[i], rows[k]) : 0;
    };
    // One label alone, or several rows of values, may be a list of holidays or milestones.
    if (under(i + 1) > 1 && under(i + 2) == 0) {
      AddTransposed(rows[i], rows[i + 1], separate);
      ++i;
    } else {
      AddSideBySide(std::move(rows[i]), separate);
    }
  }
  return separate;
}

}  // namespace ballast::tables
