ballast_library(ballast_solver
  SOURCES best_attempt.cc memory.cc pruning.cc solver.cc
  PUBLIC ballast_paper ballast_search
  PRIVATE ballast_check ballast_conflict ballast_wording)
