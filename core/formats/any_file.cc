#include "core/formats/any_file.h"

#include <array>
#include <optional>
#include <set>

#include "core/findings/errors.h"
#include "core/formats/benchmark/benchmark_file.h"
#include "core/formats/json/problem_json.h"
#include "core/formats/sheet/grid.h"
#include "core/formats/sheet/workbook.h"
#include "core/formats/table/settings/settings.h"
#include "core/formats/table/task_table.h"
#include "core/formats/text/encoding.h"
#include "core/formats/text/numbers.h"

namespace ballast {
namespace {

struct Signature {
  std::string_view prefix;
  const char* refusal;
};

constexpr std::array<Signature, 6> kUnsupported = {{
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
      return BadInput(signature.refusal, "; save the task table as .xlsx or CSV");
    }
  }
  return absl::OkStatus();
}

// A problem of any format may be told its unit, so that estimates and risks can have theirs.
absl::StatusOr<ProblemFile> WithUnit(absl::StatusOr<ProblemFile> file,
                                     const v1::ImportProblemRequest& request) {
  BALLAST_RETURN_IF_ERROR(file.status());
  for (const std::string& text : request.setting_rows()) {
    BALLAST_ASSIGN_OR_RETURN(const tables::Setting setting, tables::SettingOfOption(text));
    if (setting.kind != tables::Setting::Kind::kUnit || !file->problem.start_date().empty()) {
      return BadInput("only a task table takes ", setting.place);
    }
    file->problem.set_time_unit(FindTimeUnit(setting.values[0])->name);
  }
  BALLAST_RETURN_IF_ERROR(RefuseTableOptions(request));
  return file;
}

absl::StatusOr<ProblemFile> ReadBenchmarkOrExplain(std::string_view text, size_t first,
                                                   const tables::Choices& choices) {
  const v1::ImportProblemRequest& request = choices.request;
  absl::StatusOr<std::optional<ProblemFile>> benchmark =
      ReadBenchmarkFile(text, request.instance(), choices.limits);
  if (benchmark.ok() && *benchmark) return WithUnit(**std::move(benchmark), request);
  // A table whose header is not known may have rows of nothing but numbers.
  absl::Status as_table = ExplainMissingHeader(request.content(), tables::Subject::kTasks, choices);
  const std::vector<int> rows = Phrase::Of(as_table).rows;
  if (!rows.empty() && (benchmark.ok() || rows[0] == 1)) return as_table;
  BALLAST_RETURN_IF_ERROR(benchmark.status());
  return BadLine(LineAt(text, first),
                 "the format is not recognised. Problem JSON begins with \"{\"; ", as_table,
                 "; ProGen/max, Patterson and shop files begin with their counts");
}

absl::StatusOr<ProblemFile> ReadContent(tables::Choices& choices, bool& is_table) {
  const v1::ImportProblemRequest& request = choices.request;
  const std::string& bytes = request.content();
  BALLAST_RETURN_IF_ERROR(RefuseUnsupported(bytes));
  std::string text;
  size_t first = 0;
  if (!tables::IsWorkbook(bytes)) {
    BALLAST_ASSIGN_OR_RETURN(text, DecodeText(bytes, request.encoding()));
    first = text.find_first_not_of(" \t\n");
    if (first == std::string::npos) return BadInput("the file is empty");
    BALLAST_RETURN_IF_ERROR(RefuseUnsupported(std::string_view(text).substr(first)));
    if (text[first] == '{' || text.substr(first, 2) == "//" || text.substr(first, 2) == "/*") {
      BALLAST_RETURN_IF_ERROR(RefuseInstance(request.instance()));
      return WithUnit(ReadProblemJson(text, request.date_order(), choices.limits), request);
    }
  }
  BALLAST_ASSIGN_OR_RETURN(std::optional<tables::Grid> grid,
                           FindGrid(bytes, tables::Subject::kTasks, choices));
  is_table = grid.has_value();
  if (!is_table && text.empty())
    return ExplainMissingHeader(bytes, tables::Subject::kTasks, choices);
  if (!is_table) return ReadBenchmarkOrExplain(text, first, choices);
  BALLAST_RETURN_IF_ERROR(RefuseInstance(request.instance()));
  return ReadTaskTable(*std::move(grid), choices);
}

// A capacity for a resource that the file neither lists nor demands is a slip, and a what-if with
// it would show no effect. A table needs its capacities sooner, so its own `are_set`.
absl::Status SetCapacities(const std::map<std::string, int>& capacities, bool are_set,
                           v1::Problem& problem) {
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
    const auto given = unlisted.extract(resource.id());
    if (given && !are_set) resource.set_capacity(given.mapped());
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

absl::Status RefuseTableOptions(const v1::ImportProblemRequest& request) {
  if (request.settings().empty() && !request.capacities().contains(kAnyResource))
    return absl::OkStatus();
  return BadInput("only a task table takes settings, or a capacity for \"", kAnyResource, "\"");
}

absl::StatusOr<ProblemFile> ReadProblemFile(tables::Choices& choices) {
  bool is_table = false;
  BALLAST_ASSIGN_OR_RETURN(ProblemFile file, ReadContent(choices, is_table));
  const auto& capacities = choices.request.capacities();
  BALLAST_RETURN_IF_ERROR(
      SetCapacities({capacities.begin(), capacities.end()}, is_table, file.problem));
  return file;
}

absl::StatusOr<ProblemFile> ReadProblemFile(std::string bytes) {
  v1::ImportProblemRequest request;
  request.set_content(std::move(bytes));
  const Limits limits;
  tables::Choices choices(request, limits);
  return ReadProblemFile(choices);
}

}  // namespace ballast
