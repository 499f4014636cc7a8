#include "core/api/foresight.h"

#include <map>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/findings/errors.h"
#include "core/temporal/components.h"
#include "proto/accessors.h"

namespace ballast {

void Foresee(ProblemFile& file) {
  std::map<std::string_view, int> nodes;
  const auto node = [&](const std::string& id) {
    return nodes.emplace(id, static_cast<int>(nodes.size())).first->second;
  };
  std::vector<std::pair<int, int>> arcs;
  for (const v1::Link& link : file.problem.links()) {
    const int from = node(link.predecessor());
    arcs.emplace_back(from, node(link.successor()));
  }
  const Components cycles = FindComponents(static_cast<int>(nodes.size()), arcs);

  std::vector<const v1::Link*> unmarked;
  for (int k = 0; k < file.problem.links_size(); ++k) {
    v1::Link& link = *file.problem.mutable_links(k);
    if (link.foreseen() || (EntersStart(link) && link.min_lag() >= 0)) continue;
    link.set_foreseen(cycles.of[arcs[k].first] != cycles.of[arcs[k].second]);
    if (!link.foreseen()) unmarked.push_back(&link);
  }
  if (unmarked.empty()) return;
  file.findings.Warn(
      kLeftOut, "a link in a cycle of links cannot be foreseen, so it can still be missed: ",
      Quoted(unmarked.front()->predecessor()), " to ", Quoted(unmarked.front()->successor()),
      unmarked.size() > 1 ? absl::StrCat(", and ", unmarked.size() - 1, " more") : "");
}

}  // namespace ballast
