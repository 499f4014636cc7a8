#include "tests/experiments/benchmark_sets.h"

#include <algorithm>
#include <fstream>
#include <iterator>
#include <optional>
#include <system_error>
#include <tuple>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/api/problem_conversion.h"
#include "core/formats/any_file.h"

namespace ballast {
namespace {

namespace fs = std::filesystem;

// None if `folder` cannot be read.
std::vector<fs::path> Entries(const fs::path& folder) {
  std::error_code ignored;
  return {fs::directory_iterator(folder, ignored), {}};
}

std::string UpperCaseName(const fs::path& path) {
  return absl::AsciiStrToUpper(path.filename().string());
}

std::optional<int> InstanceNumber(const fs::path& file) {
  const std::string name = UpperCaseName(file);
  absl::string_view digits = name;
  int number = 0;
  const bool matches = absl::ConsumePrefix(&digits, "PSP") &&
                       absl::ConsumeSuffix(&digits, ".SCH") && absl::SimpleAtoi(digits, &number);
  return matches ? std::optional(number) : std::nullopt;
}

absl::StatusOr<Problem> ReadProblem(const fs::path& path) {
  std::ifstream stream(path, std::ios::binary);
  const absl::StatusOr<ProblemFile> file =
      ReadProblemFile(std::string(std::istreambuf_iterator<char>(stream), {}));
  if (!file.ok()) return file.status();
  return ToProblem(file->problem);
}

absl::Status ReadSet(const fs::path& folder, const std::string& set,
                     std::vector<Instance>& instances) {
  const size_t before = instances.size();
  for (const fs::path& subfolder : Entries(folder)) {
    if (UpperCaseName(subfolder) != set) continue;
    for (const fs::path& file : Entries(subfolder)) {
      const std::optional<int> number = InstanceNumber(file);
      if (!number) continue;
      const absl::StatusOr<Problem> problem = ReadProblem(file);
      if (!problem.ok()) {
        return absl::InvalidArgumentError(
            absl::StrCat(file.string(), ": ", problem.status().message()));
      }
      instances.push_back({set, *number, problem->data()});
    }
  }
  if (instances.size() > before) return absl::OkStatus();
  return absl::NotFoundError(absl::StrCat(folder.string(), " has no folder ", set,
                                          " with PSPLIB's RCPSP/max files (PSP1.SCH, ...)"));
}

}  // namespace

Problem Instance::WithSigma(double sigma) const {
  ProblemData uncertain = data;
  for (Activity& activity : uncertain.activities) {
    const double mean = activity.duration.nominal();
    if (mean > 0) activity.duration = Distribution(Normal{mean, sigma});
  }
  return Problem(std::move(uncertain));
}

absl::StatusOr<std::vector<Instance>> ReadBenchmarkSets(const fs::path& folder) {
  std::vector<Instance> instances;
  for (const char* set : {"J10", "J20", "J30"}) {
    if (absl::Status status = ReadSet(folder, set, instances); !status.ok()) return status;
  }
  std::ranges::sort(instances, {}, [](const Instance& i) { return std::tie(i.set, i.number); });
  return instances;
}

}  // namespace ballast
