ballast_library(ballast_solver
  SOURCES solver.cc
  PUBLIC ballast_paper ballast_search)
