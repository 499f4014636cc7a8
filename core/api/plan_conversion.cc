#include "core/api/plan_conversion.h"

#include <algorithm>
#include <array>

#include "core/api/id_index.h"
#include "core/formats/errors.h"

namespace ballast {
namespace {

// A derived delay can span a path of many activities.
constexpr double kLargestDelay = 1e6 * kLargestTime;

// A plan may have this many edges, and as many rules, for each link that a problem may have.
constexpr int64_t kPartsPerLink = 10;

using KindPair = std::pair<v1::StartRule::Kind, StartRule::Kind>;
constexpr std::array<KindPair, 3> kKinds = {{
    {v1::StartRule::KIND_AFTER_START, StartRule::Kind::kAfterStart},
    {v1::StartRule::KIND_AFTER_FINISH, StartRule::Kind::kAfterFinish},
    {v1::StartRule::KIND_WAIT_FOR_FINISH, StartRule::Kind::kWaitForFinish},
}};

struct PlanReader {
  std::optional<int> Find(const std::string& id, const std::string& path, const char* name) const {
    const std::optional<int> position = activities.Find(id);
    if (!position && unknown_ids == UnknownIds::kRefuse) {
      findings.Error(path + name,
                     id.empty() ? "is required" : "there is no activity " + Quoted(id));
    }
    return position;
  }

  std::optional<Edge> Read(const v1::Edge& edge, const std::string& path) const {
    const std::optional<int> predecessor = Find(edge.predecessor(), path, ".predecessor");
    const std::optional<int> successor = Find(edge.successor(), path, ".successor");
    if (!predecessor || !successor) return std::nullopt;
    return Edge{*predecessor, *successor};
  }

  std::optional<StartRule> Read(const v1::StartRule& rule, const std::string& path) const {
    const auto* kind = std::ranges::find(kKinds, rule.kind(), &KindPair::first);
    if (kind == kKinds.end()) {
      findings.Error(path + ".kind", "must be AFTER_START, AFTER_FINISH or WAIT_FOR_FINISH");
      return std::nullopt;
    }
    findings.CheckRange(path + ".delay", rule.delay(), 0, kLargestDelay);
    const bool is_dated = rule.reference().empty() && kind->second == StartRule::Kind::kAfterStart;
    const std::optional<int> activity = Find(rule.activity(), path, ".activity");
    const std::optional<int> reference =
        is_dated ? kOrigin : Find(rule.reference(), path, ".reference");
    if (!activity || !reference) return std::nullopt;
    return StartRule{*activity, *reference, kind->second, rule.delay()};
  }

  const IdIndex activities;
  const UnknownIds unknown_ids;
  Findings& findings;
};

}  // namespace

Plan ToPlan(const v1::Plan& stated, const v1::Problem& problem, UnknownIds unknown_ids,
            const Limits& limits, const std::string& field, Findings& findings) {
  Plan plan;
  if (const int64_t limit = kPartsPerLink * limits.max_links;
      std::max(stated.edges_size(), stated.start_rules_size()) > limit) {
    findings.Error(field, absl::StrCat("the limit is ", limit, " edges and as many start rules"));
    return plan;
  }
  const PlanReader reader{IdIndex(problem.activities()), unknown_ids, findings};
  for (int i = 0; i < stated.edges_size() && !findings.is_full(); ++i) {
    if (const auto edge = reader.Read(stated.edges(i), Element(field + ".edges", i))) {
      plan.edges.push_back(*edge);
    }
  }
  for (int i = 0; i < stated.start_rules_size() && !findings.is_full(); ++i) {
    if (const auto rule = reader.Read(stated.start_rules(i), Element(field + ".start_rules", i))) {
      plan.rules.push_back(*rule);
    }
  }
  return plan;
}

v1::Plan ToMessage(const Plan& plan, const Problem& problem) {
  v1::Plan message;
  for (const Edge& edge : plan.edges) {
    v1::Edge& added = *message.add_edges();
    added.set_predecessor(problem.activity(edge.predecessor).id);
    added.set_successor(problem.activity(edge.successor).id);
  }
  for (const StartRule& rule : plan.rules) {
    v1::StartRule& added = *message.add_start_rules();
    added.set_activity(problem.activity(rule.activity).id);
    if (rule.reference != kOrigin) added.set_reference(problem.activity(rule.reference).id);
    added.set_kind(std::ranges::find(kKinds, rule.kind, &KindPair::second)->first);
    added.set_delay(rule.delay);
  }
  return message;
}

}  // namespace ballast
