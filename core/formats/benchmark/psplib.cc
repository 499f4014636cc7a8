#include "core/formats/benchmark/psplib.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/findings/errors.h"
#include "core/formats/benchmark/numbered_project.h"

namespace ballast {
namespace {

constexpr char kPrecedenceTitle[] = "PRECEDENCE RELATIONS";
constexpr char kCapacityTitle[] = "RESOURCEAVAILABILITIES";

// Whether `text` begins with `words`, apart from blanks and letter case.
bool BeginsWith(absl::string_view text, absl::string_view words) {
  for (const char letter : words) {
    if (letter == ' ') continue;
    text = absl::StripLeadingAsciiWhitespace(text);
    if (text.empty() || absl::ascii_tolower(text[0]) != absl::ascii_tolower(letter)) return false;
    text.remove_prefix(1);
  }
  return true;
}

// `lines`, from the first that begins with `words`.
Lines From(Lines lines, const char* words) {
  const auto begins = [&](const Line& line) { return BeginsWith(line.text, words); };
  return {std::ranges::find_if(lines, begins), lines.end()};
}

// The rows of numbers between a title and the next title or line of asterisks.
absl::StatusOr<RowReader> Section(Lines lines, const char* title) {
  lines = From(lines, title);
  if (lines.empty()) return BadInput("the section ", title, " is missing (is the file cut off?)");
  lines = lines.subspan(1);
  for (const char* end : {"***", kCapacityTitle}) {
    lines = lines.first(lines.size() - From(lines, end).size());
  }
  return RowReader(SkipProse(lines));
}

struct StatedCount {
  int line;
  int value;
};

// Reads a line such as "- renewable : 4 R".
absl::StatusOr<StatedCount> ReadStatedCount(Lines lines, const char* name) {
  lines = From(lines, name);
  if (lines.empty()) return BadInput("the line \"", name, "\" is missing");
  const Line& line = lines.front();
  const std::vector<absl::string_view> words = absl::StrSplit(
      line.text.substr(line.text.find(':') + 1), absl::ByAnyChar(" \t"), absl::SkipEmpty());
  StatedCount stated{line.number, 0};
  if (words.empty() || !absl::SimpleAtoi(words.front(), &stated.value)) {
    return BadLine(line.number, "expected a whole number after the colon");
  }
  return stated;
}

absl::Status RefuseExtensions(Lines lines) {
  if (const auto count = ReadStatedCount(lines, "- doubly"); count.ok() && count->value != 0) {
    return BadLine(count->line, "doubly constrained resources are not supported");
  }
  if (const auto count = ReadStatedCount(lines, "projects"); count.ok() && count->value != 1) {
    return BadLine(count->line, "files with several projects are not supported");
  }
  if (auto information = Section(lines, "PROJECT INFORMATION"); information.ok()) {
    const auto row = information->Next("the project's dates");
    if (row.ok() && row->size() > 2 && (*row)[2] != 0) {
      return BadLine(row->line, "a release date other than 0 is not supported");
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<NumberedJob>> ReadPrecedences(Lines lines, int count) {
  BALLAST_ASSIGN_OR_RETURN(RowReader reader, Section(lines, kPrecedenceTitle));
  std::vector<NumberedJob> jobs;
  int64_t modes = 0;
  for (int job = 1; job <= count; ++job) {
    BALLAST_ASSIGN_OR_RETURN(const NumberRow row,
                             reader.Next(absl::StrCat("the successors of job ", job)));
    BALLAST_RETURN_IF_ERROR(CheckRowStart(row, "job", job));
    const int listed = row.size() - kLeadingColumns;
    if (listed != row[2]) {
      return BadLine(row.line, "expected ", row[2], " successors, but found ", listed);
    }
    modes += row[1];
    if (row[1] < 1) return BadLine(row.line, "a job needs at least one mode");
    if (modes > std::ssize(lines)) {
      return BadLine(row.line, "there are more modes than lines (is the file cut off?)");
    }
    jobs.push_back({.line = row.line,
                    .modes = std::vector<NumberedMode>(row[1]),
                    .successors = {row.numbers.begin() + kLeadingColumns, row.numbers.end()}});
  }
  BALLAST_RETURN_IF_ERROR(reader.ExpectEnd());
  return jobs;
}

// Only the row of a job's first mode begins with the job's number.
absl::StatusOr<NumberedMode> ReadMode(RowReader& reader, int job, int mode, int resources) {
  const std::string what = absl::StrCat("the duration and demands of job ", job,
                                        mode == 1 ? "" : absl::StrCat(" in mode ", mode));
  const int leading = mode == 1 ? kLeadingColumns : kLeadingColumns - 1;
  BALLAST_ASSIGN_OR_RETURN(const NumberRow row, reader.Next(what, leading + resources));
  if (mode == 1) BALLAST_RETURN_IF_ERROR(CheckRowStart(row, "job", job));
  if (row[leading - 2] != mode) {
    return BadLine(row.line, "expected a row for mode ", mode, " of job ", job);
  }
  return NumberedMode{row[leading - 1], {row.numbers.begin() + leading, row.numbers.end()}};
}

absl::Status ReadRequests(Lines lines, int resources, std::span<NumberedJob> jobs) {
  BALLAST_ASSIGN_OR_RETURN(RowReader reader, Section(lines, "REQUESTS/DURATIONS"));
  for (int job = 1; job <= std::ssize(jobs); ++job) {
    int number = 0;
    for (NumberedMode& mode : jobs[job - 1].modes) {
      BALLAST_ASSIGN_OR_RETURN(mode, ReadMode(reader, job, ++number, resources));
    }
  }
  return reader.ExpectEnd();
}

absl::StatusOr<std::vector<int>> ReadCapacities(Lines lines, int resources) {
  if (resources == 0) return std::vector<int>();
  BALLAST_ASSIGN_OR_RETURN(RowReader reader, Section(lines, kCapacityTitle));
  BALLAST_ASSIGN_OR_RETURN(NumberRow row, reader.Next("the capacities", resources));
  BALLAST_RETURN_IF_ERROR(reader.ExpectEnd());
  return std::move(row.numbers);
}

}  // namespace

bool IsPsplib(Lines lines) {
  return !From(lines, "jobs (incl.").empty() || !From(lines, "file with basedata").empty();
}

absl::StatusOr<v1::Problem> ReadPsplib(Lines lines, const Limits& limits) {
  BALLAST_RETURN_IF_ERROR(RefuseExtensions(lines));
  BALLAST_ASSIGN_OR_RETURN(const StatedCount count, ReadStatedCount(lines, "jobs (incl."));
  BALLAST_ASSIGN_OR_RETURN(const StatedCount renewable, ReadStatedCount(lines, "- renewable"));
  const int budgets = ReadStatedCount(lines, "- nonrenewable").value_or(StatedCount{}).value;
  for (const int resources : {renewable.value, budgets}) {
    BALLAST_RETURN_IF_ERROR(CheckCounts(count.line, int64_t{count.value} - 2, resources, limits));
  }
  const int resources = renewable.value + budgets;
  BALLAST_ASSIGN_OR_RETURN(auto jobs, ReadPrecedences(lines, count.value));
  BALLAST_RETURN_IF_ERROR(ReadRequests(lines, resources, jobs));
  BALLAST_ASSIGN_OR_RETURN(const auto capacities, ReadCapacities(lines, resources));
  if (const Lines second = From(From(lines, kPrecedenceTitle).subspan(1), kPrecedenceTitle);
      !second.empty()) {
    return BadLine(second.front().number, "files with several projects are not supported");
  }
  return ProjectOf(jobs, capacities, budgets, limits);
}

}  // namespace ballast
