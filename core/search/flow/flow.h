#pragma once

#include <span>
#include <vector>

#include "core/model/problem.h"
#include "core/temporal/edge.h"

namespace ballast {

// Units of a resource that one activity passes to another when it releases them.
struct Handover {
  int from;  // kOrigin for units that nobody has held yet.
  int to;
  int resource;
  int units;

  friend bool operator==(const Handover&, const Handover&) = default;
};

// Where every activity gets every unit that it holds. A flow is a partial-order schedule together
// with the proof that it overloads nothing. The handovers to one activity are adjacent, and come
// before any from it.
using Flow = std::vector<Handover>;

// The orderings that `flow` needs, each once.
void EdgesOf(const Problem& problem, const Flow& flow, std::vector<Edge>& edges);

// As `Plan::turns`: the activities in the order in which `flow` serves them, if any capacity
// varies.
std::vector<int> TurnsOf(const Problem& problem, const Flow& flow);

// `flow` without the activities marked in `freed`: what they took goes straight to those that they
// passed it to.
void Bypass(const Flow& flow, std::span<const char> freed, Flow& rest);

}  // namespace ballast
