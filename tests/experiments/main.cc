#include <exception>
#include <filesystem>
#include <iostream>
#include <string_view>
#include <vector>

#include "tests/experiments/experiments.h"

namespace ballast {
namespace {

int RunExperiments(const std::vector<std::string_view>& arguments) {
  const bool full = arguments.size() == 3 && arguments[2] == "--full";
  if (arguments.size() != 2 && !full) {
    std::cerr << "Usage: paper_experiments OUTPUT_FOLDER DATA_FOLDER [--full]\n";
    return 2;
  }
  const absl::StatusOr<std::vector<Instance>> instances = ReadBenchmarkSets(arguments[1]);
  if (!instances.ok()) {
    std::cerr << instances.status().message() << '\n';
    return 2;
  }
  const Setup setup{*instances, arguments[0], full};
  std::filesystem::create_directories(setup.output);
  for (const auto experiment :
       {CountPairs, MeasureInfeasibility, SampleMakespans, CompareOnJobShops, MeasureTightness,
        CompareBounds, CompareVariants}) {
    experiment(setup);
  }
  return 0;
}

}  // namespace
}  // namespace ballast

int main(int argc, char** argv) {
  try {
    return ballast::RunExperiments({argv + 1, argv + argc});
  } catch (const std::exception& error) {
    std::cerr << "Cannot write the results: " << error.what() << '\n';
    return 1;
  }
}
