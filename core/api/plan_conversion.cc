#include "core/api/plan_conversion.h"

#include <algorithm>
#include <array>
#include <map>

#include "core/api/id_index.h"
#include "core/findings/errors.h"

namespace ballast {
namespace {

// A derived delay can span a path of many activities.
constexpr double kLargestDelay = 1e6 * kLargestTime;

// Scores stay finite if their keys and costs are no larger.
constexpr double kLargestKey = 1e15;

// A plan may have this many edges, and as many rules, for each link that a problem may have.
constexpr int64_t kPartsPerLink = 10;

using KindPair = std::pair<v1::StartRule::Kind, StartRule::Kind>;
constexpr std::array<KindPair, 4> kKinds = {{
    {v1::StartRule::KIND_AFTER_START, StartRule::Kind::kAfterStart},
    {v1::StartRule::KIND_AFTER_FINISH, StartRule::Kind::kAfterFinish},
    {v1::StartRule::KIND_WAIT_FOR_FINISH, StartRule::Kind::kWaitForFinish},
    {v1::StartRule::KIND_KEEPS_LINK, StartRule::Kind::kKeepsLink},
}};

class PlanReader {
 public:
  PlanReader(const Problem& problem, UnknownIds unknown_ids, Findings& findings)
      : problem_(problem),
        activities_(problem.data().activities),
        unknown_ids_(unknown_ids),
        findings_(findings) {
    if (problem.data().calendars) calendars_.emplace(*problem.data().calendars);
  }

  std::optional<Edge> Read(const v1::Edge& edge, const FieldPath& path) const {
    const std::optional<int> predecessor = Find(edge.predecessor(), path + ".predecessor");
    const std::optional<int> successor = Find(edge.successor(), path + ".successor");
    if (!predecessor || !successor) return std::nullopt;
    return Edge{*predecessor, *successor, edge.from_start() ? End::kStart : End::kFinish};
  }

  std::optional<StartRule> Read(const v1::StartRule& rule, bool chooses,
                                const FieldPath& path) const {
    if (rule.kind() == v1::StartRule::KIND_CHOSEN && chooses) return std::nullopt;
    const auto* kind = std::ranges::find(kKinds, rule.kind(), &KindPair::first);
    if (kind == kKinds.end()) {
      findings_.Error(path + ".kind",
                      "must be KIND_AFTER_START, KIND_AFTER_FINISH, KIND_WAIT_FOR_FINISH or "
                      "KIND_KEEPS_LINK, or KIND_CHOSEN in a plan with choices");
      return std::nullopt;
    }
    findings_.CheckRange(path + ".delay", rule.delay(), 0, kLargestDelay);
    const bool is_dated = rule.reference().empty() && kind->second == StartRule::Kind::kAfterStart;
    const std::optional<int> activity = Find(rule.activity(), path + ".activity");
    const std::optional<int> reference =
        is_dated ? kOrigin : Find(rule.reference(), path + ".reference");
    if (!activity || !reference) return std::nullopt;
    if (kind->second == StartRule::Kind::kKeepsLink) {
      return KeepingLink(rule.link_index(), *reference, *activity, path + ".link_index");
    }
    const std::optional<int> calendar = FindCalendar(rule.calendar(), path + ".calendar");
    if (!calendar) return std::nullopt;
    return StartRule{*activity, *reference, kind->second, rule.delay(), *calendar};
  }

  std::vector<int> ReadModes(const v1::Plan& plan, const FieldPath& path) const {
    // Sorted, because a map's own order changes from run to run.
    const std::map<std::string, std::string> chosen(plan.modes().begin(), plan.modes().end());
    std::vector<int> positions = problem_.Modes();
    for (const auto& [id, mode] : chosen) {
      const std::optional<int> i = Find(id, MapEntry(path, id));
      if (!i) continue;
      if (const std::optional<int> found = FindMode(*i, mode, MapEntry(path, id)))
        positions[*i] = *found;
    }
    for (const Activity& activity : problem_.data().activities) {
      if (activity.modes.size() > 1 && !chosen.contains(activity.id)) {
        Unknown(MapEntry(path, activity.id), "is required, since the activity has several modes");
      }
    }
    return positions;
  }

  std::vector<int> ReadRanking(const google::protobuf::RepeatedPtrField<std::string>& ids,
                               const FieldPath& path) const {
    std::vector<int> ranking;
    std::vector<bool> is_listed(problem_.activity_count());
    for (int k = 0; k < ids.size() && !findings_.is_full(); ++k) {
      const std::optional<int> i = Find(ids[k], Element(path, k));
      if (i && is_listed[*i]) {
        findings_.Error(Element(path, k), Quoted(ids[k]) + " is listed twice");
      } else if (i) {
        is_listed[*i] = true;
        ranking.push_back(*i);
      }
    }
    return ranking;
  }

  // Activities that they lack come last.
  std::vector<int> ReadPriorities(const v1::Plan& plan, const FieldPath& path) const {
    if (plan.priorities().empty() && !plan.has_choices()) return {};
    const Plan listed{.priorities = ReadRanking(plan.priorities(), path)};
    std::vector<int> priorities = RankingOf(problem_, listed);
    for (const int i : std::span(priorities).subspan(listed.priorities.size())) {
      Unknown(path, "must list every activity, but lack " + Quoted(problem_.activity(i).id));
    }
    return priorities;
  }

  // An activity that they lack may take any of its modes, and is the least urgent.
  Choices ReadChoices(const v1::Choices& stated, const FieldPath& path) const {
    findings_.CheckRange(path + ".changeover_cost", stated.changeover_cost(), 0, kLargestKey);
    findings_.CheckRange(path + ".idle_cost", stated.idle_cost(), 0, kLargestKey);
    std::vector<std::vector<Choices::Way>> ways(problem_.activity_count());
    Choices choices{.notices = std::vector<double>(ways.size()),
                    .changeover_cost = stated.changeover_cost(),
                    .idle_cost = stated.idle_cost()};
    double lowest = 0;
    for (int k = 0; k < stated.activities_size() && !findings_.is_full(); ++k) {
      const v1::Choices::Choice& choice = stated.activities(k);
      const FieldPath field = Element(path + ".activities", k);
      const std::optional<int> i = Find(choice.activity(), field + ".activity");
      if (!i) continue;
      if (!ways[*i].empty()) findings_.Error(field, Quoted(choice.activity()) + " is listed twice");
      findings_.CheckTime(field + ".notice", choice.notice());
      choices.notices[*i] = choice.notice();
      ways[*i] = ReadWays(*i, choice, field + ".ways");
      for (const Choices::Way& way : ways[*i]) lowest = std::min(lowest, way.key);
    }
    for (int i = 0; i < problem_.activity_count(); ++i) {
      std::ranges::copy(ways[i], std::back_inserter(choices.ways));
      if (!ways[i].empty()) continue;
      const std::span<const Option> options = problem_.model().options(i);
      for (int mode = 0; mode < std::ssize(options); ++mode)
        choices.ways.push_back({i, mode, lowest, options[mode].nominal});
      if (options.size() == 1) continue;
      Unknown(path + ".activities", "must give a way for every activity, but lack one for " +
                                        Quoted(problem_.activity(i).id));
    }
    return choices;
  }

 private:
  void Unknown(const FieldPath& field, const std::string& description) const {
    if (unknown_ids_ == UnknownIds::kRefuse) findings_.Error(field, description);
    if (unknown_ids_ == UnknownIds::kWarn) findings_.Warning(field, kLeftOut, description);
  }

  std::optional<int> Find(const std::string& id, const FieldPath& field) const {
    const std::optional<int> position = activities_.Find(id);
    if (!position)
      Unknown(field, id.empty() ? "is required" : "there is no activity " + Quoted(id));
    return position;
  }

  std::optional<int> FindMode(int activity, const std::string& id, const FieldPath& field) const {
    const std::vector<Mode>& modes = problem_.activity(activity).modes;
    const auto found = std::ranges::find(modes, id, &Mode::id);
    if (found != modes.end()) return static_cast<int>(found - modes.begin());
    Unknown(field, absl::StrCat(Quoted(id), " is no mode that the activity can use"));
    return std::nullopt;
  }

  // Work that has started has only its actual mode left, whatever else the plan allowed.
  std::vector<Choices::Way> ReadWays(int activity, const v1::Choices::Choice& choice,
                                     const FieldPath& path) const {
    const std::vector<Mode>& modes = problem_.activity(activity).modes;
    std::vector<Choices::Way> ways;
    for (int k = 0; k < choice.ways_size() && !findings_.is_full(); ++k) {
      const v1::Choices::Way& way = choice.ways(k);
      const FieldPath field = Element(path, k);
      findings_.CheckRange(field + ".key", way.key(), -kLargestKey, kLargestKey);
      findings_.CheckTime(field + ".duration", way.duration());
      if (modes.size() == 1 && way.mode() != modes.front().id) continue;
      const std::optional<int> mode =
          modes.empty() && way.mode().empty() ? 0 : FindMode(activity, way.mode(), field + ".mode");
      if (mode && std::ranges::count(ways, *mode, &Choices::Way::mode) > 0) {
        findings_.Error(field, "has the same mode as an earlier way");
      } else if (mode) {
        ways.push_back({activity, *mode, way.key(), way.duration(), way.chosen()});
      }
    }
    return ways;
  }

  std::optional<int> FindCalendar(const std::string& id, const FieldPath& field) const {
    if (id.empty()) return kElapsed;
    const std::optional<int> position = calendars_ ? calendars_->Find(id) : std::nullopt;
    if (!position) Unknown(field, "there is no calendar " + Quoted(id));
    return position;
  }

  std::optional<StartRule> KeepingLink(int position, int reference, int activity,
                                       const FieldPath& field) const {
    if (position >= 0 && position < std::ssize(problem_.data().links)) {
      const Link& link = problem_.data().links[position];
      if (link.is_foreseen && link.from.activity == reference && link.to.activity == activity) {
        return RuleFor(problem_.lags()[problem_.MinLagOf(position)]);
      }
    }
    Unknown(field, absl::StrCat(position,
                                " is not the position of a foreseen link from the rule's "
                                "reference to its activity"));
    return std::nullopt;
  }

  const Problem& problem_;
  const IdIndex activities_;
  std::optional<IdIndex> calendars_;
  const UnknownIds unknown_ids_;
  Findings& findings_;
};

void CheckRecords(const v1::Plan& plan, const FieldPath& path, Findings& findings) {
  const auto check = [&](const FieldPath& field, std::initializer_list<double> times) {
    for (const double time : times) findings.CheckRange(field, time, -kLargestDelay, kLargestDelay);
  };
  const v1::Baseline& baseline = plan.baseline();
  check(path + ".baseline", {baseline.now(), baseline.robust_makespan()});
  for (int k = 0; const v1::Baseline::Entry& entry : baseline.activities()) {
    check(Element(path + ".baseline.activities", k++),
          {entry.nominal_start(), entry.nominal_finish(), entry.median_finish(),
           entry.due_probability()});
  }
  for (const auto& [field, changeovers] :
       {std::pair(".changeovers", &plan.changeovers()),
        std::pair(".baseline.changeovers", &baseline.changeovers())}) {
    for (int k = 0; const v1::Changeover& changeover : *changeovers)
      check(Element(path + field, k++), {changeover.start(), changeover.end(), changeover.time()});
  }
  for (int k = 0; const v1::Pause& pause : plan.pauses())
    check(Element(path + ".pauses", k++), {pause.start(), pause.end()});
}

v1::Choices ToMessage(const Choices& choices, const Problem& problem) {
  v1::Choices message;
  message.set_changeover_cost(choices.changeover_cost);
  message.set_idle_cost(choices.idle_cost);
  for (int i = 0; i < problem.activity_count(); ++i) {
    v1::Choices::Choice& added = *message.add_activities();
    added.set_activity(problem.activity(i).id);
    added.set_notice(choices.notices[i]);
  }
  for (const auto& [i, mode, key, duration, is_chosen] : choices.ways) {
    v1::Choices::Way& added = *message.mutable_activities(i)->add_ways();
    if (!problem.activity(i).modes.empty()) added.set_mode(problem.activity(i).modes[mode].id);
    added.set_key(key);
    added.set_duration(duration);
    added.set_chosen(is_chosen);
  }
  return message;
}

}  // namespace

Plan ToPlan(const v1::Plan& stated, const Problem& problem, UnknownIds unknown_ids,
            const Limits& limits, const FieldPath& field, Findings& findings) {
  Plan plan;
  if (const int64_t limit = kPartsPerLink * limits.max_links;
      std::max(stated.edges_size(), stated.start_rules_size()) > limit) {
    findings.Error(field, absl::StrCat("the limit is ", limit, " edges and as many start rules"));
    return plan;
  }
  CheckRecords(stated, field, findings);
  const PlanReader reader(problem, unknown_ids, findings);
  if (stated.has_choices()) {
    plan.choices = reader.ReadChoices(stated.choices(), field + ".choices");
    plan.modes = problem.Modes();
    for (auto way = plan.choices.ways.rbegin();
         way != plan.choices.ways.rend() && !plan.modes.empty(); ++way) {
      plan.modes[way->activity] = way->mode;
    }
  } else {
    plan.modes = reader.ReadModes(stated, field + ".modes");
  }
  plan.turns = reader.ReadRanking(stated.turns(), field + ".turns");
  plan.priorities = reader.ReadPriorities(stated, field + ".priorities");
  if (plan.dispatches() || !problem.uses(kAvailability)) plan.turns.clear();
  for (int i = 0; i < stated.edges_size() && !findings.is_full(); ++i) {
    if (const auto edge = reader.Read(stated.edges(i), Element(field + ".edges", i))) {
      plan.edges.push_back(*edge);
    }
  }
  for (int i = 0; i < stated.start_rules_size() && !findings.is_full(); ++i) {
    if (const auto rule = reader.Read(stated.start_rules(i), stated.has_choices(),
                                      Element(field + ".start_rules", i))) {
      plan.rules.push_back(*rule);
    }
  }
  return plan;
}

bool IsForeign(const v1::Plan& stated, const Plan& read, const Problem& problem) {
  // The priorities that are stated come before those that are filled in.
  const bool has_stated_priority =
      read.dispatches() &&
      std::ranges::count(stated.priorities(), problem.activity(read.priorities.front()).id) > 0;
  return stated.edges_size() + stated.start_rules_size() + stated.priorities_size() > 0 &&
         read.edges.empty() && read.rules.empty() && !has_stated_priority;
}

v1::Plan ToMessage(const Plan& plan, const Problem& problem) {
  v1::Plan message;
  if (plan.chooses()) {
    *message.mutable_choices() = ToMessage(plan.choices, problem);
    v1::StartRule& marker = *message.add_start_rules();
    marker.set_activity(problem.activity(plan.priorities.front()).id);
    marker.set_kind(v1::StartRule::KIND_CHOSEN);
  }
  for (size_t i = 0; i < plan.modes.size() && !plan.chooses(); ++i) {
    const Activity& activity = problem.activity(static_cast<int>(i));
    if (activity.modes.empty()) continue;
    (*message.mutable_modes())[activity.id] = activity.modes[plan.modes[i]].id;
  }
  for (const Edge& edge : plan.edges) {
    if (edge.predecessor == kOrigin) continue;
    v1::Edge& added = *message.add_edges();
    added.set_predecessor(problem.activity(edge.predecessor).id);
    added.set_successor(problem.activity(edge.successor).id);
    added.set_from_start(edge.end == End::kStart);
  }
  for (const StartRule& rule : plan.rules) {
    v1::StartRule& added = *message.add_start_rules();
    added.set_activity(problem.activity(rule.activity).id);
    if (rule.reference != kOrigin) added.set_reference(problem.activity(rule.reference).id);
    added.set_kind(std::ranges::find(kKinds, rule.kind, &KindPair::second)->first);
    added.set_delay(rule.delay);
    if (rule.calendar != kElapsed)
      added.set_calendar((*problem.data().calendars)[rule.calendar].id);
    if (rule.kind == StartRule::Kind::kKeepsLink) added.set_link_index(rule.link);
  }
  for (const int i : plan.priorities) message.add_priorities(problem.activity(i).id);
  for (const int i : plan.turns) message.add_turns(problem.activity(i).id);
  return message;
}

v1::Changeover ToMessage(const Changeover& changeover, const Problem& problem) {
  const auto name_of = [&](int family) {
    return family < 0 ? "" : problem.data().families[family];
  };
  v1::Changeover message;
  message.set_resource(problem.data().resources[changeover.resource].id);
  if (changeover.activity != kOrigin)
    message.set_activity(problem.activity(changeover.activity).id);
  message.set_from(name_of(changeover.from));
  message.set_to(name_of(changeover.to));
  message.set_start(changeover.span.start);
  message.set_end(changeover.span.end);
  message.set_time(changeover.time);
  return message;
}

}  // namespace ballast
