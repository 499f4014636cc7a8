#include "core/api/options_conversion.h"

#include <algorithm>
#include <array>
#include <random>

#include "absl/strings/str_cat.h"
#include "core/api/unknown_fields.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

constexpr int kMaxThreads = 256;
constexpr int kMaxOrderingSamples = 1'000'000;
constexpr int64_t kMaxIterations = 1'000'000'000'000'000;
constexpr double kMaxSeconds = 1e9;
constexpr int kLargestDrawnSeed = 999'999;  // People type it to repeat a run.

// To ask for a P50 is not to accept an even chance of missing a hard date.
constexpr double kMostDefaultLagRisk = 0.1;

using BoundPair = std::pair<v1::Bound, Assessment::Bound>;
constexpr std::array<BoundPair, 5> kBounds = {{
    {v1::BOUND_SIMULATED, Assessment::Bound::kSimulated},
    {v1::BOUND_SLA, Assessment::Bound::kSla},
    {v1::BOUND_GNLA, Assessment::Bound::kGnla},
    {v1::BOUND_CHERNOFF, Assessment::Bound::kChernoff},
    {v1::BOUND_ANY_CORRELATION, Assessment::Bound::kAnyCorrelation},
}};

void CheckKnown(const char* field, bool is_known, int value, Findings& findings) {
  if (!is_known) findings.Error(field, absl::StrCat(value, " is not a known value"));
}

void CheckPaperOptions(const v1::SolveOptions& options, Findings& findings) {
  const v1::PaperOptions& paper = options.paper();
  if (options.method() != v1::METHOD_PAPER && paper.ByteSizeLong() > 0) {
    findings.Error("options.paper", "applies only to METHOD_PAPER");
  }
  CheckKnown("options.paper.chaining", v1::PaperOptions::Chaining_IsValid(paper.chaining()),
             paper.chaining(), findings);
  if (paper.has_ordering_samples()) {
    findings.CheckRange("options.paper.ordering_samples", paper.ordering_samples(), 1,
                        kMaxOrderingSamples);
  }
  if (paper.has_index_parameter()) {
    findings.CheckRange("options.paper.index_parameter", paper.index_parameter(), 0.5, 1);
  }
}

void FillPaperDefaults(v1::PaperOptions& paper) {
  const PaperSettings defaults;
  if (paper.chaining() == v1::PaperOptions::CHAINING_UNSPECIFIED) {
    paper.set_chaining(v1::PaperOptions::CHAINING_FLEXIBLE);
  }
  if (!paper.has_ordering_samples()) paper.set_ordering_samples(defaults.ordering_samples);
  if (!paper.has_index_parameter()) paper.set_index_parameter(defaults.index_parameter);
}

PaperSettings ToPaperSettings(const v1::PaperOptions& paper, v1::Bound bound) {
  PaperSettings settings{.ordering_generation = paper.ordering_generation(),
                         .extra_iterations = paper.extra_iterations(),
                         .ordering_samples = paper.ordering_samples(),
                         .index_parameter = paper.index_parameter()};
  if (bound == v1::BOUND_GNLA) settings.fitness = PaperSettings::Fitness::kGnla;
  if (paper.chaining() == v1::PaperOptions::CHAINING_BASIC) {
    settings.chaining = PaperSettings::Chaining::kBasic;
  } else if (paper.chaining() == v1::PaperOptions::CHAINING_FEEDBACK) {
    settings.chaining = PaperSettings::Chaining::kFeedback;
  }
  return settings;
}

}  // namespace

void CheckOptions(const v1::SolveOptions& options, Findings& findings) {
  CheckFieldsAreKnown(options, "options", findings);
  if (options.has_risk() && !(options.risk() > 0 && options.risk() < 1)) {
    findings.Error("options.risk",
                   absl::StrCat("must be above 0 and below 1, but is ", options.risk()));
  }
  findings.CheckRange("options.lag_risk", options.lag_risk(), 0, 1);
  if (const auto seconds = TimeLimitOf(options);
      seconds && (*seconds <= 0 || *seconds > kMaxSeconds)) {
    findings.Error("options.time_limit", absl::StrCat("must be above 0 and at most ", kMaxSeconds,
                                                      " seconds, but is ", *seconds));
  }
  if (options.has_iterations()) {
    findings.CheckRange("options.iterations", static_cast<double>(options.iterations()), 1,
                        kMaxIterations);
  }
  findings.CheckRange("options.threads", options.threads(), 0, kMaxThreads);
  if (options.seed() < 0) findings.Error("options.seed", "must not be negative");
  CheckKnown("options.method", v1::Method_IsValid(options.method()), options.method(), findings);
  CheckKnown("options.bound", v1::Bound_IsValid(options.bound()), options.bound(), findings);
  CheckKnown("options.objective", v1::Objective_IsValid(options.objective()), options.objective(),
             findings);
  CheckKnown("options.policy", v1::Policy_IsValid(options.policy()), options.policy(), findings);
  if (options.has_freeze_until() &&
      findings.CheckTime("options.freeze_until", options.freeze_until()) &&
      !options.start_from().baseline().has_robust_makespan()) {
    findings.Error("options.freeze_until", options.has_start_from()
                                               ? "needs the timetable of the plan to start from, "
                                                 "which an evaluation of that plan gives it"
                                               : "needs a plan to start from");
  }
  CheckPaperOptions(options, findings);
}

v1::SolveOptions WithDefaults(v1::SolveOptions options) {
  options.clear_start_from();
  if (!options.has_risk()) options.set_risk(SearchSettings().risk);
  if (!options.has_lag_risk()) options.set_lag_risk(std::min(options.risk(), kMostDefaultLagRisk));
  if (!options.has_seed()) options.set_seed(1 + std::random_device()() % kLargestDrawnSeed);
  if (options.threads() == 0) options.set_threads(1);
  if (options.method() == v1::METHOD_UNSPECIFIED) options.set_method(v1::METHOD_AUTO);
  if (options.bound() == v1::BOUND_UNSPECIFIED) options.set_bound(v1::BOUND_SIMULATED);
  if (options.objective() == v1::OBJECTIVE_UNSPECIFIED)
    options.set_objective(v1::OBJECTIVE_MAKESPAN);
  if (options.policy() == v1::POLICY_UNSPECIFIED) options.set_policy(v1::POLICY_ORDER);
  if (options.method() == v1::METHOD_PAPER) FillPaperDefaults(*options.mutable_paper());
  return options;
}

v1::SolveOptions WithoutSearchOptions(v1::SolveOptions options) {
  options.clear_iterations();
  options.clear_threads();
  options.clear_method();
  options.clear_paper();
  options.clear_objective();
  options.clear_policy();
  options.clear_start_from();
  options.clear_freeze_until();
  options.clear_study_levelling();
  return options;
}

SolverSettings ToSettings(const v1::SolveOptions& options) {
  SolverSettings settings;
  settings.search = {.risk = options.risk(),
                     .lag_risk = options.lag_risk(),
                     .stop_on_stall = !options.has_time_limit() && !options.has_iterations(),
                     .threads = options.threads(),
                     .seed = static_cast<uint64_t>(options.seed())};
  if (options.objective() == v1::OBJECTIVE_TARDINESS)
    settings.search.objective = Objective::kTardiness;
  settings.search.may_dispatch = options.policy() == v1::POLICY_DISPATCH;
  if (options.has_iterations()) settings.search.iterations = options.iterations();
  settings.bound = std::ranges::find(kBounds, options.bound(), &BoundPair::first)->second;
  if (options.method() == v1::METHOD_PAPER) {
    settings.paper = ToPaperSettings(options.paper(), options.bound());
  }
  return settings;
}

std::optional<double> TimeLimitOf(const v1::SolveOptions& options) {
  if (!options.has_time_limit()) return std::nullopt;
  return InSeconds(options.time_limit());
}

v1::Bound ToMessage(Assessment::Bound bound) {
  return std::ranges::find(kBounds, bound, &BoundPair::second)->first;
}

}  // namespace ballast
