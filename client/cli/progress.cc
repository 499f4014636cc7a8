#include "client/cli/progress.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "client/cli/output.h"
#include "core/report/numbers.h"
#include "core/report/times.h"
#include "proto/accessors.h"

namespace ballast::cli {
namespace {

constexpr char kEraseLine[] = "\r\x1b[K";
constexpr absl::Duration kLongestInterval = absl::Seconds(30);

bool IsTerminal() {
  const char* kind = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (kind == nullptr || std::string_view(kind) != "dumb");
}

size_t TerminalWidth() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

const char* PhaseName(v1::Progress::Phase phase) {
  switch (phase) {
    case v1::Progress::PHASE_FINDING_PLAN:
      return "looking for a plan";
    case v1::Progress::PHASE_IMPROVING:
      return "improving";
    case v1::Progress::PHASE_EXPLAINING:
      return "explaining the conflict";
    case v1::Progress::PHASE_CERTIFYING:
      return "certifying";
    default:
      return "running";
  }
}

std::string DescribeFinish(double finish, const v1::Problem& problem) {
  const report::Times times(problem, finish);
  return times.clock() ? times.Brief(finish) : FormatNumber(finish);
}

std::string ProgressLine(const v1::Job& job, const v1::Problem& problem) {
  if (job.state() == v1::Job::STATE_QUEUED) return "waiting for a worker";
  const v1::Progress& progress = job.progress();
  std::string line =
      absl::StrFormat("%5.1f s  %s", InSeconds(progress.elapsed()), PhaseName(progress.phase()));
  if (progress.has_robust_makespan()) {
    absl::StrAppend(&line, "  finish ", DescribeFinish(progress.robust_makespan(), problem));
  }
  if (progress.has_expected_tardiness()) {
    absl::StrAppend(&line, "  tardiness ", FormatNumber(progress.expected_tardiness()));
  }
  if (progress.lag_risk() > 0) {
    absl::StrAppend(&line, "  lag risk ", FormatPercent(progress.lag_risk()));
  }
  if (progress.iteration_count() > 0) {
    absl::StrAppend(&line, "  ",
                    FormatCount(progress.iteration_count(), "iteration", "iterations"));
  }
  return line;
}

}  // namespace

std::string DescribeProgress(const v1::Job& job) { return ProgressLine(job, job.problem()); }

ProgressDisplay::ProgressDisplay(bool quiet, const v1::Problem& problem)
    : problem_(problem), quiet_(quiet), live_(IsTerminal()), next_line_(absl::Now() + interval_) {}

JobObserver ProgressDisplay::observer() {
  return {.on_update = [this](const v1::Job& job) { Show(job); },
          .on_disconnect =
              [this](const absl::Status& /*cause*/) {
                Erase();
                PrintMessage("lost the server; reconnecting");
              }};
}

void ProgressDisplay::Show(const v1::Job& job) {
  if (quiet_ || job.has_end_time()) return;
  if (live_) {
    // A line that wrapped could not be erased.
    std::cerr << kEraseLine + ProgressLine(job, problem_).substr(0, TerminalWidth() - 1);
    on_screen_ = true;
  } else if (absl::Now() >= next_line_) {
    std::cerr << ProgressLine(job, problem_) + "\n";
    interval_ = std::min(1.5 * interval_, kLongestInterval);
    next_line_ = absl::Now() + interval_;
  }
}

void ProgressDisplay::Erase() {
  if (on_screen_) std::cerr << kEraseLine;
  on_screen_ = false;
}

}  // namespace ballast::cli
