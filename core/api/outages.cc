#include "core/api/outages.h"

#include <algorithm>
#include <bit>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/api/id_index.h"
#include "core/findings/errors.h"
#include "core/wording/lists.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

// Stranded work keeps what it has, and so can strand more.
class Strander {
 public:
  explicit Strander(const v1::Problem& stated)
      : stated_(stated), activities_(stated.activities()), followers_(stated.activities_size()) {
    for (const v1::Resource& resource : stated.resources()) {
      resources_[resource.id()] = &resource;
      if (resource.down()) lost_[resource.id()] = {MostUnitsOf(resource), resource.id()};
    }
    for (const v1::Link& link : stated.links())
      followers_[activities_[link.predecessor()]].push_back(activities_[link.successor()]);
    for (int i = 0; i < stated.activities_size(); ++i) {
      for (const v1::Hold& hold : stated.activities(i).holds())
        followers_[activities_[hold.until()]].push_back(i);
    }
  }

  Workable Run() && {
    for (size_t known = SIZE_MAX; known != stranded_.size();) {
      known = stranded_.size();
      for (int i = 0; i < stated_.activities_size(); ++i) {
        if (const std::string* cause = ObstacleTo(stated_.activities(i))) Strand(i, *cause);
      }
    }
    Workable workable{stated_, std::move(stranded_)};
    for (int i = 0; i < stated_.activities_size(); ++i) {
      v1::Activity& activity = *workable.problem.mutable_activities(i);
      workable.stranded.contains(i) ? MakeMilestone(activity) : DropModes(activity);
    }
    for (v1::Link& link : *workable.problem.mutable_links()) {
      if (workable.stranded.contains(activities_[link.successor()])) link.clear_max_lag();
    }
    for (v1::Resource& resource : *workable.problem.mutable_resources()) TakeLostUnits(resource);
    return workable;
  }

 private:
  struct Loss {
    int64_t units = 0;
    std::string cause;
  };

  static std::map<std::string, int64_t> DemandsOf(const v1::Activity& activity,
                                                  const v1::Mode& mode) {
    std::map<std::string, int64_t> demands(activity.demands().begin(), activity.demands().end());
    for (const auto& [id, units] : mode.demands()) demands[id] += units;
    return demands;
  }

  // The only one of work that has started.
  static const v1::Mode& ModeOf(const v1::Activity& activity) {
    if (activity.modes().empty()) return v1::Mode::default_instance();
    const auto actual = std::ranges::find(activity.modes(), activity.actual_mode(), &v1::Mode::id);
    return actual != activity.modes().end() ? *actual : activity.modes(0);
  }

  // Work that is running has its units, unless they are down.
  const std::string* ObstacleTo(const v1::Activity& activity, const v1::Mode& mode) const {
    for (const auto& [id, units] : DemandsOf(activity, mode)) {
      const auto loss = lost_.find(id);
      if (loss == lost_.end() || units == 0) continue;
      const v1::Resource& resource = *resources_.at(id);
      if (resource.down() ||
          (!activity.has_actual_start() && units > MostUnitsOf(resource) - loss->second.units))
        return &loss->second.cause;
    }
    return nullptr;
  }

  const std::string* ObstacleTo(const v1::Activity& activity) const {
    if (activity.has_actual_finish()) return nullptr;
    const bool has_way = !activity.has_actual_start() &&
                         std::ranges::any_of(activity.modes(), [&](const v1::Mode& mode) {
                           return ObstacleTo(activity, mode) == nullptr;
                         });
    return has_way ? nullptr : ObstacleTo(activity, ModeOf(activity));
  }

  void Strand(int first, const std::string& cause) {
    if (!stranded_.emplace(first, cause).second) return;
    for (std::vector<int> open = {first}; !open.empty();) {
      const int i = open.back();
      open.pop_back();
      const v1::Activity& activity = stated_.activities(i);
      if (activity.has_actual_start()) Lose(activity, {}, cause);
      for (const int next : followers_[i]) {
        const v1::Activity& follower = stated_.activities(next);
        if (!follower.has_actual_start() && stranded_.emplace(next, cause).second)
          open.push_back(next);
        for (const v1::Hold& hold : follower.holds()) {
          const bool has_ended = hold.end() == v1::Hold::END_START && activity.has_actual_start();
          if (follower.has_actual_start() && hold.until() == activity.id() && !has_ended &&
              counted_.insert(&hold).second) {
            Lose(follower, hold, cause);
          }
        }
      }
    }
  }

  // Units that vary are given up by work that stands still.
  void Lose(const v1::Activity& keeper, const v1::Hold& hold, const std::string& cause) {
    for (const auto& [id, units] : DemandsOf(keeper, ModeOf(keeper))) {
      const v1::Resource& resource = *resources_.at(id);
      if (resource.consumable() ||
          (hold.until().empty() && !resource.availability().empty() && MostUnitsOf(resource) > 1))
        continue;
      if (units > 0 && (hold.resources().empty() || std::ranges::count(hold.resources(), id) > 0))
        lost_.try_emplace(id, Loss{0, cause}).first->second.units += units;
    }
  }

  void MakeMilestone(v1::Activity& activity) const {
    v1::Activity milestone;
    milestone.set_id(activity.id());
    milestone.set_name(activity.name());
    if (activity.has_actual_start()) {
      milestone.set_actual_start(activity.actual_start());
      milestone.set_actual_finish(stated_.now());
    }
    activity = std::move(milestone);
  }

  void DropModes(v1::Activity& activity) const {
    if (activity.has_actual_start()) return;
    const auto is_barred = [&](const v1::Mode& mode) {
      return ObstacleTo(activity, mode) != nullptr;
    };
    EraseIf(*activity.mutable_modes(), is_barred);
  }

  // Nothing that is left needs a resource that has lost all its units.
  void TakeLostUnits(v1::Resource& resource) const {
    const auto loss = lost_.find(resource.id());
    if (loss == lost_.end() || loss->second.units >= MostUnitsOf(resource)) return;
    const auto less = [&](int units) {
      return static_cast<int>(std::max<int64_t>(0, units - loss->second.units));
    };
    if (resource.availability().empty())
      resource.add_availability()->set_capacity(resource.capacity());
    resource.set_capacity(less(resource.capacity()));
    for (auto& entry : *resource.mutable_availability()) entry.set_capacity(less(entry.capacity()));
  }

  const v1::Problem& stated_;
  const IdIndex activities_;
  std::map<std::string, const v1::Resource*> resources_;
  // Those that wait for an activity, or hold units for it.
  std::vector<std::vector<int>> followers_;
  std::map<std::string, Loss> lost_;  // By resource id.
  std::set<const v1::Hold*> counted_;
  std::map<int, std::string> stranded_;
};

// The digest is stored in plans, so it must not depend on the build.
void Mix(double value, uint64_t& digest) {
  digest = std::rotl((digest ^ std::bit_cast<uint64_t>(value + 0.0)) * 0x100000001b3, 23);
}

}  // namespace

std::optional<Workable> WorkableOf(const v1::Problem& stated) {
  if (std::ranges::none_of(stated.resources(), &v1::Resource::down)) return std::nullopt;
  return Strander(stated).Run();
}

Phrase DescribeStranded(const Workable& workable) {
  std::vector<std::string> ids;
  std::set<std::string> causes;
  for (const auto& [i, resource] : workable.stranded) {
    ids.push_back(workable.problem.activities(i).id());
    causes.insert(resource);
  }
  Phrase phrase =
      Phrase::Of(ListWords(ids, Quoted), " cannot be done while ",
                 ListWords(std::vector(causes.begin(), causes.end()), Quoted),
                 causes.size() == 1 ? " is down." : " are down.", OfResource(*causes.begin()));
  phrase.activities = std::move(ids);
  return phrase;
}

void CheckNothingIsStranded(const Workable& workable, Findings& findings) {
  if (workable.stranded.empty()) return;
  const int r = IdIndex(workable.problem.resources())[workable.stranded.begin()->second];
  findings.Add(v1::Finding::SEVERITY_ERROR, v1::Finding::CODE_STRANDED,
               Phrase::Of(DescribeStranded(workable),
                          " To get dates, give the resource a break until it is expected back."),
               {}, absl::StrCat("resources[", r, "].down"));
}

// A sum over resources, so that their order, and those that are never out, count for nothing.
int64_t OutageDigest(const v1::Problem& stated) {
  std::map<std::string, uint64_t> of_calendars;
  for (const v1::Calendar& calendar : stated.calendars()) {
    for (const v1::Calendar::Break& off : calendar.breaks()) {
      for (const double time : {off.start(), off.end()}) Mix(time, of_calendars[calendar.id()]);
    }
  }
  uint64_t sum = 0;
  for (const v1::Resource& resource : stated.resources()) {
    uint64_t digest = of_calendars[resource.calendar()];
    if (resource.down()) Mix(-1, digest);
    for (const v1::Resource::Availability& entry : resource.availability()) {
      for (const double value : {entry.start(), entry.end(), 1.0 + entry.capacity()})
        Mix(value, digest);
    }
    for (const unsigned char letter : digest != 0 ? resource.id() : "") Mix(letter, digest);
    sum += digest;
  }
  return static_cast<int64_t>(sum >> 11);  // So that JavaScript's numbers hold it.
}

bool HasOutageNow(const v1::Problem& stated) {
  const auto is_now = [&](const v1::Calendar::Break& off) {
    return off.start() <= stated.now() && stated.now() < off.end();
  };
  std::set<std::string> stopped;
  for (const v1::Calendar& calendar : stated.calendars()) {
    if (std::ranges::any_of(calendar.breaks(), is_now)) stopped.insert(calendar.id());
  }
  return std::ranges::any_of(stated.resources(), [&](const v1::Resource& resource) {
    return resource.down() || stopped.contains(resource.calendar());
  });
}

}  // namespace ballast
