#include "core/formats/uncertainty/side_table.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "core/findings/errors.h"
#include "core/formats/text/encoding.h"

namespace ballast::planning {
namespace {

using Column = SideTable::Column;

constexpr int kMostTitleRows = 20;
constexpr double kLargestAmount = 1e9;

// What the brackets in a header such as "Optimistic (days)" hold, and what stands before them.
std::pair<std::string, std::string> SplitHeader(std::string_view header) {
  const size_t bracket = std::min(header.find_first_of("(["), header.size());
  return {Keyword(header.substr(0, bracket)), Keyword(header.substr(bracket))};
}

std::optional<Column> ColumnNamed(std::string_view header, bool of_risks) {
  using enum SideTable::Column;
  static const std::map<std::string, Column> kOfBoth = {
      {"activities", kActivities},     {"activity", kActivities},
      {"activityid", kActivities},     {"activityids", kActivities},
      {"tasks", kActivities},          {"task", kActivities},
      {"distribution", kDistribution}, {"shape", kDistribution},
      {"optimistic", kOptimistic},     {"min", kOptimistic},
      {"minimum", kOptimistic},        {"mostlikely", kMostLikely},
      {"likely", kMostLikely},         {"max", kPessimistic},
      {"maximum", kPessimistic},       {"pessimistic", kPessimistic}};
  static const std::map<std::string, Column> kOfRisks = {{"risk", kRisk},
                                                         {"name", kRisk},
                                                         {"riskname", kRisk},
                                                         {"title", kRisk},
                                                         {"risktitle", kRisk},
                                                         {"affectedactivities", kActivities},
                                                         {"impactedactivities", kActivities},
                                                         {"id", kId},
                                                         {"riskid", kId},
                                                         {"probability", kProbability},
                                                         {"chance", kProbability},
                                                         {"delay", kMostLikely},
                                                         {"likelihood", kProbability}};
  const std::string word = SplitHeader(header).first;
  if (kOfBoth.contains(word)) return kOfBoth.at(word);
  if (of_risks && kOfRisks.contains(word)) return kOfRisks.at(word);
  return word == "id" ? std::optional(kActivities) : std::nullopt;
}

// The columns that `row` would need to be the header.
std::vector<std::string> MissingColumns(const CsvRow& row, bool of_risks) {
  const auto has = [&](Column column) {
    return std::ranges::any_of(row.cells, [&](const CsvRow::Cell& cell) {
      return ColumnNamed(cell.text, of_risks) == column;
    });
  };
  std::vector<std::string> missing;
  if (of_risks && !has(Column::kRisk) && !has(Column::kId)) missing.emplace_back("Risk");
  if (of_risks && !has(Column::kProbability)) missing.emplace_back("Probability");
  if (!has(Column::kActivities)) missing.emplace_back("Activities");
  if (!has(Column::kMostLikely) && !has(Column::kPessimistic)) missing.emplace_back("Most likely");
  return missing;
}

// A reader that has just passed the header, and that row.
absl::StatusOr<std::pair<CsvReader, CsvRow>> FindHeader(std::string_view text, bool of_risks) {
  size_t fewest_missing = MissingColumns({}, of_risks).size();
  std::string nearest_miss;
  for (const char separator : {',', ';', '\t', '|'}) {
    CsvReader reader(text, separator);
    for (int k = 0; k < kMostTitleRows; ++k) {
      absl::StatusOr<std::optional<CsvRow>> row = reader.Next();
      if (!row.ok() || !*row) break;
      const std::vector<std::string> missing = MissingColumns(**row, of_risks);
      if (missing.empty()) return std::pair(reader, **std::move(row));
      if (missing.size() >= fewest_missing) continue;
      fewest_missing = missing.size();
      nearest_miss =
          absl::StrCat("; row ", (*row)->number, " lacks ", absl::StrJoin(missing, " and "));
    }
  }
  return BadInput("this is not a CSV table with the columns ",
                  of_risks ? "Risk, Probability, " : "",
                  "Activities, Optimistic, Most likely and Pessimistic", nearest_miss);
}

std::optional<Amount::Unit> UnitNamed(const std::string& word) {
  using enum Amount::Unit;
  static const std::map<std::string, Amount::Unit> kUnits = {
      {"", kUnstated},   {"%", kShare},      {"s", kSeconds},       {"seconds", kSeconds},
      {"min", kMinutes}, {"mins", kMinutes}, {"minutes", kMinutes}, {"minute", kMinutes},
      {"h", kHours},     {"hr", kHours},     {"hrs", kHours},       {"hour", kHours},
      {"hours", kHours}, {"d", kDays},       {"day", kDays},        {"days", kDays},
      {"w", kWeeks},     {"wk", kWeeks},     {"wks", kWeeks},       {"week", kWeeks},
      {"weeks", kWeeks}};
  return kUnits.contains(word) ? std::optional(kUnits.at(word)) : std::nullopt;
}

}  // namespace

absl::StatusOr<SideTable> SideTable::Read(std::string_view bytes, bool of_risks, int most_rows,
                                          Findings& findings) {
  BALLAST_ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes));
  BALLAST_ASSIGN_OR_RETURN(auto found, FindHeader(text, of_risks));
  auto& [reader, header] = found;
  SideTable table;
  table.is_of_risks_ = of_risks;
  table.header_ = std::move(header);
  BALLAST_RETURN_IF_ERROR(table.NameColumns(findings));
  while (true) {
    BALLAST_ASSIGN_OR_RETURN(std::optional<CsvRow> row, reader.Next());
    if (!row && table.rows_.empty()) findings.Warn(kLeftOut, "the table has no rows");
    if (!row) return table;
    if (row->cells.back().column >= table.header_.width) {
      return BadInput(InRow(row->number), "row ", row->number,
                      ": it has more cells than the header; put quotes around ",
                      "a cell that holds the table's separator");
    }
    table.rows_.push_back(*std::move(row));
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(table.rows_), most_rows, "rows"));
  }
}

absl::Status SideTable::NameColumns(Findings& findings) {
  for (const CsvRow::Cell& cell : header_.cells) {
    const std::optional<Column> column = ColumnNamed(cell.text, is_of_risks_);
    if (!column) {
      findings.NoteOf(Quoted(cell.text), kLeftOut, "columns with other headers are ignored");
    } else if (!positions_.emplace(*column, cell.column).second) {
      return Fault(header_, *column, Quoted(cell.text) + " means the same; keep one of the two");
    }
  }
  return absl::OkStatus();
}

int SideTable::PositionOf(Column column) const {
  return positions_.contains(column) ? positions_.at(column) : -1;
}

absl::StatusOr<Amount> SideTable::AmountAt(const CsvRow& row, Column column) const {
  const std::string cell = Narrowed(Cell(row, column));
  const auto fault = [&](const char* cause) { return Fault(row, column, Quoted(cell) + cause); };
  if (cell.starts_with('-') || cell.starts_with('+')) {
    return fault(is_of_risks_
                     ? " has a sign; a risk can only add time, so write its delay without one"
                     : " has a sign; write the amount itself, such as 90% for a tenth less");
  }
  std::string number = cell.substr(0, cell.find_first_not_of("0123456789.,"));
  const std::string rest = cell.substr(number.size());
  if (number.size() > 4 && number[number.size() - 4] == ',' && number[0] != '0') {
    return fault(" is ambiguous; write it without a mark for thousands, or with a decimal point");
  }
  std::ranges::replace(number, ',', '.');
  std::optional<Amount::Unit> unit = UnitNamed(Keyword(rest));
  if (unit == Amount::Unit::kUnstated) {
    const std::string of_header = SplitHeader(header_[PositionOf(column)]).second;
    unit = rest.empty() ? std::optional(UnitNamed(of_header).value_or(*unit)) : std::nullopt;
  }
  double value = 0;
  if (!unit || !absl::SimpleAtod(number, &value) || value > kLargestAmount) {
    return fault(" is not an amount such as 90%, 12 hours, 5 days or 2 weeks");
  }
  return Amount{unit == Amount::Unit::kShare ? value / 100 : value, *unit};
}

absl::Status SideTable::Fault(const CsvRow& row, Column column, const std::string& cause) const {
  if (!positions_.contains(column))
    return BadInput(InRow(row.number), "row ", row.number, ": ", cause);
  return BadInput(InRow(row.number), "row ", row.number, ", column ",
                  Quoted(header_[PositionOf(column)]), ": ", cause);
}

}  // namespace ballast::planning
