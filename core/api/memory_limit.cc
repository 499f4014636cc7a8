#include "core/api/memory_limit.h"

#include <cmath>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/findings/errors.h"
#include "core/solver/memory.h"

namespace ballast {

absl::Status FitToMemoryLimit(const Problem& problem, const Limits& limits,
                              SolverSettings& settings, Findings& findings) {
  constexpr double kMebibyte = 1 << 20;
  const auto budget = static_cast<double>(limits.max_job_bytes);
  const double wanted = BytesToSolve(problem, settings);
  if (wanted <= budget) return absl::OkStatus();

  const int asked_threads = settings.search.threads;
  settings = FittedToMemory(problem, std::move(settings), budget);
  if (const double least = BytesToSolve(problem, settings); least > budget) {
    return BadField("problem",
                    absl::StrFormat("needs about %.0f MiB of memory, even with one thread and the "
                                    "fewest scenarios, but the limit for one job is %.0f MiB",
                                    std::ceil(least / kMebibyte), std::floor(budget / kMebibyte)));
  }
  const int threads = settings.search.threads;
  findings.Warn(
      v1::Finding::CODE_SERVER_LIMIT,
      absl::StrFormat(
          "The server capped the scenarios%s to fit its memory limit of %.0f MiB. In full this "
          "would take about %.0f MiB.",
          threads < asked_threads ? absl::StrFormat(", and lowered threads to %d,", threads) : "",
          std::floor(budget / kMebibyte), std::ceil(wanted / kMebibyte)));
  return absl::OkStatus();
}

}  // namespace ballast
