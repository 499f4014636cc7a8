ballast_library(ballast_paper
  SOURCES chaining.cc decoder.cc local_search.cc order_scorer.cc ordering_generation.cc
          paper_search.cc precedence.cc start_windows.cc
  PUBLIC ballast_moment_bounds ballast_plan
  PRIVATE ballast_exact)
