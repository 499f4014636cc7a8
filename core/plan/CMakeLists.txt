ballast_library(ballast_plan
  SOURCES cover.cc lead_graph.cc order.cc plan.cc start_rules.cc
  PUBLIC ballast_temporal)
