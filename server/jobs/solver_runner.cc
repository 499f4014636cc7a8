#include "server/jobs/solver_runner.h"

#include <algorithm>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/findings/phrase.h"
#include "google/protobuf/util/time_util.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

constexpr Seconds kMinAnswerTime{0.001};

// The job was within the limits of the replica that accepted it, which may not be this one. Only
// the memory is this one's own.
Limits LimitsOfAttempt(const JobCaps& caps) {
  constexpr int kAny = std::numeric_limits<int>::max();
  return {.max_activities = kAny,
          .max_links = kAny,
          .max_resources = kAny,
          .max_job_bytes = caps.bytes};
}

// A job whose time has run out still gets a tenth of it, to certify its saved plan.
Seconds TimeLeft(Seconds limit, const v1::Progress& before) {
  return std::max(limit - Seconds(InSeconds(before.elapsed())), std::min(limit / 10, Seconds(5)));
}

v1::SolveOptions OptionsOfAttempt(const ClaimedJob& job, const JobCaps& caps) {
  v1::SolveOptions options = job.options;
  if (caps.threads) options.set_threads(std::min(options.threads(), *caps.threads));
  if (job.checkpoint.plan) {
    // What is frozen, and what has changed, still go by the caller's own plan.
    v1::Plan& plan = *options.mutable_start_from() = *job.checkpoint.plan;
    if (job.options.start_from().has_baseline())
      *plan.mutable_baseline() = job.options.start_from().baseline();
  }
  const v1::Progress& before = job.checkpoint.progress;
  if (options.has_time_limit() && before.has_elapsed()) {
    const Seconds limit(InSeconds(options.time_limit()));
    *options.mutable_time_limit() = ToDuration(TimeLeft(limit, before).count());
  }
  if (options.has_iterations()) {
    const int64_t done = before.iteration_count() / std::max(1, options.threads());
    options.set_iterations(std::max<int64_t>(1, options.iterations() - done));
  }
  return options;
}

std::optional<double> MaxSeconds(const ClaimedJob& job, const JobCaps& caps, Seconds preparing) {
  if (!caps.time && !job.answer_within) return std::nullopt;
  Seconds most = caps.time ? TimeLeft(*caps.time, job.checkpoint.progress) : Seconds::max();
  if (job.answer_within) {
    most = std::min(most, std::max(*job.answer_within - preparing, kMinAnswerTime));
  }
  return most.count();
}

// Adds the work of earlier attempts to a Progress or a SearchSummary.
template <typename Report>
void AddEarlierWork(const v1::Progress& before, Report& report) {
  *report.mutable_elapsed() += before.elapsed();
  report.set_iteration_count(report.iteration_count() + before.iteration_count());
}

void WarnOfServer(const Phrase& words, v1::Result& result) {
  AddFinding(words.ToFinding(v1::Finding::SEVERITY_WARNING, v1::Finding::CODE_SERVER_LIMIT),
             result);
}

// Makes the result of a later attempt describe the whole job.
void DescribeWholeJob(const ClaimedJob& job, v1::Result& result) {
  v1::SearchSummary& search = *result.mutable_search();
  AddEarlierWork(job.checkpoint.progress, search);
  for (v1::Progress& step : *search.mutable_improvements()) {
    AddEarlierWork(job.checkpoint.progress, step);
  }
  v1::SolveOptions& options = *result.mutable_options();
  if (!job.options.has_start_from()) result.clear_changes();
  if (job.options.has_time_limit()) *options.mutable_time_limit() = job.options.time_limit();
  if (job.options.has_iterations()) options.set_iterations(job.options.iterations());
  WarnOfServer(
      "The search was interrupted and resumed, so its seed and options may not reproduce it.",
      result);
}

void WarnOfCaps(const ClaimedJob& job, const JobCaps& caps, v1::Result& result) {
  if (caps.threads && job.options.threads() > *caps.threads) {
    WarnOfServer(absl::StrCat("The server lowered threads to ", *caps.threads, "."), result);
  }
  if (caps.time && InSeconds(job.options.time_limit()) > caps.time->count()) {
    WarnOfServer(absl::StrCat("The server lowered the time limit to ", caps.time->count(), " s."),
                 result);
  }
}

absl::StatusOr<v1::Result> Solve(const ClaimedJob& job, const JobCaps& caps, TaskControl control) {
  const Stopwatch preparing;
  BALLAST_ASSIGN_OR_RETURN(
      const Task task,
      Task::ForSolving(job.problem, OptionsOfAttempt(job, caps), LimitsOfAttempt(caps)));
  control.max_seconds = MaxSeconds(job, caps, preparing.Elapsed());
  const bool resumed = job.checkpoint.plan || job.checkpoint.progress.has_elapsed();
  if (resumed && control.on_progress) {
    control.on_progress = [&job, report = std::move(control.on_progress)](v1::Progress progress) {
      AddEarlierWork(job.checkpoint.progress, progress);
      report(progress);
    };
  }
  v1::Result result = task.Run(control);
  if (resumed) DescribeWholeJob(job, result);
  WarnOfCaps(job, caps, result);
  return result;
}

}  // namespace

JobRunner SolverRunner(const JobCaps& caps) {
  return [caps](const ClaimedJob& job, TaskControl control) {
    return Solve(job, caps, std::move(control));
  };
}

}  // namespace ballast
