#pragma once

#include <optional>
#include <span>

#include "core/base/deadline.h"
#include "core/model/problem.h"
#include "core/plan/search.h"
#include "core/search/tuning.h"

namespace ballast {

// Ballast's own search. It brings the lag risk down to its target and then minimises the simulated
// objective, or proves that there is no plan. docs/search.md describes it.
//
// The problem has no plain conflict. No plan has a makespan below `goal`.
SearchResult Search(const Problem& problem, const SearchSettings& settings, double goal,
                    const Deadline& deadline, const SearchListener& listener,
                    const Tuning& tuning = {});

// As `SearchResult::plain_rule`, with no search. The problem's modes keep its budgets.
std::optional<PlainRule> FiguresOfBestRule(const Problem& problem, const SearchSettings& settings,
                                           const Deadline& deadline);

// The plan that executes `edges`, which pass `CheckEdges`. Its rules hold activities back about as
// far as the lag-risk target needs. Nothing if the edges and links order milestones in a circle.
std::optional<Plan> PlanForEdges(const Problem& problem, std::span<const Edge> edges,
                                 const SearchSettings& settings, const Deadline& deadline);

}  // namespace ballast
