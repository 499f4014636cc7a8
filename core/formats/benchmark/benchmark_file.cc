#include "core/formats/benchmark/benchmark_file.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/benchmark/flexible_shop.h"
#include "core/formats/benchmark/job_shop.h"
#include "core/formats/benchmark/number_rows.h"
#include "core/formats/benchmark/patterson.h"
#include "core/formats/benchmark/progen_max.h"
#include "core/formats/benchmark/psplib.h"

namespace ballast {
namespace {

constexpr int kMostLines = 2'000'000;

using Reading = absl::StatusOr<std::optional<ProblemFile>>;

Reading ReadAs(const char* format, absl::StatusOr<v1::Problem> problem) {
  if (problem.ok()) return std::optional(ProblemFile{*std::move(problem)});
  return BadInput(problem.status(), " [read as ", format, "]");
}

// How many numbers the line at `index` has, or -1 if it is not there or holds something else.
int64_t Width(Lines lines, size_t index) {
  if (index >= lines.size()) return -1;
  const absl::StatusOr<NumberRow> row = ParseNumbers(lines[index]);
  return row.ok() ? row->size() : -1;
}

// Whether the counts are followed by one matrix of that size, either way round, and nothing else.
bool IsMatrixOfTimes(Lines lines, const NumberRow& counts) {
  if (counts.size() < 2) return false;
  lines = SkipProse(lines.subspan(1));
  const auto has_shape = [&](int rows, int columns) {
    return std::ssize(lines) == rows && std::ranges::all_of(lines, [&](const Line& line) {
             return Width({&line, 1}, 0) == columns;
           });
  };
  return has_shape(counts[0], counts[1]) || has_shape(counts[1], counts[0]);
}

absl::Status RefuseMatrixOfTimes(int line) {
  return BadLine(line, "a matrix of times with no routes is an open shop or a flow shop, and ",
                 "those formats are not supported; write a table with a row for each operation");
}

// Four formats begin with two counts. If none fits, the error is that of the one it most resembles.
Reading ReadAfterTwoCounts(Lines lines, const NumberRow& counts, const Limits& limits) {
  Reading shop = ReadAs("an OR-Library job shop", ReadOrLibraryJobShop(lines, limits));
  const int64_t full_route = 2 * int64_t{counts[1]};
  if (shop.ok() && (**shop).problem.activities_size() == int64_t{counts[0]} * counts[1])
    return shop;
  Reading project = ReadAs("Patterson", ReadPatterson(lines, limits));
  if (project.ok()) return project;
  if (IsUntitledTaillard(lines)) {
    return ReadAs("a job shop in Taillard's layout", ReadUntitledTaillard(lines, limits));
  }
  Reading flexible = ReadAs("a flexible job shop", ReadFlexibleShop(lines, limits));
  if (flexible.ok()) return flexible;
  if (shop.ok()) return shop;

  if (IsMatrixOfTimes(lines, counts)) return RefuseMatrixOfTimes(counts.line);
  if (Width(lines, 1) == full_route || Width(lines, 2) == full_route) return shop;
  // In Patterson's, the capacities are followed by the dummy source, which takes no time.
  const bool has_capacities =
      Width(lines, 1) == counts[1] && (lines.size() == 2 || lines[2].text.front() == '0');
  if (has_capacities || lines.size() == 1 || counts[1] == 0) return project;
  if (IsFlexibleJob(lines[1])) return flexible;
  return Width(lines, 1) % 2 == 0 ? shop : project;
}

// Tells apart the formats that hold nothing but numbers. `lines` begins with the counts.
Reading ReadBareNumbers(Lines lines, const Limits& limits) {
  const absl::StatusOr<NumberRow> counts = ParseNumbers(lines.front());
  const auto has_lags = [](const Line& line) { return absl::StrContains(line.text, '['); };
  if (counts.ok()) {
    if (std::ranges::any_of(lines, has_lags)) {
      return ReadAs("ProGen/max", ReadProgenMax(lines, limits));
    }
    if (counts->size() == 2) return ReadAfterTwoCounts(lines, *counts, limits);
    if (Reading project = ReadAs("Patterson", ReadPatterson(lines, limits)); project.ok()) {
      return project;
    }
    if (IsUntitledTaillard(lines)) {
      return ReadAs("a job shop in Taillard's layout", ReadUntitledTaillard(lines, limits));
    }
    if (counts->size() == 4) return ReadAs("ProGen/max", ReadProgenMax(lines, limits));
    if (counts->size() > 4 && IsMatrixOfTimes(lines, *counts)) {
      return RefuseMatrixOfTimes(counts->line);
    }
  }
  if (!HasFlexibleShopCounts(lines.front())) return std::optional<ProblemFile>();
  return ReadAs("a flexible job shop", ReadFlexibleShop(lines, limits));
}

}  // namespace

Reading ReadBenchmarkFile(std::string_view text, const std::string& instance,
                          const Limits& limits) {
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ranges::count(text, '\n'), kMostLines, "lines"));
  // Numbers copied from a web page have no-break spaces between them.
  const std::string spaced = absl::StrReplaceAll({text.data(), text.size()}, {{"\u00a0", " "}});
  const std::vector<Line> lines = ContentLines(spaced);
  if (IsJobShopBundle(lines)) {
    return ReadAs("a job shop", ReadJobShopBundle(lines, instance, limits));
  }
  BALLAST_RETURN_IF_ERROR(RefuseInstance(instance));
  if (IsPsplib(lines)) return ReadAs("PSPLIB", ReadPsplib(lines, limits));

  const Lines numbers = SkipProse(lines);
  if (numbers.empty()) return std::optional<ProblemFile>();
  BALLAST_ASSIGN_OR_RETURN(auto file, ReadBareNumbers(numbers, limits));
  if (file && absl::ascii_isdigit(text.back())) {
    file->findings.Warn(v1::Finding::CODE_CUT_OFF,
                        "the last line has no line break; check that it is not cut off");
  }
  if (file && numbers.size() < lines.size()) {
    file->findings.Note(kLeftOut, "the text above line ", numbers.front().number, " is ignored");
  }
  return file;
}

absl::Status RefuseInstance(const std::string& instance) {
  if (instance.empty() || instance == "1") return absl::OkStatus();
  return BadInput("there is no instance ", Quoted(instance), ": the file is not a bundle");
}

}  // namespace ballast
