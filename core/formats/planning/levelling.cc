#include "core/formats/planning/levelling.h"

#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <optional>
#include <set>
#include <string>

#include "absl/strings/match.h"
#include "core/findings/errors.h"

namespace ballast::planning {
namespace {

constexpr int kFinestScale = 1'000;
constexpr double kMostUnits = 1e6;  // So that the finest parts of them fit in 32 bits.
constexpr double kRoundingOfUnits = 1e-6;

// A resource, with what the work that is left needs of it.
struct Usage {
  struct Need {
    const Task* task = nullptr;
    v1::Activity* activity = nullptr;
    double units = 0;
  };

  std::string id;
  const Pool* pool = nullptr;
  std::vector<Need> needs;
  std::optional<double> limit;
  bool limit_varies = false;
  bool limit_is_given = false;  // By the caller.
  bool is_listed = false;
};

Phrase Instance(const Usage& usage) { return Phrase::Of(Quoted(usage.id), OfResource(usage.id)); }

void TakeLimit(Moment today, Usage& usage) {
  const std::map<Moment, double>& limits = usage.pool->limits;
  if (limits.empty()) return;
  auto current = limits.upper_bound(today);
  if (current != limits.begin()) --current;
  usage.limit = std::max(0.0, current->second);
  usage.limit_varies = std::any_of(current, limits.end(),
                                   [&](const auto& later) { return later.second != usage.limit; });
}

std::vector<Usage> UsagesOf(const Schedule& schedule, const std::vector<v1::Activity*>& work_left,
                            Moment today) {
  std::vector<Usage> usages;
  std::set<std::string> ids;
  for (const Pool& pool : schedule.resources) {
    std::string id = pool.id.empty() ? pool.name : pool.id;
    while (id.empty() || !ids.insert(id).second) absl::StrAppend(&id, "#", usages.size() + 1);
    TakeLimit(today, usages.emplace_back(Usage{id, &pool}));
  }
  for (size_t i = 0; i < work_left.size(); ++i) {
    if (work_left[i] == nullptr || work_left[i]->duration().fixed() == 0) continue;
    for (const auto& [pool, units] : schedule.tasks[i].demands) {
      usages[pool].needs.push_back({&schedule.tasks[i], work_left[i], std::min(units, kMostUnits)});
    }
  }
  return usages;
}

// By its id, or else by its id or name in any letter case.
absl::StatusOr<Usage*> Named(const std::string& word, std::vector<Usage>& usages) {
  auto found = std::ranges::find(usages, word, &Usage::id);
  if (found == usages.end()) {
    found = std::ranges::find_if(usages, [&](const Usage& usage) {
      return absl::EqualsIgnoreCase(usage.id, word) ||
             absl::EqualsIgnoreCase(usage.pool->name, word);
    });
  }
  if (found != usages.end()) return &*found;
  std::vector<std::string> ids;
  std::ranges::transform(usages, std::back_inserter(ids), &Usage::id);
  return BadInput("no work that is left needs a resource ", Quoted(word), Suggestion(word, ids));
}

absl::Status FollowRequest(const v1::ImportProblemRequest& request, std::vector<Usage>& usages) {
  std::map<std::string, double> limits(request.capacities().begin(), request.capacities().end());
  limits.insert(request.fractional_capacities().begin(), request.fractional_capacities().end());
  for (const auto& [word, limit] : limits) {
    if (!(limit >= 0)) return BadInput("the capacity of ", Quoted(word), " must not be negative");
    BALLAST_ASSIGN_OR_RETURN(Usage* const usage, Named(word, usages));
    usage->limit = limit;
    usage->limit_is_given = true;
    usage->limit_varies = false;
  }
  for (const std::string& word : request.levelling().resources()) {
    BALLAST_ASSIGN_OR_RETURN(Usage* const usage, Named(word, usages));
    if (!usage->limit)
      return BadInput(Quoted(word), " has no limit; give it a capacity",
                      Cure{"capacities", usage->id});
    usage->is_listed = true;
  }
  return absl::OkStatus();
}

bool Binds(const Usage& usage, const v1::ImportProblemRequest& request, Findings& findings) {
  if (usage.needs.empty()) return false;
  if (request.has_levelling() && !request.levelling().all() && !usage.is_listed) {
    if (usage.limit_is_given) {
      findings.WarnOf(Instance(usage), v1::Finding::CODE_NO_EFFECT,
                      "capacities have no effect on resources that are not levelled");
    }
    return false;
  }
  if (!usage.limit) {
    findings.NoteOf(Instance(usage), kLeftOut, "resources without a limit are not levelled");
    return false;
  }
  const Usage::Need most = std::ranges::max(usage.needs, {}, &Usage::Need::units);
  if (most.units <= *usage.limit + kRoundingOfUnits) return true;
  const Phrase excess = Phrase::Of(Instance(usage), ", with a limit of ", *usage.limit, " where ",
                                   Instance(*most.task), " needs ", most.units);
  const bool is_asked_for = request.has_levelling() || usage.limit_is_given;
  findings.WarnOf(
      excess, v1::Finding::CODE_INCONSISTENT,
      is_asked_for
          ? "no plan can keep a limit that is below one activity's own need"
          : Phrase::Of("resources are not levelled if their limit is below one activity's own "
                       "need; give them a capacity",
                       Cure{"capacities", usage.id}));
  return is_asked_for;
}

// Rounding down lets three thirds fit into one.
int Parts(double units, int scale) {
  return static_cast<int>((std::min(units, kMostUnits) + kRoundingOfUnits) * scale);
}

int ScaleOf(const Usage& usage) {
  int scale = 1;
  const auto refine_for = [&](double units) {
    while (Parts(units, scale) * (kFinestScale / scale) != Parts(units, kFinestScale)) scale *= 10;
  };
  refine_for(*usage.limit);
  for (const Usage::Need& need : usage.needs) refine_for(need.units);
  return scale;
}

void AddResource(const Usage& usage, PlanningProblem& result, Findings& findings) {
  const int scale = ScaleOf(usage);
  (*result.facts.mutable_unit_scales())[usage.id] = scale;
  v1::Resource& resource = *result.file.problem.add_resources();
  resource.set_id(usage.id);
  resource.set_name(usage.pool->name);
  if (scale > 1) resource.set_unit_scale(scale);
  resource.set_capacity(Parts(*usage.limit, scale));
  for (const Usage::Need& need : usage.needs) {
    (*need.activity->mutable_demands())[usage.id] = Parts(need.units, scale);
  }
  if (scale > 1) {
    findings.NoteOf(absl::StrCat(Quoted(usage.id), " in 1/", scale), kAssumed,
                    "the problem counts resources with fractional units in parts of a unit");
  }
  if (usage.limit_varies) {
    findings.WarnOf(Instance(usage), kAssumed,
                    "limits that change over time are held at their present value");
  }
}

}  // namespace

absl::Status AddResources(const Schedule& schedule, const std::vector<v1::Activity*>& work_left,
                          Moment today, const v1::ImportProblemRequest& request,
                          PlanningProblem& result, Findings& findings) {
  std::vector<Usage> usages = UsagesOf(schedule, work_left, today);
  BALLAST_RETURN_IF_ERROR(FollowRequest(request, usages));
  for (const Usage& usage : usages) {
    if (Binds(usage, request, findings)) AddResource(usage, result, findings);
  }
  return absl::OkStatus();
}

}  // namespace ballast::planning
