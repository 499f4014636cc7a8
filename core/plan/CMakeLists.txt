ballast_library(ballast_plan
  SOURCES cover.cc cover_fitter.cc dated_waits.cc dispatch.cc lead_graph.cc order.cc plan.cc
          start_rules.cc working_time.cc
  PUBLIC ballast_temporal)
