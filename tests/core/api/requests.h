#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <string>
#include <vector>

#include "ballast/core.h"
#include "core/api/task.h"
#include "core/formats/json/json_reader.h"

// Runs requests that are written as JSON.

namespace ballast {

template <typename Message>
Message Parsed(const std::string& json) {
  Message message;
  EXPECT_EQ(ReadJson(json, message), absl::OkStatus());
  return message;
}

// `json`, with a seed and a short search.
inline v1::SolveOptions QuickOptions(const std::string& json = "{}") {
  auto options = Parsed<v1::SolveOptions>(R"({"seed": 1, "iterations": 300})");
  options.MergeFrom(Parsed<v1::SolveOptions>(json));
  return options;
}

inline v1::Result Solved(const std::string& problem, const std::string& options = "{}") {
  return Solve(Parsed<v1::Problem>(problem), QuickOptions(options)).value();
}

inline v1::ConsultPlanResponse Consulted(const v1::Problem& problem, const v1::Plan& plan) {
  v1::ConsultPlanRequest request;
  *request.mutable_problem() = problem;
  *request.mutable_plan() = plan;
  return ConsultPlan(request).value();
}

inline v1::ConsultPlanResponse Consulted(const std::string& problem, const std::string& plan) {
  return Consulted(Parsed<v1::Problem>(problem), Parsed<v1::Plan>(plan));
}

inline v1::Result Evaluated(const std::string& problem, const v1::Plan& plan) {
  return EvaluatePlan(Parsed<v1::Problem>(problem), plan, QuickOptions()).value();
}

inline v1::Result Evaluated(const std::string& problem, const std::string& plan) {
  return Evaluated(problem, Parsed<v1::Plan>(plan));
}

// Each edge as "a < b".
inline std::vector<std::string> EdgesOf(const v1::Result& result) {
  std::vector<std::string> edges;
  for (const v1::Edge& edge : result.plan().edges()) {
    edges.push_back(edge.predecessor() + " < " + edge.successor());
  }
  std::ranges::sort(edges);
  return edges;
}

}  // namespace ballast
