#include "core/formats/problem_file.h"

#include <array>
#include <optional>
#include <set>

#include "core/findings/errors.h"
#include "core/formats/benchmark/benchmark_file.h"
#include "core/formats/problem_json.h"
#include "core/formats/table/rows.h"
#include "core/formats/table/task_table.h"
#include "core/formats/text/encoding.h"

namespace ballast {
namespace {

struct Signature {
  std::string_view prefix;
  const char* refusal;
};

constexpr std::array<Signature, 8> kUnsupported = {{
    {"PK\x03\x04", "spreadsheet workbooks (.xlsx, .ods) and ZIP archives are not supported"},
    {"\xD0\xCF\x11\xE0",
     "MS Project's .mpp is not supported: use File > Save As > XML Format there. Nor is Excel's "
     ".xls"},
    {"\x1F\x8B", "compressed files (gzip) are not supported"},
    {"%PDF-", "PDF files are not supported"},
    {"MPX,", "MS Project MPX files are not supported"},
    {"{\\rtf", "rich text (.rtf) is not supported"},
    {"<html", "web pages are not supported"},
    {"<!DOCTYPE", "web pages are not supported"},
}};

absl::Status RefuseUnsupported(std::string_view start) {
  for (const Signature& signature : kUnsupported) {
    if (start.starts_with(signature.prefix)) {
      return BadInput(signature.refusal, "; save the task table as CSV");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<ProblemFile> ReadOtherThanTable(std::string_view text, size_t first, bool is_json,
                                               const ReadOptions& options) {
  if (is_json) {
    BALLAST_RETURN_IF_ERROR(RefuseInstance(options));
    return ReadProblemJson(text, options.limits);
  }
  absl::StatusOr<std::optional<ProblemFile>> benchmark = ReadBenchmarkFile(text, options);
  if (benchmark.ok() && *benchmark) return **std::move(benchmark);
  // A table whose header is not known may have rows of nothing but numbers.
  if (benchmark.ok() || BeginsLikeTable(text)) {
    BALLAST_RETURN_IF_ERROR(ExplainMissingHeader(text, options.columns));
  }
  BALLAST_RETURN_IF_ERROR(benchmark.status());
  return BadLine(LineAt(text, first), "the format is not recognised. Problem JSON begins with ",
                 "\"{\"; a task table needs a header near its top with columns such as \"ID\" and ",
                 "\"Duration\"; ProGen/max, Patterson and shop files begin with their counts");
}

absl::StatusOr<ProblemFile> ReadText(std::string_view text, const ReadOptions& options) {
  const size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return BadInput("the file is empty");
  BALLAST_RETURN_IF_ERROR(RefuseUnsupported(text.substr(first)));
  BALLAST_RETURN_IF_ERROR(CheckMeanings(options.columns));
  const bool is_json =
      text[first] == '{' || text.substr(first, 2) == "//" || text.substr(first, 2) == "/*";
  if (const auto separator = is_json ? std::nullopt : FindTableSeparator(text, options.columns)) {
    BALLAST_RETURN_IF_ERROR(RefuseInstance(options));
    return ReadTaskTable(text, *separator, options);
  }
  BALLAST_ASSIGN_OR_RETURN(ProblemFile file, ReadOtherThanTable(text, first, is_json, options));
  BALLAST_RETURN_IF_ERROR(RefuseTableOptions(options));
  return file;
}

// A capacity for a resource that the file neither lists nor demands is a slip, and a what-if with
// it would show no effect.
absl::Status SetCapacities(const std::map<std::string, int>& capacities, v1::Problem& problem) {
  if (capacities.empty()) return absl::OkStatus();
  std::set<std::string> mentioned;
  for (const v1::Activity& activity : problem.activities()) {
    for (const auto& demand : activity.demands()) mentioned.insert(demand.first);
    for (const v1::Mode& mode : activity.modes()) {
      for (const auto& demand : mode.demands()) mentioned.insert(demand.first);
    }
  }
  auto unlisted = capacities;
  unlisted.erase(kAnyResource);
  for (v1::Resource& resource : *problem.mutable_resources()) {
    mentioned.insert(resource.id());
    if (const auto given = unlisted.extract(resource.id())) resource.set_capacity(given.mapped());
  }
  for (const auto& [id, capacity] : unlisted) {
    if (!mentioned.contains(id)) {
      return BadInput("a capacity is given for ", Quoted(id), ", which the file does not mention",
                      Suggestion(id, {mentioned.begin(), mentioned.end()}));
    }
    v1::Resource& resource = *problem.add_resources();
    resource.set_id(id);
    resource.set_capacity(capacity);
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status RefuseTableOptions(const ReadOptions& options) {
  if (options.columns.empty() && options.settings.empty() &&
      !options.capacities.contains(kAnyResource)) {
    return absl::OkStatus();
  }
  return BadInput("only a task table takes meanings of columns, settings, or a capacity for \"",
                  kAnyResource, "\"");
}

absl::StatusOr<ProblemFile> ReadProblemFile(std::string_view bytes, const ReadOptions& options) {
  BALLAST_RETURN_IF_ERROR(RefuseUnsupported(bytes));
  BALLAST_ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes));
  BALLAST_ASSIGN_OR_RETURN(ProblemFile file, ReadText(text, options));
  BALLAST_RETURN_IF_ERROR(SetCapacities(options.capacities, file.problem));
  return file;
}

}  // namespace ballast
