#include "core/formats/planning/levelling.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>

#include "core/formats/planning/assignments.h"
#include "core/formats/schedule/working_week.h"
#include "core/formats/text/words.h"

namespace ballast::planning {
namespace {

constexpr int kFinestScale = 1'000;
constexpr double kMostUnits = 1e6;  // So that the finest parts of them fit in 32 bits.
constexpr double kRoundingOfUnits = 1e-6;
// If P6's own dates need more than this at once, nobody can have meant its default limit of 1.
constexpr double kMostUnitsUnderALimitOfOne = 3;

// A resource, with what the work that is left needs of it.
struct Usage {
  struct Need {
    const ToolTask* task;
    double units;
    Interval span;  // As the tool has scheduled it.
  };

  Phrase Instance() const { return Phrase::Of(Quoted(id), OfResource(id)); }
  bool HasOnly(double units) const {
    return std::ranges::count(limits, units, &Limit::units) == std::ssize(limits);
  }

  int pool;
  std::string id;
  std::string name;
  std::vector<Limit> limits;  // In order, from the one that holds when work begins.
  std::vector<Need> needs;
  const ToolTask* spanning = nullptr;  // A summary or level of effort that has it.
  bool limit_is_given = false;         // By the caller.
  bool is_listed = false;
};

// Rounding down lets three thirds fit into one.
int Parts(double units, int scale) {
  return static_cast<int>((std::clamp(units, 0.0, kMostUnits) + kRoundingOfUnits) * scale);
}

void AddNeeds(const ToolTask& task, const Placement& placement, const Timekeeper& keeper,
              std::vector<Usage>& usages) {
  for (const Part& part : PartsOf(task, placement.work, keeper)) {
    if (!part.assignment->pool) continue;
    const Calendar& calendar = keeper[part.work.calendar];
    const double start = calendar.Add(placement.start, part.assignment->lag);
    std::vector<Usage::Need>& needs = usages[*part.assignment->pool].needs;
    if (needs.empty() || needs.back().task != &task) {
      needs.push_back({&task, 0, {start, calendar.Add(start, part.work.hours)}});
    }
    needs.back().units += part.assignment->units;
  }
}

std::vector<Usage> UsagesOf(const Reading& reading, const Timekeeper& keeper) {
  const ToolFile& file = *reading.file;
  std::vector<Usage> usages;
  std::set<std::string> ids;
  for (const Pool& pool : file.pools) {
    std::string id = pool.id.empty() ? pool.name : pool.id;
    while (id.empty() || !ids.insert(id).second) absl::StrAppend(&id, "#", usages.size() + 1);
    usages.push_back({static_cast<int>(usages.size()), id, pool.name, pool.limits});
  }
  double outset = kInfinity;
  for (size_t i = 0; i < file.tasks.size(); ++i) {
    const ToolTask& task = file.tasks[i];
    if (task.has_work_left()) {
      outset = std::min(outset, reading.placements[i].start);
      AddNeeds(task, reading.placements[i], keeper, usages);
    }
    for (const Assignment& assignment : task.assignments) {
      const bool spans = task.kind != ScheduleRow::Kind::kWork && assignment.pool;
      if (spans) usages[*assignment.pool].spanning = &task;
    }
  }
  outset = std::max(outset, keeper.TimeOf(file.status_date, 0));
  for (Usage& usage : usages) {
    std::ranges::stable_sort(usage.limits, {}, &Limit::from);
    std::optional<Moment> current;
    for (const Limit& limit : usage.limits) {
      if (keeper.TimeOf(limit.from, 0) <= outset) current = limit.from;
    }
    std::erase_if(usage.limits, [&](const Limit& limit) { return limit.from < current; });
  }
  return usages;
}

// By its id, or else by its id or name in any letter case.
absl::StatusOr<Usage*> Named(const std::string& word, std::vector<Usage>& usages) {
  auto found = std::ranges::find(usages, word, &Usage::id);
  if (found == usages.end()) {
    found = std::ranges::find_if(usages, [folded = Folded(word)](const Usage& usage) {
      return Folded(usage.id) == folded || Folded(usage.name) == folded;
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
    usage->limits = {{.units = limit}};
    usage->limit_is_given = true;
  }
  for (const std::string& word : request.levelling().resources()) {
    BALLAST_ASSIGN_OR_RETURN(Usage* const usage, Named(word, usages));
    if (usage->HasOnly(0) && !usage->limit_is_given) {
      return BadInput(Quoted(word), " has no limit; give it a capacity",
                      Cure{"capacities", usage->id});
    }
    usage->is_listed = true;
  }
  return absl::OkStatus();
}

double PeakOf(const std::vector<Usage::Need>& needs) {
  std::map<double, double> changes;
  for (const Usage::Need& need : needs) {
    changes[need.span.start + Calendar::kSlack] += need.units;
    changes[need.span.end] -= need.units;
  }
  double load = 0;
  double peak = 0;
  for (const auto& change : changes) peak = std::max(peak, load += change.second);
  return peak;
}

// Both tools give a new resource a limit of 1, and most planners leave it so.
bool HasOnlyTheDefault(const Usage& usage, ToolFile::Tool tool) {
  if (!usage.HasOnly(1)) return false;
  if (std::ranges::max(usage.needs, {}, &Usage::Need::units).units > 1 + kRoundingOfUnits)
    return true;
  return tool == ToolFile::Tool::kP6 &&
         std::ranges::none_of(usage.needs, &ToolTask::was_levelled, &Usage::Need::task) &&
         PeakOf(usage.needs) > kMostUnitsUnderALimitOfOne + kRoundingOfUnits;
}

bool Binds(const Usage& usage, const v1::ImportProblemRequest& request, ToolFile::Tool tool,
           Findings& findings) {
  if (usage.needs.empty()) return false;
  if (request.has_levelling() && !request.levelling().all() && !usage.is_listed) {
    if (usage.limit_is_given) {
      findings.WarnOf(usage.Instance(), v1::Finding::CODE_NO_EFFECT,
                      "capacities have no effect on resources that are not levelled");
    }
    return false;
  }
  if (usage.limit_is_given) return true;
  if (!usage.HasOnly(0) && (request.has_levelling() || !HasOnlyTheDefault(usage, tool)))
    return true;
  findings.NoteOf(
      usage.Instance(), kLeftOut,
      Phrase::Of("resources whose limit was never set are not levelled", Cure{"capacities"}));
  return false;
}

// Work that needs more than there will ever be raises the last limit that it could run under.
absl::Status RaiseToNeeds(Usage& usage, const Timekeeper& keeper, Findings& findings) {
  for (const auto& [task, units, span] : usage.needs) {
    std::optional<Moment> at_finish = usage.limits.front().from;
    for (const Limit& limit : usage.limits) {
      if (keeper.TimeOf(limit.from, 0) < span.end) at_finish = limit.from;
    }
    Limit* last = nullptr;
    bool fits = false;
    for (Limit& limit : usage.limits) {
      if (limit.from < at_finish || limit.units <= 0) continue;
      fits |= units <= limit.units + kRoundingOfUnits;
      last = &limit;
    }
    if (fits) continue;
    if (last == nullptr) {
      return BadInput(task->Instance(), " needs ", usage.Instance(), " after ",
                      absl::FormatCivilTime(absl::CivilDay(*at_finish - 1)),
                      ", when that is gone for good; if it stays, give its capacity",
                      Cure{"capacities", usage.id, absl::StrCat(units)});
    }
    last->units = units;
    findings.NoteOf(Phrase::Of(usage.Instance(), " to ", units, ", for ", task->Instance()),
                    kAssumed, "limits rise to what one activity needs by itself");
  }
  return absl::OkStatus();
}

int ScaleOf(const Usage& usage) {
  int scale = 1;
  const auto refine_for = [&](double units) {
    while (Parts(units, scale) * (kFinestScale / scale) != Parts(units, kFinestScale)) scale *= 10;
  };
  for (const Limit& limit : usage.limits) refine_for(limit.units);
  for (const Usage::Need& need : usage.needs) {
    for (const Assignment& assignment : need.task->assignments) {
      if (assignment.pool == usage.pool) refine_for(assignment.units);
    }
  }
  return scale;
}

// The id of a calendar that works those hours of every day.
std::string ShiftCalendar(Period shift, std::vector<v1::Calendar>& shifts) {
  std::string id = "shift " + HoursText(shift);
  if (std::ranges::count(shifts, id, &v1::Calendar::id) > 0) return id;
  shifts.emplace_back().set_id(id);
  *shifts.back().add_week() = EveryDay(HoursText(shift));
  return id;
}

v1::Resource ResourceOf(const Usage& usage, const Timekeeper& keeper,
                        std::vector<v1::Calendar>& shifts) {
  const int scale = ScaleOf(usage);
  const Limit& first = usage.limits.front();
  v1::Resource resource;
  resource.set_id(usage.id);
  resource.set_name(usage.name);
  if (scale > 1) resource.set_unit_scale(scale);
  resource.set_capacity(Parts(first.units, scale));
  if (usage.HasOnly(first.units)) return resource;
  for (const Limit& limit : std::span(usage.limits).subspan(1)) {
    v1::Resource::Availability& entry = *resource.add_availability();
    entry.set_capacity(Parts(limit.units, scale));
    if (limit.from > first.from) entry.set_start(keeper.TimeOf(limit.from, 0));
    if (limit.shift) entry.set_calendar(ShiftCalendar(*limit.shift, shifts));
  }
  return resource;
}

}  // namespace

int Levelling::UnitsOf(int pool, double units) const {
  return Parts(units, std::max(1, resources[pool]->unit_scale()));
}

absl::StatusOr<Levelling> ChooseLevelling(const Reading& scheduled, const Timekeeper& keeper,
                                          const v1::ImportProblemRequest& request,
                                          Findings& findings) {
  const ToolFile& file = *scheduled.file;
  std::vector<Usage> usages = UsagesOf(scheduled, keeper);
  BALLAST_RETURN_IF_ERROR(FollowRequest(request, usages));
  Levelling levelling{.is_levelled = std::vector<bool>(file.tasks.size())};
  for (Usage& usage : usages) {
    std::optional<v1::Resource>& resource = levelling.resources.emplace_back();
    if (!Binds(usage, request, file.tool, findings)) continue;
    if (!usage.limit_is_given) BALLAST_RETURN_IF_ERROR(RaiseToNeeds(usage, keeper, findings));
    resource = ResourceOf(usage, keeper, levelling.shifts);
    for (const Usage::Need& need : usage.needs) {
      levelling.is_levelled[need.task - file.tasks.data()] = true;
    }
    if (usage.spanning == nullptr) continue;
    findings.WarnOf(Phrase::Of(usage.Instance(), " on ", usage.spanning->Instance()), kLeftOut,
                    "what summaries and levels of effort need is not counted against a limit");
  }
  return levelling;
}

}  // namespace ballast::planning
