#include "core/formats/table/settings/settings.h"

#include <algorithm>
#include <array>
#include <optional>
#include <span>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/table/roles.h"
#include "core/formats/text/encoding.h"
#include "core/formats/text/numbers.h"

namespace ballast {
namespace {

using SettingKind = Setting::Kind;

constexpr std::array<std::pair<SettingKind, const char*>, 11> kLabels = {{
    {SettingKind::kUnit, " unit units timeunit "},
    {SettingKind::kDistribution, " distribution "},
    {SettingKind::kStart, " start startdate projectstart projectstartdate "},
    {SettingKind::kNow, " now datadate statusdate "},
    {SettingKind::kDeadline, " deadline "},
    {SettingKind::kWeek, " workingweek workweek workingdays workdays workinghours shift shifts "},
    {SettingKind::kHolidays, " holiday holidays daysoff "},
    {SettingKind::kBreakdown, " breakdown breakdowns downtime maintenance "},
    {SettingKind::kChangeovers,
     " changeover changeovers changeovertimes setups setuptimes fromto "},
    {SettingKind::kInitialFamily, " initialfamily setupfor "},
    {SettingKind::kCapacity, " capacity availability available "},
}};

// Brackets hold a unit, the names that the setting is for, or both.
void ReadBrackets(const std::string& note, Setting& setting) {
  for (const std::string_view name : SplitList(note, ";,")) {
    if (IsTimeUnit(name) && (name.size() > 1 || absl::ascii_islower(name[0]))) {
      setting.unit = name;
    } else {
      setting.scope.emplace_back(name);
    }
  }
}

std::optional<Setting> ParseSetting(const CsvRow& row) {
  const std::string_view first = row.cells.front().text;
  const size_t sign = std::min(first.find_first_of(":="), first.size());
  const Heading label(Trimmed(first.substr(0, sign)));
  const std::string keyword = Keyword(label.title);
  const auto* known = std::ranges::find_if(
      kLabels, [&](const auto& entry) { return IsOneOf(keyword, entry.second); });
  if (known == kLabels.end()) return std::nullopt;

  Setting setting{.kind = known->first, .label = Folded(label.title)};
  ReadBrackets(label.note, setting);
  const std::string rest(Trimmed(first.substr(std::min(sign + 1, first.size()))));
  if (setting.kind == SettingKind::kChangeovers && (row.cells.size() > 1 || !GuessQuantity(rest))) {
    ReadBrackets(rest, setting);  // As in "Changeovers: Saw".
  } else if (!rest.empty()) {
    setting.values.push_back(rest);
  }
  for (size_t i = 1; i < row.cells.size(); ++i) setting.values.push_back(row.cells[i].text);
  if (setting.values.size() == 2 && IsTimeUnit(setting.values[1]) &&
      GuessQuantity(setting.values[0])) {
    setting.unit = setting.values.back();
    setting.values.pop_back();
  }
  if (setting.values.empty()) {
    return setting.kind == SettingKind::kChangeovers ? std::optional(setting) : std::nullopt;
  }
  // A title block may say "Working days,120" or "Unit,Boiler 2".
  const bool is_count = setting.values.size() == 1 && GuessQuantity(setting.values[0]);
  const bool is_caption =
      (is_count && setting.kind >= SettingKind::kWeek && setting.kind <= SettingKind::kBreakdown) ||
      (setting.kind == SettingKind::kCapacity && setting.scope.empty()) ||
      (setting.kind == SettingKind::kUnit && !IsTimeUnit(setting.values[0])) ||
      (setting.kind == SettingKind::kDistribution &&
       !IsOneOf(Keyword(setting.values[0]), " pert triangular lognormal normal "));
  return is_caption ? std::nullopt : std::optional(setting);
}

// Whether `row` has a family and then times, in the columns of a matrix with this header.
bool ContinuesMatrix(const CsvRow& row, const CsvRow& header) {
  const auto is_time = [](const CsvRow::Cell& cell) {
    return SaysNotApplicable(cell.text) || Folded(cell.text) == "x" || GuessQuantity(cell.text);
  };
  const auto is_family = [&](const CsvRow::Cell& cell) {
    return cell.column > row.cells.front().column &&
           Folded(cell.text) == Folded(row.cells.front().text);
  };
  if (std::ranges::any_of(header.cells, is_family)) return true;
  return row.cells.size() > 1 && !IsSetting(row) &&
         std::all_of(row.cells.begin() + 1, row.cells.end(), is_time);
}

// How many of `rows` are a matrix of changeovers, whose first family is also one of its columns.
size_t MatrixSize(std::span<const CsvRow> rows, bool is_labelled) {
  if (rows.size() < 2 || rows[0].cells.size() < 2 || !ContinuesMatrix(rows[1], rows[0])) return 0;
  const std::string first = Folded(rows[1].cells.front().text);
  const auto is_first = [&](const CsvRow::Cell& cell) {
    return cell.column > rows[1].cells.front().column && Folded(cell.text) == first;
  };
  if (!is_labelled && std::ranges::none_of(rows[0].cells, is_first)) return 0;
  size_t size = 2;
  // The next matrix may have numbers for its families, and nothing in its corner.
  while (size < rows.size() && rows[size].cells.front().column == rows[1].cells.front().column &&
         ContinuesMatrix(rows[size], rows[0])) {
    ++size;
  }
  return size;
}

// Reads the setting at the start of `rows`, if there is one, and leaves the rows that follow it.
std::optional<Setting> TakeSetting(std::span<const CsvRow>& rows) {
  std::optional<Setting> setting = ParseSetting(rows.front());
  const bool is_labelled = setting && setting->kind == SettingKind::kChangeovers;
  if (is_labelled && setting->values.empty()) rows = rows.subspan(1);  // A title above the matrix.
  const size_t size = setting && !is_labelled ? 0 : MatrixSize(rows, is_labelled);
  if (size == 0) {
    if (!setting || !setting->values.empty()) rows = rows.subspan(1);
    return setting;
  }
  if (!setting) {
    setting = Setting{
        .kind = SettingKind::kChangeovers, .label = "changeovers", .is_scope_guessed = true};
    const Heading corner(rows[0][rows[1].cells.front().column]);
    ReadBrackets(corner.title + ";" + corner.note, *setting);
  }
  setting->values.clear();
  setting->matrix.assign(rows.begin(), rows.begin() + static_cast<ptrdiff_t>(size));
  rows = rows.subspan(size);
  return setting;
}

absl::StatusOr<std::vector<CsvRow>> ReadSettingRows(std::string_view text, char separator) {
  CsvReader reader(text, separator);
  std::vector<CsvRow> rows;
  while (true) {
    BALLAST_ASSIGN_OR_RETURN(std::optional<CsvRow> row, reader.Next());
    if (!row) return rows;
    rows.push_back(*std::move(row));
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(rows), kMostSettingRows, "rows"));
  }
}

bool HasOpenBracket(const CsvRow& row) {
  const std::string& label = row.cells.front().text;
  return std::ranges::count(label, '(') > std::ranges::count(label, ')');
}

// The separator that divides the most rows. A comma may also be a decimal mark, so it loses a tie.
char SettingsSeparator(std::string_view text) {
  std::pair<int, char> best = {0, ','};
  for (const char separator : kSeparators) {
    CsvReader reader(text, separator);
    int divided = 0;
    for (int i = 0; i < kMostSettingRows; ++i) {
      const std::optional<CsvRow> row = reader.NextLoosely();
      if (row && row->width > 1 && !HasOpenBracket(*row)) ++divided;
    }
    if (divided > 0 && divided >= best.first) best = {divided, separator};
  }
  return best.second;
}

}  // namespace

std::string Setting::Joined() const { return absl::StrJoin(values, " "); }

std::pair<std::string, std::string> DateRangeOf(std::string_view text) {
  std::string range =
      absl::StrReplaceAll(Narrowed(text), {{" to ", ".."}, {" until ", ".."}, {" - ", ".."}});
  if (absl::StartsWithIgnoreCase(range, "until ")) range.replace(0, range.find(' '), "..");
  const bool is_open = absl::StartsWithIgnoreCase(range, "from ");
  if (is_open) range.erase(0, range.find(' ') + 1);
  const size_t dots = range.find("..");
  if (dots == std::string::npos) return {range, is_open ? "" : range};
  return {std::string(Trimmed(range.substr(0, dots))),
          std::string(Trimmed(range.substr(dots + 2)))};
}

bool IsSetting(const CsvRow& row) { return ParseSetting(row).has_value(); }

void TableSettings::Add(const std::vector<CsvRow>& rows, const std::string& source,
                        TableFindings& findings) {
  for (std::span<const CsvRow> rest = rows; !rest.empty();) {
    const CsvRow& row = rest.front();
    const std::string place = absl::StrCat(source, "row ", row.number);
    std::optional<Setting> setting = TakeSetting(rest);
    if (setting && setting->kind <= SettingKind::kDeadline && Find(setting->kind) != nullptr) {
      findings.Check(BadInput(place, ": ", Quoted(setting->label), " is given twice"));
    } else if (setting && HasOpenBracket(row)) {
      findings.Check(BadInput(place, ": a bracket is not closed; put quotes around the cell"));
    } else if (setting) {
      setting->place = place;
      all_.push_back(*std::move(setting));
    } else if (Keyword(row.cells.front().text) != "sep") {
      const std::string what = absl::StrCat(
          place, source.empty() ? " is above the header" : " is no setting", ", and ignored");
      // A title stands alone, and a label with a value may be a setting that is misspelt.
      row.cells.size() > 1 ? findings.Warn(kLeftOut, what, ": ", Quoted(row.cells.front().text))
                           : findings.Note(kLeftOut, what);
    }
  }
}

absl::Status TableSettings::AddFile(std::string_view bytes, const std::string& source,
                                    TableFindings& findings) {
  const absl::StatusOr<std::string> text = DecodeText(bytes);
  if (!text.ok()) return At(source, text.status());
  const auto rows = ReadSettingRows(*text, SettingsSeparator(*text));
  if (!rows.ok()) return At(source, rows.status());
  const size_t before = all_.size();
  Add(*rows, source + ", ", findings);
  if (all_.size() > before || findings.has_errors()) return absl::OkStatus();
  return BadInput(
      source, ": it has neither a matrix of changeovers nor a row such as \"Start,2027-03-01\"");
}

std::vector<const Setting*> TableSettings::Of(Setting::Kind kind) const {
  std::vector<const Setting*> found;
  for (const Setting& setting : all_) {
    if (setting.kind == kind) found.push_back(&setting);
  }
  return found;
}

const Setting* TableSettings::Find(Setting::Kind kind) const {
  const auto found = std::ranges::find(all_, kind, &Setting::kind);
  return found == all_.end() ? nullptr : &*found;
}

}  // namespace ballast
