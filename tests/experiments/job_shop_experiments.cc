#include <ctime>

#include "core/solver/solver.h"
#include "tests/experiments/csv_file.h"
#include "tests/experiments/experiments.h"
#include "tests/support/problem_builder.h"

namespace ballast {
namespace {

Problem JobShop(int size, double level, int seed) {
  Random random(seed, size);
  return Problem(RandomJobShop(size, size, level, random));
}

// The default search, given a second for a hundred operations.
Solution SolveWell(const Problem& problem, double risk) {
  return Solve(problem, {.search = {.risk = risk}}, Deadline(problem.activity_count() / 100.0));
}

}  // namespace

void CompareOnJobShops(const Setup& setup) {
  constexpr double kRisk = 0.05;  // Section 7.4 does not state it.
  constexpr PaperSettings kBestVariant{.fitness = PaperSettings::Fitness::kGnla,
                                       .chaining = PaperSettings::Chaining::kFeedback,
                                       .ordering_generation = true};
  CsvFile csv(setup.output / "job_shops.csv",
              "size,level,seed,gnla,simulated,cpu_seconds,default_simulated");
  for (const int size : {4, 6, 10}) {
    for (const double level : {0.1, 0.5, 1.0}) {
      for (int seed = 0; seed < (setup.full ? 10 : 3); ++seed) {
        const Problem problem = JobShop(size, level, seed);
        const std::clock_t began = std::clock();
        const Assessment::Bounds bounds =
            Solve(problem, {.search = {.risk = kRisk}, .paper = kBestVariant}, {})
                .assessment.bounds;
        const double seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC;
        csv.AddRow(size, level, seed, bounds.gnla, bounds.simulated, seconds,
                   SolveWell(problem, kRisk).assessment.bounds.simulated);
      }
    }
  }
}

void MeasureTightness(const Setup& setup) {
  CsvFile csv(setup.output / "tightness.csv", "seed,simulated,chernoff,anyCorrelation,sla,gnla");
  for (int seed = 0; seed < (setup.full ? 100 : 10); ++seed) {
    const Assessment::Bounds bounds =
        SolveWell(JobShop(10, /*level=*/1, seed), /*risk=*/0.1).assessment.bounds;
    csv.AddRow(seed, bounds.simulated, bounds.chernoff, bounds.any_correlation, bounds.sla,
               bounds.gnla);
  }
}

}  // namespace ballast
