#include "core/formats/table/rows.h"

#include <algorithm>

#include "core/findings/errors.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/table_findings.h"
#include "core/formats/text/numbers.h"

namespace ballast {
namespace {

constexpr int kMostRowsAboveHeader = 50;
constexpr int kMostRowsForActivity = 5;  // On average: each choice or link may have its own.

struct Top {
  std::vector<CsvRow> above;
  std::optional<absl::StatusOr<CsvRow>> header;  // An error if it is not valid CSV.
  absl::Status too_wide;                         // Of a row above.
};

// Reads as far as the header. The rows above it need not be valid CSV.
Top ReadTop(CsvReader& reader, const GivenColumns& given) {
  Top top;
  int limit = kMostRowsAboveHeader;
  while (std::ssize(top.above) <= limit) {
    const CsvReader before = reader;
    absl::StatusOr<std::optional<CsvRow>> strict = reader.Next();
    const absl::Status status = strict.status();
    if (!status.ok()) reader = before;
    std::optional<CsvRow> row = status.ok() ? *std::move(strict) : reader.NextLoosely();
    if (!row) break;
    if (HeaderPartsOf(*row, given).is_complete()) {
      top.header = status.ok() ? absl::StatusOr<CsvRow>(*std::move(row)) : status;
      break;
    }
    if (row->width > kMostColumns) top.too_wide.Update(status);
    if (IsSetting(*row)) limit = kMostSettingRows;
    top.above.push_back(*std::move(row));
  }
  return top;
}

// Printed reports rule off their header, and repeat it on each page.
bool IsDecoration(const CsvRow& row, const CsvRow& header) {
  const auto is_rule = [](const CsvRow::Cell& cell) {
    return cell.text.size() >= 3 && cell.text.find_first_not_of("-=:") == std::string::npos;
  };
  return std::ranges::all_of(row.cells, is_rule) ||
         std::ranges::equal(row.cells, header.cells, {}, &CsvRow::Cell::text, &CsvRow::Cell::text);
}

// A separator inside a cell that has no quotes shifts the cells after it, and widens the row.
absl::Status CheckWidths(const Rows& rows) {
  if (rows.below.empty()) return absl::OkStatus();
  const int narrowest = std::ranges::min_element(rows.below, {}, &CsvRow::width)->width;
  for (const CsvRow& row : rows.below) {
    if (row.width > std::max(rows.header.width, narrowest) ||
        row.cells.back().column >= rows.header.width) {
      return BadInput(InRow(row.number), "row ", row.number, ": it has ", row.width,
                      " cells, but the header has ", rows.header.width,
                      "; put quotes around a cell that holds the separator");
    }
  }
  return absl::OkStatus();
}

// GanttProject lists its resources below its tasks, after a gap.
bool BeginsAnotherTable(const CsvRow& row, const Rows& rows) {
  return !rows.below.empty() && row.number > rows.below.back().number + 1 && row.cells.size() > 1 &&
         row.cells.front().text == rows.header.cells.front().text &&
         !IsDecoration(row, rows.header);
}

// Whether `above[i]` could be a header in another language.
bool HeadsRows(const std::vector<CsvRow>& above, size_t i) {
  const auto is_number = [](const CsvRow::Cell& cell) {
    return GuessQuantity(cell.text).has_value();
  };
  return i + 1 < above.size() && above[i].cells.size() >= 2 &&
         above[i + 1].width == above[i].width && std::ranges::none_of(above[i].cells, is_number) &&
         !IsSetting(above[i]) && std::ranges::any_of(above[i + 1].cells, is_number);
}

absl::Status AskForColumns(const CsvRow& row, HeaderParts parts) {
  std::vector<std::string> headers;
  for (const CsvRow::Cell& cell : row.cells) headers.push_back(cell.text);
  std::string needs;
  Phrase cures;
  if (!parts.has_activities) {
    needs = R"(a column such as "ID" or "Task")";
    cures.Append(Cure{"columns", "", "id"});
  }
  if (!parts.has_durations) {
    absl::StrAppend(&needs, needs.empty() ? "a column" : " and one",
                    R"( such as "Duration" (dates cannot stand in for it))");
    cures.Append(Cure{"columns", "", "duration"});
  }
  return BadInput(InRow(row.number), "row ", row.number,
                  ": if this is a task table's header, it needs ", needs, "; choose from ",
                  QuotedList(headers), cures,
                  parts.has_durations ? "" : AdviceOnStepsInColumns(row));
}

}  // namespace

std::optional<char> FindTableSeparator(std::string_view text, const GivenColumns& given) {
  for (const char separator : kSeparators) {
    if (CsvReader reader(text, separator); ReadTop(reader, given).header) return separator;
  }
  return std::nullopt;
}

absl::Status ExplainMissingHeader(std::string_view text, const GivenColumns& given) {
  absl::Status foreign;
  for (const char separator : kSeparators) {
    CsvReader reader(text, separator);
    const Top top = ReadTop(reader, given);
    BALLAST_RETURN_IF_ERROR(top.too_wide);
    for (size_t i = 0; i < top.above.size(); ++i) {
      const CsvRow& row = top.above[i];
      const HeaderParts parts = HeaderPartsOf(row, given);
      if (row.cells.size() >= 2 && (parts.has_activities || parts.has_durations)) {
        return AskForColumns(row, parts);
      }
      if (foreign.ok() && HeadsRows(top.above, i)) foreign = AskForColumns(row, parts);
    }
  }
  return foreign;
}

bool BeginsLikeTable(std::string_view text) {
  return std::ranges::any_of(kSeparators, [&](char separator) {
    CsvReader reader(text, separator);
    return HeadsRows(
        {reader.NextLoosely().value_or(CsvRow()), reader.NextLoosely().value_or(CsvRow())}, 0);
  });
}

absl::StatusOr<Rows> ReadRows(std::string_view text, char separator, const GivenColumns& given,
                              const Limits& limits) {
  CsvReader reader(text, separator);
  Top top = ReadTop(reader, given);
  if (!top.header) return BadInput("the table has no header");
  Rows rows{.above = std::move(top.above)};
  BALLAST_ASSIGN_OR_RETURN(rows.header, *std::move(top.header));
  while (true) {
    BALLAST_ASSIGN_OR_RETURN(std::optional<CsvRow> row, reader.Next());
    if (!row) break;
    if (BeginsAnotherTable(*row, rows)) {
      rows.next_table = row->number;
      break;
    }
    if (const int64_t most =
            int64_t{kMostRowsForActivity} * limits.max_activities + kMostRowsAboveHeader;
        std::ssize(rows.below) >= most) {
      return BadInput(InRow(row->number), "row ", row->number, ": the limit is ",
                      limits.max_activities, " activities, in ", most, " rows");
    }
    if (!IsDecoration(*row, rows.header)) rows.below.push_back(*std::move(row));
  }
  BALLAST_RETURN_IF_ERROR(CheckWidths(rows));
  return rows;
}

}  // namespace ballast
