#pragma once

#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/base/deadline.h"
#include "core/base/random.h"
#include "core/model/problem.h"
#include "core/paper/decoder.h"
#include "core/paper/order_scorer.h"
#include "core/paper/paper_search.h"
#include "core/paper/precedence.h"
#include "core/temporal/edge.h"

// Ordering generation (section 6.1) settles the order of some pairs before the search begins.

namespace ballast::paper {

// The Pairs-Selection heuristic: activities that no path of lags joins and that together
// overload a resource. Stops at a million pairs, or when the deadline passes.
std::vector<Edge> SelectPairs(const Problem& problem, const Deadline& deadline);

// Decodes, chains and scores a list. Nothing if it gives no plan.
using ListScorer = std::function<std::optional<Fitness>(Decoder&, const ActivityList&, Random&)>;

// Tries each of `pairs` both ways round on the same sample of lists, and returns the orders that
// win more than the index parameter's share, the clearest first. A tie is half a win. Pairs that
// are not done by the deadline stay open.
std::vector<Edge> GenerateOrders(const Problem& problem, const Precedence& precedence,
                                 std::span<const Edge> pairs, const PaperSettings& settings,
                                 const ListScorer& score, Random& random, const Deadline& deadline);

}  // namespace ballast::paper
