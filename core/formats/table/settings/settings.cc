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
#include "core/formats/schedule/working_week.h"
#include "core/formats/sheet/workbook.h"
#include "core/formats/table/settings/title_block.h"
#include "core/formats/text/dates.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
namespace {

using SettingKind = Setting::Kind;

constexpr std::array<std::pair<SettingKind, const char*>, 13> kLabels = {{
    {SettingKind::kUnit, " unit units timeunit "},
    {SettingKind::kDistribution, " distribution "},
    {SettingKind::kPlus, " plus "},
    {SettingKind::kStart, " start startdate projectstart projectstartdate "},
    {SettingKind::kNow, " now datadate statusdate "},
    {SettingKind::kDeadline, " deadline "},
    {SettingKind::kWeek,
     " workingweek workweek workingdays workdays workinghours workingtime shift shifts "},
    {SettingKind::kHolidays,
     " holiday holidays publicholidays publicholiday bankholiday bankholidays daysoff "
     "nonworkingdays "
     "shutdown dayoff closed siteclosed closure closures "},
    {SettingKind::kBreakdown, " breakdown breakdowns downtime maintenance "},
    {SettingKind::kChangeovers,
     " changeover changeovers changeovertimes setups setuptimes fromto "},
    {SettingKind::kInitialFamily, " initialfamily setupfor "},
    {SettingKind::kCapacity, " capacity availability available "},
    {SettingKind::kOtherHours,
     " lunch lunchbreak break breaks weekend weekends hoursperday daysperweek extraworkingday "
     "extraworkingdays "},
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

// "08:00,16:00" is one period, and so are the two dates of a shutdown.
void JoinEnds(Setting& setting) {
  const auto is_end = [&](const std::string& value) {
    if (setting.kind == SettingKind::kWeek)
      return !IsDigits(value) && ParseTimeOfDay(value).has_value();
    return setting.label == "shutdown" && setting.values.size() <= 3 && LooksLikeDate(value);
  };
  for (auto value = setting.values.begin(); setting.values.end() - value > 1; ++value) {
    if (!is_end(value[0]) || !is_end(value[1])) continue;
    value[0] += " - " + value[1];
    setting.values.erase(value + 1);
  }
}

// Whether `row` has a family and then times, in the columns of a matrix with this header.
bool ContinuesMatrix(const Row& row, const Row& header) {
  const auto is_time = [](const Row::Cell& cell) {
    return SaysNotApplicable(cell.text) || Folded(cell.text) == "x" || GuessQuantity(cell.text);
  };
  const auto is_family = [&](const Row::Cell& cell) {
    return cell.column > row.cells.front().column &&
           Folded(cell.text) == Folded(row.cells.front().text);
  };
  if (std::ranges::any_of(header.cells, is_family)) return true;
  return row.cells.size() > 1 && !ParseSetting(row) &&
         std::all_of(row.cells.begin() + 1, row.cells.end(), is_time);
}

// How many of `rows` are a matrix of changeovers, whose first family is also one of its columns.
size_t MatrixSize(std::span<const Row> rows, bool is_labelled) {
  if (rows.size() < 2 || rows[0].cells.size() < 2 || !ContinuesMatrix(rows[1], rows[0])) return 0;
  const std::string first = Folded(rows[1].cells.front().text);
  const auto is_first = [&](const Row::Cell& cell) {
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

bool IsChangeover(const Row& row) {
  return row.cells.size() == 3 && GuessQuantity(row.cells[2].text);
}

// Reads changeovers listed under "From,To,Time" as a matrix with a column for each.
Setting TakeList(std::span<const Row>& rows) {
  Setting setting{.kind = SettingKind::kChangeovers,
                  .label = "changeovers",
                  .unit = MeaningOf(rows[0].cells[2].text, Subject::kTasks).unit,
                  .matrix = {Row()}};
  for (rows = rows.subspan(1); !rows.empty() && IsChangeover(rows[0]); rows = rows.subspan(1)) {
    const int column = static_cast<int>(setting.matrix.size());
    setting.matrix[0].cells.push_back({column, rows[0].cells[1].text});
    setting.matrix.push_back(
        {.number = rows[0].number,
         .cells = {{0, rows[0].cells[0].text}, {column, rows[0].cells[2].text}}});
  }
  return setting;
}

// Reads the setting at the start of `rows`, if there is one, and leaves the rows that follow it.
std::optional<Setting> TakeSetting(std::span<const Row>& rows) {
  const Row& top = rows.front();
  if (top.cells.size() == 3 && IsOneOf(Keyword(top.cells[0].text), " from fromfamily ") &&
      IsOneOf(Keyword(top.cells[1].text), " to tofamily ") && rows.size() > 1 &&
      IsChangeover(rows[1])) {
    return TakeList(rows);
  }
  std::optional<Setting> setting = ParseSetting(top);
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

// The label, if `title` is that of a list of holidays, shifts or breakdowns.
std::string ListLabel(const std::string& title) {
  const std::string word = WithoutNumber(Keyword(Heading(title).title));
  for (const SettingKind kind :
       {SettingKind::kWeek, SettingKind::kHolidays, SettingKind::kBreakdown}) {
    if (IsOneOf(word, kLabels[static_cast<int>(kind)].second))
      return Heading(title).note.empty() ? word : title;
  }
  return "";
}

bool HoldsHours(const Row& row) {
  Setting week{.kind = SettingKind::kWeek};
  for (const Row::Cell& cell : row.cells) week.values.push_back(cell.text);
  JoinEnds(week);
  v1::Calendar calendar;
  return AddWorkingHours(week.Joined(), calendar).ok() && !calendar.week(0).days().empty() &&
         !calendar.week(0).hours().empty();
}

// Rows under a title such as "Holidays", or on a sheet of that name, need no label of their own.
void LendLabels(const std::string& sheet, std::vector<Row>& rows) {
  const auto has_digit = [](const Row::Cell& cell) {
    return std::ranges::any_of(cell.text, absl::ascii_isdigit);
  };
  const auto heads_ends = [](const Row::Cell& cell) {
    return IsOneOf(Keyword(cell.text), " to until end enddate finish lastday ");
  };
  std::string label = ListLabel(sheet);
  for (Row& row : rows) {
    if (!row.meaning.empty()) continue;
    if (ParseSetting(row)) {
      if (ListLabel(sheet).empty()) label.clear();
    } else if (row.cells.size() == 1 && !ListLabel(row.cells[0].text).empty()) {
      label = ListLabel(row.cells[0].text);
    } else if (std::ranges::none_of(row.cells, has_digit)) {
      const bool is_of_days =
          IsOneOf(label, kLabels[static_cast<int>(SettingKind::kHolidays)].second);
      if (is_of_days && std::ranges::any_of(row.cells, heads_ends)) label = "shutdown";
    } else if (!label.empty() || HoldsHours(row)) {
      row.cells.insert(row.cells.begin(), {-1, label.empty() ? "working week" : label});
    }
  }
}

bool HasOpenBracket(const Row& row) {
  const std::string& label = row.cells.front().text;
  return std::ranges::count(label, '(') > std::ranges::count(label, ')');
}

// The sheet of the separator that divides the most rows. A comma may also be a decimal mark, so it
// loses a tie.
Sheet MostDivided(std::vector<Sheet>& readings) {
  std::pair<int64_t, Sheet*> best(1, &readings.front());
  for (Sheet& reading : readings) {
    const int64_t divided = std::ranges::count_if(
        reading.rows, [](const Row& row) { return row.width > 1 && !HasOpenBracket(row); });
    if (divided >= best.first) best = {divided, &reading};
  }
  return std::move(*best.second);
}

// The setting that an unknown row may be meant as. A title block's rows have other labels and
// values.
std::string LikelyLabel(const Row& row) {
  if (row.cells.size() < 2) return "";
  const std::string label = Keyword(Heading(row.cells[0].text).title);
  const auto [from, to] = DateRangeOf(row.cells[1].text);
  const bool has_date = LooksLikeDate(from);
  v1::Calendar week;
  const bool has_days = AddWorkingHours(from, week).ok() && week.week(0).days_size() > 1;
  for (const auto& [kind, labels] : kLabels) {
    const std::vector<std::string_view> words = SplitList(labels, " ");
    if (IsOneOf(label, labels)) return "";
    const bool is_near = !Suggestion(label, {words.begin(), words.end()}).empty();
    if (is_near && (label.size() > 5 || has_date) && (has_date || has_days || GuessQuantity(from)))
      return std::string(words.front());
  }
  if (has_days) return "working week";
  const std::string& last = row.cells.back().text;
  const auto [last_from, last_to] = DateRangeOf(last);
  const bool has_dates =
      LooksLikeDate(last_from) && (last_from != last_to || (has_date && row.cells.size() > 2));
  const bool is_caption =
      std::ranges::any_of(std::array{"period", "week", "report", "project", "date"},
                          [&](const char* word) { return label.find(word) != std::string::npos; });
  return (has_dates && !is_caption) || (has_date && label.find("holiday") != std::string::npos)
             ? "holidays"
             : "";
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

std::optional<Setting> ParseSetting(const Row& row) {
  const std::string_view first = row.cells.front().text;
  const size_t sign = std::min(first.find_first_of(":="), first.size());
  const Heading label(Trimmed(first.substr(0, sign)));
  const std::string keyword = WithoutNumber(Keyword(label.title));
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
  JoinEnds(setting);
  if (setting.values.empty()) {
    return setting.kind == SettingKind::kChangeovers ? std::optional(setting) : std::nullopt;
  }
  // A title block may say "Working days,120" or "Unit,Boiler 2".
  const bool is_count = setting.values.size() == 1 && GuessQuantity(setting.values[0]);
  const bool is_caption =
      (is_count && setting.kind >= SettingKind::kWeek && setting.kind <= SettingKind::kBreakdown) ||
      (setting.kind == SettingKind::kCapacity && setting.scope.empty()) ||
      (setting.kind == SettingKind::kPlus && !IsOneOf(Keyword(setting.values[0]), " lag and ")) ||
      (setting.kind == SettingKind::kUnit && !IsTimeUnit(setting.values[0])) ||
      (setting.kind == SettingKind::kDistribution &&
       !IsOneOf(Keyword(setting.values[0]), " pert triangular lognormal normal "));
  return is_caption ? std::nullopt : std::optional(setting);
}

absl::StatusOr<Setting> SettingOfOption(std::string_view text) {
  // The first comma ends the first value, and not a list of names in brackets.
  const size_t sign = std::min(text.find('='), text.size());
  Row row{.cells = {{0, std::string(Trimmed(text.substr(0, sign)))}}};
  for (const std::string_view value :
       SplitList(text.substr(std::min(sign + 1, text.size())), ",")) {
    row.cells.push_back({static_cast<int>(row.cells.size()), std::string(value)});
  }
  std::optional<Setting> setting = row.cells.size() > 1 ? ParseSetting(row) : std::nullopt;
  if (!setting)
    return BadInput(Quoted(text), " is no setting, such as \"Start=2027-03-01\" or \"Unit=days\"");
  setting->place = "the setting " + Quoted(text);
  setting->is_option = true;
  return *std::move(setting);
}

absl::Status TableSettings::Read(std::vector<Row> above, Grid& grid, const Choices& choices,
                                 TableFindings& findings) {
  constexpr int kMostFiles = 100;
  const auto& files = choices.request.settings();
  BALLAST_RETURN_IF_ERROR(CheckLimit(files.size(), kMostFiles, "files of settings"));
  for (const std::string& text : choices.request.setting_rows()) {
    BALLAST_ASSIGN_OR_RETURN(Setting setting, SettingOfOption(text));
    Keep(std::move(setting), findings);
  }
  Add({.rows = std::move(above)}, "", findings);
  for (Sheet& sheet : grid.other_sheets) AddSheet(std::move(sheet), "", choices, findings);
  for (int i = 0; i < files.size(); ++i) {
    if (files[i] == choices.request.content()) continue;
    const std::string source =
        files.size() == 1 ? "the settings" : absl::StrCat("settings file ", i + 1);
    absl::StatusOr<std::vector<Sheet>> sheets = SheetsIn(files[i], choices);
    BALLAST_RETURN_IF_ERROR(At(source, sheets.status()));
    if (!IsWorkbook(files[i])) *sheets = {MostDivided(*sheets)};
    const int before = seen_;
    for (Sheet& sheet : *sheets) {
      BALLAST_RETURN_IF_ERROR(
          At(source, CheckLimit(std::ssize(sheet.rows), kMostRowsAboveHeader, "rows")));
      if (!sheet.is_hidden) AddSheet(std::move(sheet), source + ", ", choices, findings);
    }
    if (seen_ > before || findings.has_errors()) continue;
    return BadInput(
        source, ": it has neither a matrix of changeovers nor a row such as \"Start,2027-03-01\"");
  }
  return absl::OkStatus();
}

void TableSettings::AddSheet(Sheet sheet, std::string source, const Choices& choices,
                             TableFindings& findings) {
  if (!sheet.name.empty()) absl::StrAppend(&source, "sheet ", Quoted(sheet.name), ", ");
  choices.Apply(Subject::kSettings, sheet.rows);
  for (const Row& row : sheet.rows) findings.Check(At(source, row.fault));
  Add(std::move(sheet), source, findings);
}

void TableSettings::Add(Sheet sheet, const std::string& source, TableFindings& findings) {
  std::vector<Row> rows = SeparateSettings(std::move(sheet.rows));
  LendLabels(sheet.name, rows);
  for (Row& row : rows) {
    if (row.meaning.empty()) continue;
    if (LooksLikeDate(DateRangeOf(row.cells[0].text).first))
      row.cells.insert(row.cells.begin(), {-1, ""});
    const std::string note = Heading(row.cells[0].text).note;
    row.cells[0].text = row.meaning + (note.empty() ? "" : " (" + note + ")");
  }
  for (std::span<const Row> rest = rows; !rest.empty();) {
    const Row& row = rest.front();
    const std::string place = absl::StrCat(source, "row ", row.number);
    const auto cure = [&](const std::string& meaning) {
      return CureForRows({row.number}, meaning,
                         source.empty() ? Subject::kTasks : Subject::kSettings);
    };
    if (std::optional<Setting> setting = TakeSetting(rest); setting && HasOpenBracket(row)) {
      findings.Check(BadInput(place, ": a bracket is not closed; put quotes around the cell"));
    } else if (setting) {
      setting->place = place;
      setting->to_ignore = cure("ignore");
      Keep(*std::move(setting), findings);
    } else if (!row.meaning.empty()) {
      findings.Check(
          BadInput(place, ": it cannot be read as ", Quoted(row.meaning),
                   "; a row is work, a summary, a setting such as holidays, or to ignore"));
    } else if (const std::string label = LikelyLabel(row); !label.empty()) {
      findings.Check(BadInput(place, ": ", Quoted(row.cells[0].text),
                              " is no setting that is known, but looks like one; say what it is",
                              cure(label), cure("ignore")));
    } else if (row.cells.size() > 1) {
      findings.Findings::NoteOf(absl::StrCat(place, ", ", Quoted(row.cells[0].text)), kLeftOut,
                                "rows that are no setting are ignored");
    }
  }
}

void TableSettings::Keep(Setting setting, TableFindings& findings) {
  constexpr int kMostSettings = 10'000;
  if (!findings.Check(CheckLimit(std::min(++seen_, kMostSettings + 1), kMostSettings, "settings")))
    return;
  const bool is_single = setting.kind <= SettingKind::kDeadline;
  for (const Setting& earlier : all_) {
    if (earlier.kind != setting.kind || setting.kind > SettingKind::kWeek) continue;
    if (earlier.is_option && !setting.is_option && earlier.scope == setting.scope) return;
    if (!is_single) continue;
    if (earlier.values == setting.values) return;
    findings.Check(BadInput(setting.place, ": ", Quoted(setting.label),
                            " is given twice; say which holds",
                            CureBySetting(setting.label + "=" + setting.Joined())));
    return;
  }
  all_.push_back(std::move(setting));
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

}  // namespace ballast::tables
