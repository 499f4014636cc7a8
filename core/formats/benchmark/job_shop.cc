#include "core/formats/benchmark/job_shop.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "core/findings/errors.h"
#include "core/formats/benchmark/numbered_shop.h"

namespace ballast {
namespace {

absl::StatusOr<ShopSize> ReadSize(Lines lines, const Limits& limits) {
  BALLAST_ASSIGN_OR_RETURN(const NumberRow row,
                           RowReader(lines).Next("the counts of jobs and machines"));
  return ShopSizeOf(row, limits);
}

// The size of a shop in which every job visits every machine.
absl::StatusOr<ShopSize> ReadFullSize(Lines lines, const Limits& limits) {
  BALLAST_ASSIGN_OR_RETURN(const ShopSize size, ReadSize(lines, limits));
  BALLAST_RETURN_IF_ERROR(
      At(absl::StrCat("line ", lines.front().number),
         CheckLimit(int64_t{size.jobs} * size.machines, limits.max_activities, "activities")));
  return size;
}

absl::StatusOr<Route> ReadRoute(RowReader& reader, int job, int machines) {
  const std::string what = absl::StrCat("the machines and durations of job ", job);
  BALLAST_ASSIGN_OR_RETURN(NumberRow row, reader.Next(what));
  // Some collections end a route with -1 -1, or fill it up so.
  while (row.size() > 2 && row.numbers.back() == -1 && row[row.size() - 2] == -1) {
    row.numbers.resize(row.size() - 2);
  }
  if (row.size() == 0 || row.size() % 2 != 0) {
    return BadLine(row.line, "expected ", 2 * machines, " numbers for ", what,
                   ", or another count of pairs, but found ", row.size());
  }
  if (std::ranges::min(row.numbers) < 0) {
    return BadLine(row.line, "there is a negative number in ", what);
  }
  Route route;
  for (int k = 0; k < row.size(); k += 2) route.push_back({{row.line, row[k], row[k + 1]}});
  return route;
}

bool IsTitle(const Line& line, const char* word) {
  return absl::EqualsIgnoreCase(absl::StripSuffix(line.text, ":"), word);
}
bool IsTimesTitle(const Line& line) { return IsTitle(line, "Times"); }
bool IsMachinesTitle(const Line& line) { return IsTitle(line, "Machines"); }

// The numeric lines at the start of `lines`.
Lines LeadingNumbers(Lines lines) {
  return {lines.begin(), std::ranges::find_if_not(lines, IsNumeric)};
}

absl::StatusOr<v1::Problem> ReadMatrices(ShopSize size, RowReader times, RowReader routes) {
  std::vector<Route> jobs;
  for (int job = 1; job <= size.jobs; ++job) {
    BALLAST_ASSIGN_OR_RETURN(const NumberRow durations,
                             times.Next(absl::StrCat("the times of job ", job), size.machines));
    BALLAST_ASSIGN_OR_RETURN(const NumberRow route,
                             routes.Next(absl::StrCat("the machines of job ", job), size.machines));
    jobs.emplace_back();
    for (int step = 0; step < size.machines; ++step) {
      jobs.back().push_back({{route.line, route[step], durations[step]}});
    }
  }
  BALLAST_RETURN_IF_ERROR(times.ExpectEnd());
  BALLAST_RETURN_IF_ERROR(routes.ExpectEnd());
  return ShopOf(jobs, size.machines, 1, MachinesAs::kDemands);
}

// Reads a line of counts, "Times" and a matrix, then "Machines" and a matrix.
absl::StatusOr<v1::Problem> ReadTaillard(Lines lines, const Limits& limits) {
  BALLAST_ASSIGN_OR_RETURN(const ShopSize size, ReadFullSize(lines, limits));
  const auto title = std::ranges::find_if(lines, IsMachinesTitle);
  if (title == lines.end()) {
    return BadLine(lines.back().number,
                   "the matrix \"Machines\" is missing (is the file cut off?)");
  }
  return ReadMatrices(size, RowReader({lines.begin() + 2, title}),
                      RowReader(LeadingNumbers({title + 1, lines.end()})));
}

struct Instance {
  std::string name;  // Empty in Taillard's layout, which has none.
  Lines lines;
};

// NAME, if the line is "instance NAME".
absl::string_view InstanceName(const Line& line) {
  constexpr absl::string_view kWord = "instance ";
  if (!absl::StartsWithIgnoreCase(line.text, kWord)) return "";
  const absl::string_view name = absl::StripAsciiWhitespace(line.text.substr(kWord.size()));
  return name.find_first_of(" \t,;") == absl::string_view::npos ? name : "";
}

std::vector<Instance> Instances(Lines lines) {
  std::vector<Instance> instances;
  for (size_t i = 0; i + 1 < lines.size(); ++i) {
    const absl::string_view name = InstanceName(lines[i]);
    if (name.empty() && !(IsNumeric(lines[i]) && IsTimesTitle(lines[i + 1]))) continue;
    const Lines rest = lines.subspan(i);
    if (!instances.empty()) {
      Lines& previous = instances.back().lines;
      previous = previous.first(previous.size() - rest.size());
    }
    instances.push_back({std::string{name}, rest});
  }
  return instances;
}

absl::StatusOr<Instance> Choose(const std::vector<Instance>& instances, const std::string& wanted) {
  const int count = std::ssize(instances);
  if (wanted.empty() && count == 1) return instances.front();
  for (const Instance& instance : instances) {
    if (!wanted.empty() && absl::EqualsIgnoreCase(instance.name, wanted)) return instance;
  }
  if (int position = 0; absl::SimpleAtoi(wanted, &position) && position >= 1 && position <= count) {
    return instances[position - 1];
  }
  std::string message = wanted.empty() ? absl::StrCat("the file holds ", count, " instances")
                                       : absl::StrCat("there is no instance ", Quoted(wanted));
  absl::StrAppend(&message, "; choose the instance by its position, from 1 to ", count);
  if (count > 0 && !instances.front().name.empty()) {
    absl::StrAppend(&message, ", or by its name, such as ", Quoted(instances.front().name));
  }
  return BadInput(message);
}

}  // namespace

absl::StatusOr<v1::Problem> ReadOrLibraryJobShop(Lines lines, const Limits& limits) {
  BALLAST_ASSIGN_OR_RETURN(const ShopSize size, ReadSize(lines, limits));
  RowReader reader(lines.subspan(1));
  std::vector<Route> jobs;
  int64_t steps = 0;
  for (int job = 1; job <= size.jobs; ++job) {
    BALLAST_ASSIGN_OR_RETURN(jobs.emplace_back(), ReadRoute(reader, job, size.machines));
    steps += std::ssize(jobs.back());
    BALLAST_RETURN_IF_ERROR(CheckLimit(steps, limits.max_activities, "activities"));
  }
  BALLAST_RETURN_IF_ERROR(reader.ExpectEnd());
  const auto is_full = [&](const Route& route) { return std::ssize(route) == size.machines; };
  if (!lines.back().is_ended && std::ssize(jobs.back()) < size.machines &&
      std::all_of(jobs.begin(), jobs.end() - 1, is_full)) {
    return BadLine(lines.back().number, "only this job is short, and no line break follows it ",
                   "(is the file cut off?)");
  }
  return ShopOf(jobs, size.machines, FirstMachine(jobs), MachinesAs::kDemands);
}

bool IsUntitledTaillard(Lines lines) {
  const auto counts = ParseNumbers(lines.front());
  if (!counts.ok() || counts->size() < 2 || std::ssize(lines) != 1 + 2 * int64_t{(*counts)[0]}) {
    return false;
  }
  return lines.size() > 1 && std::ranges::all_of(lines.subspan(1), [&](const Line& line) {
           const auto row = ParseNumbers(line);
           return row.ok() && row->size() == (*counts)[1];
         });
}

absl::StatusOr<v1::Problem> ReadUntitledTaillard(Lines lines, const Limits& limits) {
  BALLAST_ASSIGN_OR_RETURN(const ShopSize size, ReadFullSize(lines, limits));
  return ReadMatrices(size, RowReader(lines.subspan(1, size.jobs)),
                      RowReader(lines.last(size.jobs)));
}

bool IsJobShopBundle(Lines lines) { return !Instances(lines).empty() && !SkipProse(lines).empty(); }

absl::StatusOr<v1::Problem> ReadJobShopBundle(Lines lines, const std::string& instance,
                                              const Limits& limits) {
  BALLAST_ASSIGN_OR_RETURN(const Instance chosen, Choose(Instances(lines), instance));
  if (chosen.name.empty()) return ReadTaillard(chosen.lines, limits);
  BALLAST_ASSIGN_OR_RETURN(v1::Problem problem,
                           ReadOrLibraryJobShop(LeadingNumbers(SkipProse(chosen.lines)), limits));
  problem.set_name(chosen.name);
  return problem;
}

}  // namespace ballast
