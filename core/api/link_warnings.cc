#include "core/api/link_warnings.h"

#include <utility>
#include <vector>

#include "core/api/id_index.h"
#include "core/findings/errors.h"
#include "core/temporal/components.h"
#include "proto/accessors.h"

namespace ballast {

void WarnOfLinks(const v1::Problem& problem, Findings& findings) {
  const IdIndex activities(problem.activities());
  std::vector<int> links;
  std::vector<std::pair<int, int>> arcs;
  for (int k = 0; k < problem.links_size(); ++k) {
    const v1::Link& link = problem.links(k);
    // A link of an activity to itself has a warning of its own.
    if (LeavesStart(link) || !EntersStart(link) || link.min_lag() < 0 ||
        link.predecessor() == link.successor()) {
      continue;
    }
    links.push_back(k);
    arcs.emplace_back(activities[link.predecessor()], activities[link.successor()]);
  }

  const Components loops = FindComponents(problem.activities_size(), arcs);
  for (size_t k = 0; k < arcs.size(); ++k) {
    const auto [from, to] = arcs[k];
    const v1::Activity& first = problem.activities(from);
    const v1::Activity& second = problem.activities(to);
    const auto warn = [&](const char* remark) {
      findings.Warning(Element("links", links[k]), v1::Finding::CODE_INCONSISTENT,
                       absl::StrCat(Quoted(second.id()), " follows ", Quoted(first.id()), remark));
    };
    // Every loop has a link that leads back up the list, and that is the likeliest slip.
    if (loops.of[from] == loops.of[to] && to < from) {
      warn(", but other links put it before: they form a loop");
    } else if (second.has_actual_start() && !first.has_actual_finish()) {
      warn(" and has started, but that one has no actual finish");
    }
  }
}

}  // namespace ballast
