// Solves small problems, and checks each result against what the protos promise of it.
// With BALLAST_FUZZ_SHOW set, it prints the request that each input stands for.

#include <cstdint>
#include <map>
#include <optional>

#include "core/api/consultation.h"
#include "core/api/task.h"
#include "google/protobuf/util/json_util.h"
#include "tests/fuzz/invariants.h"
#include "tests/fuzz/small_request.h"

namespace ballast {
namespace {

struct Span {
  double start = 0;
  double finish = 0;
};
using Schedule = std::map<std::string, Span>;  // By activity.

// Durations are simulated as floats, so times may be off by this share of the largest.
constexpr double kRounding = 1e-5;

using Field = google::protobuf::FieldDescriptor;

void RequireFitNumber(const Field& field, double value) {
  const std::string& name = field.name();
  Require(std::isfinite(value), field.full_name() + " is finite");
  if (name.ends_with("probability") || name.ends_with("risk") || name == "criticality") {
    Require(value >= 0 && value <= 1, field.full_name() + " is a probability");
  }
}

void RequireFitFields(const google::protobuf::Message& message) {
  const auto& access = *message.GetReflection();
  std::vector<const Field*> fields;
  access.ListFields(message, &fields);
  for (const Field* field : fields) {
    const bool is_list = field->is_repeated();
    for (int i = 0; i < (is_list ? access.FieldSize(message, field) : 1); ++i) {
      if (field->cpp_type() == Field::CPPTYPE_MESSAGE) {
        RequireFitFields(is_list ? access.GetRepeatedMessage(message, field, i)
                                 : access.GetMessage(message, field));
      } else if (field->cpp_type() == Field::CPPTYPE_STRING) {
        RequireFitToShow(is_list ? access.GetRepeatedString(message, field, i)
                                 : access.GetString(message, field));
      } else if (field->cpp_type() == Field::CPPTYPE_DOUBLE && !is_list) {
        RequireFitNumber(*field, access.GetDouble(message, field));
      }
    }
  }
}

void RequireOrderedFigures(const v1::Result& result) {
  const double slack = kRounding * std::max(result.robust_makespan(), result.nominal_makespan());
  Require(result.lower_bound() <= result.robust_makespan() + slack, "the lower bound is below");
  Require(result.lag_risk().estimate() <= result.lag_risk().upper(), "the lag risk is bounded");
  Require(std::ranges::is_sorted(result.makespan().quantiles(), {}, &v1::Quantile::time),
          "quantiles rise");
  for (const v1::ActivityForecast& activity : result.activities()) {
    for (const v1::TimeQuantiles& range : {activity.start(), activity.finish()}) {
      Require(0 <= range.p10() && range.p10() <= range.p50() && range.p50() <= range.p90(),
              "a range rises");
    }
    Require(activity.nominal_finish() <= result.nominal_makespan() + slack,
            "the makespan is the last finish");
  }
}

// When `rule` lets its activity start.
double Allowed(const v1::StartRule& rule, const Schedule& schedule) {
  const Span seen = rule.reference().empty() ? Span() : schedule.at(rule.reference());
  if (rule.kind() == v1::StartRule::KIND_AFTER_FINISH) return seen.finish + rule.delay();
  if (rule.kind() == v1::StartRule::KIND_AFTER_START) return seen.start + rule.delay();
  return std::min(seen.finish, seen.start + rule.delay());
}

constexpr Features kBeyondExecute = kCalendars | kForeseenLinks | kChoices;

Schedule Execute(const v1::Plan& plan, const std::map<std::string, double>& durations) {
  Schedule schedule;
  const auto start_of = [&](const std::string& id) -> std::optional<double> {
    double start = 0;
    for (const v1::StartRule& rule : plan.start_rules()) {
      if (rule.activity() != id) continue;
      if (!rule.reference().empty() && !schedule.contains(rule.reference())) return std::nullopt;
      Require(rule.delay() >= 0, "a rule needs only the past");
      start = std::max(start, Allowed(rule, schedule));
    }
    return start;
  };
  for (size_t pass = 0; pass < durations.size(); ++pass) {
    for (const auto& [id, duration] : durations) {
      if (const auto start = start_of(id)) schedule[id] = {*start, *start + duration};
    }
  }
  Require(schedule.size() == durations.size(), "the rules are acyclic");
  return schedule;
}

void RequireCapacities(const v1::Problem& problem, const Schedule& schedule, double slack) {
  for (const auto& [id, moment] : schedule) {
    std::map<std::string, int64_t> held;
    const double time = moment.start + slack;
    for (const v1::Activity& activity : problem.activities()) {
      const Span span = schedule.at(activity.id());
      if (span.start > moment.start || time >= span.finish) continue;
      for (const auto& demand : activity.demands()) held[demand.first] += demand.second;
    }
    for (const v1::Resource& resource : problem.resources()) {
      Require(held[resource.id()] <= resource.capacity(), "capacities hold when " + id + " starts");
    }
  }
}

// Checks what holds for any durations and, if they are nominal, every other lag and date too.
void RequirePromises(const v1::Problem& problem, const Schedule& schedule, double tolerance,
                     bool is_nominal) {
  double slack = tolerance;
  for (const auto& entry : schedule) slack = std::max(slack, kRounding * entry.second.finish);
  RequireCapacities(problem, schedule, slack);
  for (const v1::Link& link : problem.links()) {
    const Span from = schedule.at(link.predecessor());
    const Span to = schedule.at(link.successor());
    const bool is_start_to_finish = link.type() == v1::LINK_TYPE_START_TO_FINISH;
    const bool leaves_start = is_start_to_finish || link.type() == v1::LINK_TYPE_START_TO_START;
    const bool enters_finish = is_start_to_finish || link.type() == v1::LINK_TYPE_FINISH_TO_FINISH;
    const double lag =
        (enters_finish ? to.finish : to.start) - (leaves_start ? from.start : from.finish);
    if (is_nominal || (!enters_finish && link.min_lag() >= 0)) {
      Require(lag >= link.min_lag() - slack, "a minimum lag holds");
    }
    if (is_nominal && link.has_max_lag()) {
      Require(lag <= link.max_lag() + slack, "a maximum lag holds");
    }
  }
  for (const v1::Activity& activity : problem.activities()) {
    const Span span = schedule.at(activity.id());
    Require(span.start >= activity.earliest_start() - slack, "an earliest start holds");
    if (!is_nominal) continue;
    Require(!activity.has_latest_start() || span.start <= activity.latest_start() + slack,
            "a latest start holds");
    Require(!activity.has_latest_finish() || span.finish <= activity.latest_finish() + slack,
            "a latest finish holds");
  }
}

// What can be checked of any plan, without executing it.
void RequireNominalCapacities(const v1::Problem& problem, const v1::Result& result,
                              double tolerance) {
  Schedule schedule;
  for (const v1::ActivityForecast& activity : result.activities()) {
    schedule[activity.id()] = {activity.nominal_start(), activity.nominal_finish()};
  }
  RequireCapacities(problem, schedule, std::max(tolerance, kRounding * result.nominal_makespan()));
}

void RequireSoundPlan(const v1::Problem& problem, const v1::Result& result, ByteChoices& choices) {
  std::map<std::string, double> durations;
  const Problem model = ToProblem(problem).value();
  if (model.uses(kBeyondExecute) || !result.plan().priorities().empty()) {
    return RequireNominalCapacities(problem, result, model.tolerance());
  }
  for (const Activity& activity : model.data().activities) {
    durations[activity.id] = activity.duration.nominal();
  }
  const Schedule nominal = Execute(result.plan(), durations);
  RequirePromises(problem, nominal, model.tolerance(), /*is_nominal=*/true);
  for (const v1::ActivityForecast& activity : result.activities()) {
    Require(std::abs(nominal.at(activity.id()).start - activity.nominal_start()) <=
                kRounding * result.nominal_makespan(),
            "the nominal starts are those that the rules give");
  }
  for (const v1::Activity& activity : problem.activities()) {
    if (!activity.duration().has_fixed()) {
      durations[activity.id()] *= choices.Among({3, 0.25, 1, 0});
    }
  }
  RequirePromises(problem, Execute(result.plan(), durations), model.tolerance(),
                  /*is_nominal=*/false);
}

void RequireUnchangedPast(const v1::Problem& problem, const v1::Result& result) {
  const double slack = kRounding * std::max(problem.now(), result.nominal_makespan());
  for (int i = 0; i < problem.activities_size(); ++i) {
    const double start = result.activities(i).nominal_start();
    const v1::Activity& activity = problem.activities(i);
    Require(activity.has_actual_start() ? std::abs(start - activity.actual_start()) <= slack
                                        : start >= problem.now() - slack,
            "only work that has started starts before now");
  }
}

// The other method must not contradict a proof.
void RequireTrueConflict(const v1::SolveRequest& request, const v1::Result& result) {
  Require(!result.conflict().description().empty(), "a conflict is explained");
  v1::SolveOptions options = request.options();
  options.set_method(options.method() == v1::METHOD_PAPER ? v1::METHOD_AUTO : v1::METHOD_PAPER);
  options.clear_paper();
  options.clear_objective();
  options.clear_policy();
  const absl::StatusOr<Task> other = Task::ForSolving(request.problem(), options);
  RequireOkOrClear(other.status());  // The paper's method does not take every problem.
  Require(!other.ok() || other->Run().outcome() != v1::OUTCOME_PLAN_FOUND,
          "an infeasible problem has no plan");
}

// Asks what to do now, perhaps after an activity has been started out of turn.
void RequireAdvice(const v1::SolveRequest& solved, const v1::Plan& plan, ByteChoices& choices) {
  v1::ConsultPlanRequest request;
  v1::Problem& problem = *request.mutable_problem() = solved.problem();
  *request.mutable_plan() = plan;
  request.mutable_options()->set_risk(0.5);
  request.mutable_options()->mutable_time_limit()->set_nanos(50'000'000);
  request.set_include_forecast(choices.OneIn(4));
  v1::Activity& early = *problem.mutable_activities(choices.Below(problem.activities_size()));
  const bool is_out_of_turn = choices.OneIn(2) && !early.has_actual_start();
  if (is_out_of_turn) {
    problem.set_now(problem.now());
    early.set_actual_start(problem.now());
    if (!early.modes().empty()) early.set_actual_mode(early.modes(0).id());
  }
  const absl::StatusOr<Consultation> consultation = Consultation::Of(request);
  RequireOkOrClear(consultation.status());
  Require(consultation.ok() || is_out_of_turn, "its own plan can be consulted");
  if (!consultation.ok()) return;
  const absl::StatusOr<v1::ConsultPlanResponse> answer = consultation->Run();
  if (absl::IsDeadlineExceeded(answer.status())) return;
  const v1::ConsultPlanResponse& advice = answer.value();
  RequireFitFields(advice);
  Require(!advice.has_conflict() || is_out_of_turn, "its own plan can be followed");
}

void SolveAndCheck(const v1::SolveRequest& request, ByteChoices& choices) {
  const v1::Problem& problem = request.problem();
  const absl::StatusOr<Task> task = Task::ForSolving(problem, request.options());
  RequireOkOrClear(task.status());
  if (!task.ok()) return;
  const v1::Result result = task->Run();
  RequireFitFields(result);
  if (result.outcome() == v1::OUTCOME_NO_PLAN_FOUND) return;
  if (result.outcome() == v1::OUTCOME_INFEASIBLE) return RequireTrueConflict(request, result);

  Require(result.outcome() == v1::OUTCOME_PLAN_FOUND, "a search rejects no plan");
  Require(result.activities_size() == problem.activities_size(), "each activity has a forecast");
  RequireOrderedFigures(result);
  problem.has_now() ? RequireUnchangedPast(problem, result)
                    : RequireSoundPlan(problem, result, choices);
  const v1::Result again =
      Task::ForEvaluating(problem, result.plan(), request.options()).value().Run();
  Require(again.outcome() == v1::OUTCOME_PLAN_FOUND,
          "its own plan is accepted: " + again.conflict().description());
  RequireAdvice(request, result.plan(), choices);
}

}  // namespace
}  // namespace ballast

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  ballast::ByteChoices choices({data, size});
  const ballast::v1::SolveRequest request = ballast::SmallRequest(choices);
  static const bool is_shown = std::getenv("BALLAST_FUZZ_SHOW") != nullptr;
  if (is_shown) {
    std::string json;
    if (google::protobuf::util::MessageToJsonString(request, &json).ok()) std::cerr << json << '\n';
  }
  ballast::SolveAndCheck(request, choices);
  return 0;
}
