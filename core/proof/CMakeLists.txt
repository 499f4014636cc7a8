ballast_library(ballast_proof
  SOURCES
    difference_network.cc feasibility.cc order_solver.cc overload_finder.cc prover.cc reduction.cc
    remedies.cc subproblem.cc timetable_search.cc wording.cc work_bound.cc
  PUBLIC ballast_model ballast_plan
  PRIVATE absl::flat_hash_map absl::str_format absl::strings)
