ballast_library(ballast_check
  SOURCES edge_check.cc obstruction.cc peak_demand.cc rehearsal.cc rule_check.cc rule_guarantees.cc
          start_order.cc unit_flow.cc
  PUBLIC ballast_plan
  PRIVATE ballast_wording absl::strings)
