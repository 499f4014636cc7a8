find_package(Boost REQUIRED)

ballast_library(ballast_proof
  SOURCES
    difference_network.cc edge_check.cc feasibility.cc order_solver.cc overload_finder.cc
    peak_demand.cc prover.cc reduction.cc remedies.cc rule_check.cc rule_guarantees.cc subproblem.cc
    timetable_search.cc wording.cc work_bound.cc
  PUBLIC ballast_model ballast_plan
  PRIVATE ballast_temporal absl::flat_hash_map absl::str_format absl::strings Boost::headers)
