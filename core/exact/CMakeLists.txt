ballast_library(ballast_exact
  SOURCES difference_network.cc order_solver.cc overload_finder.cc packing.cc subproblem.cc
          tick_model.cc timetable_search.cc work_bound.cc
  PUBLIC ballast_temporal
  PRIVATE absl::flat_hash_map)
