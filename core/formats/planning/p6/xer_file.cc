#include "core/formats/planning/p6/xer_file.h"

#include <algorithm>
#include <deque>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/formats/text/dates.h"

namespace ballast::planning {
namespace {

constexpr int kMostXerLines = 5'000'000;
constexpr int kMostXerTables = 1'000;
constexpr int kMostXerColumns = 1'000;

// Removes from `text` all up to the first `separator`, and returns it.
std::string_view TakeUntil(char separator, std::string_view& text) {
  const std::string_view taken = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), taken.size() + 1));
  return taken;
}

std::string_view TakeCell(std::string_view& cells) {
  std::string_view cell = TakeUntil('\t', cells);
  while (cell.ends_with(' ')) cell.remove_suffix(1);
  while (cell.starts_with(' ')) cell.remove_prefix(1);
  return cell;
}

struct XerTable {
  std::string_view name;
  std::vector<std::string_view> columns;
  absl::flat_hash_map<std::string_view, int> positions;  // Of the columns.
  size_t end = 0;  // The offset of the line that begins the next table or ends the file.
};

class XerRow final : public Record {
 public:
  XerRow(const XerTable& of, std::string_view text, int number, absl::Status& first_fault)
      : Record(first_fault), table(&of), line(text), line_number(number) {}

  std::string_view Raw(const char* field) const override {
    const auto position = table->positions.find(field);
    if (position == table->positions.end()) return {};
    std::string_view rest = line;
    for (int k = 0; k <= position->second; ++k) TakeUntil('\t', rest);
    return TakeCell(rest);
  }

  std::string Text(const char* field) const override {
    return absl::StrReplaceAll(Record::Text(field), {{"\"\"", "\""}});
  }

  const XerTable* table;
  std::string_view line;
  int line_number;

 private:
  std::string Place() const override {
    std::string place = absl::StrCat("line ", line_number, ", table ", std::string(table->name));
    for (const char* field : {"task_code", "task_id", "clndr_name"}) {
      if (!Raw(field).empty()) return absl::StrCat(place, ", ", field, " ", Quoted(Raw(field)));
    }
    return place;
  }
};

class XerFile final : public P6File {
 public:
  explicit XerFile(std::string_view text) : text_(text) { first_fault_ = Split(); }

  const absl::Status& status() const override { return first_fault_; }
  std::optional<Moment> export_date() const override { return export_date_; }

  // `clndr_data` nests nodes of the form (0||name(key|value|...)(children)). A node named 1 to 7
  // without values is a weekday, one with a value `d` is an exception, and one with `s` and `f` is
  // a period of the day before it.
  StatedCalendar WorkingTimeOf(const Record& row) const override {
    StatedCalendar calendar;
    std::string_view data = row.Raw("clndr_data");
    if (std::ranges::count(data, '(') > std::ranges::count(data, ')')) row.Fail("it is cut off");
    Periods* day = nullptr;
    for (size_t bars = data.find("||"); bars != std::string_view::npos; bars = data.find("||")) {
      data.remove_prefix(bars + 2);
      const std::string_view name = TakeUntil('(', data);
      const std::string body(TakeUntil(')', data));
      std::map<std::string, std::string> values = absl::StrSplit(body, '|');
      if (int serial = 0; values.contains("d")) {
        if (!absl::SimpleAtoi(values["d"], &serial)) row.Fail(Quoted(body), " is not a day");
        day = &(calendar.exceptions[DayOfSerial(serial)] = {});
      } else if (!values["s"].empty() && !values["f"].empty()) {
        if (day != nullptr && AddPeriod(values["s"], values["f"], *day)) continue;
        row.Fail(Quoted(body), " is not a period of a day");
      } else if (body.empty() && name.size() == 1 && name >= "1" && name <= "7") {
        day = &calendar.week[name[0] - '1'].emplace();
      }
    }
    return calendar;
  }

  Splice Removal(const Record& row) const override {
    const std::string_view line = static_cast<const XerRow&>(row).line;
    const size_t offset = line.data() - text_.data();
    return {.offset = offset,
            .removed = text_.find_first_not_of("\r\n", offset + line.size()) - offset};
  }

  std::vector<Splice> Additions(const std::vector<Cells>& tasks,
                                const std::vector<Cells>& links) const override {
    const XerTable& of_tasks = *Table("TASK", {"task_id", "task_code"});
    std::vector<Splice> splices = {{of_tasks.end, LinesOf("%R", of_tasks.columns, tasks)}};
    if (const XerTable* table = Table("TASKPRED", {"task_id", "pred_task_id", "pred_type"})) {
      splices.push_back({table->end, LinesOf("%R", table->columns, links)});
      return splices;
    }
    const std::vector<std::string_view> columns = {"task_pred_id", "task_id",      "pred_task_id",
                                                   "proj_id",      "pred_proj_id", "pred_type",
                                                   "lag_hr_cnt",   "comments"};
    Cells names;
    for (const std::string_view column : columns) names[column] = column;
    splices.push_back({of_tasks.end, "%T\tTASKPRED\n" + LinesOf("%F", columns, {names}) +
                                         LinesOf("%R", columns, links)});
    return splices;
  }

 private:
  static std::string LinesOf(const char* tag, const std::vector<std::string_view>& columns,
                             std::vector<Cells> rows) {
    std::string lines;
    for (Cells& cells : rows) {
      lines += tag;
      for (const std::string_view column : columns) lines += '\t' + cells[column];
      lines += '\n';
    }
    return lines;
  }

  // The first of that name that has these columns, or null.
  const XerTable* Table(std::string_view name, const std::vector<std::string_view>& columns) const {
    for (const XerTable& table : tables_) {
      const auto has = [&](std::string_view column) { return table.positions.contains(column); };
      if (table.name == name && std::ranges::all_of(columns, has)) return &table;
    }
    return nullptr;
  }

  absl::Status Split() {
    const char line_end = text_.find('\n') != std::string_view::npos ? '\n' : '\r';
    BALLAST_RETURN_IF_ERROR(
        CheckLimit(std::ranges::count(text_, line_end), kMostXerLines, "lines"));
    tables_.push_back({.name = "ERMHDR"});
    int number = 0;
    const auto place = [&] {
      return absl::StrCat("line ", number, ", table ", Quoted(tables_.back().name));
    };
    for (std::string_view rest = text_; !rest.empty();) {
      tables_.back().end = text_.size() - rest.size();
      std::string_view line = TakeUntil(line_end, rest);
      while (line.ends_with('\r')) line.remove_suffix(1);
      if (line.starts_with("%E")) return absl::OkStatus();
      const absl::Status read = ReadLine(line, ++number);
      if (!read.ok()) return At(place(), read);
    }
    return BadInput(place(),
                    ": the file is cut off, as it does not end with the line %E; export it again");
  }

  absl::Status ReadLine(std::string_view line, int number) {
    XerTable& table = tables_.back();
    std::string_view cells = line;
    const std::string_view tag = TakeCell(cells);
    if (tag == "%R") {
      if (table.columns.empty()) return BadInput("a row comes before the %F line");
      rows_[table.name].push_back(&all_rows_.emplace_back(table, line, number, first_fault_));
    } else if (tag == "%T") {
      tables_.push_back({.name = TakeCell(cells)});
      return CheckLimit(std::ssize(tables_), kMostXerTables, "tables");
    } else if (tag == "%F") {
      if (!table.columns.empty()) return BadInput("the table's columns are named twice");
      BALLAST_RETURN_IF_ERROR(
          CheckLimit(std::ranges::count(cells, '\t'), kMostXerColumns, "columns"));
      while (!cells.empty()) {
        table.columns.push_back(TakeCell(cells));
        table.positions.emplace(table.columns.back(), table.columns.size() - 1);
      }
    } else if (tag.ends_with("ERMHDR")) {
      TakeCell(cells);  // P6's version.
      export_date_ = ParseMoment(TakeCell(cells));
    }
    return absl::OkStatus();
  }

  const std::string_view text_;
  std::deque<XerTable> tables_;
  std::deque<XerRow> all_rows_;
  std::optional<Moment> export_date_;
  absl::Status first_fault_;
};

}  // namespace

std::unique_ptr<P6File> OpenXer(std::string_view text) { return std::make_unique<XerFile>(text); }

}  // namespace ballast::planning
