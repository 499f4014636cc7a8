ballast_library(ballast_plan
  SOURCES cover.cc cover_fitter.cc lead_graph.cc order.cc plan.cc start_rules.cc
  PUBLIC ballast_temporal)
