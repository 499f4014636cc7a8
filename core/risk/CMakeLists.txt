ballast_library(ballast_moment_bounds
  SOURCES gnla.cc moments.cc sla.cc sum_max_network.cc
  PUBLIC ballast_plan)
