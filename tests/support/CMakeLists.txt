ballast_library(ballast_test_problems
  SOURCES problem_builder.cc
  PUBLIC ballast_model)
