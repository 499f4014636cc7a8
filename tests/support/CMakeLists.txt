ballast_library(ballast_test_problems
  SOURCES problem_builder.cc
  PUBLIC ballast_model)

ballast_library(ballast_test_simulation
  SOURCES random_plans.cc scalar_simulator.cc
  PUBLIC ballast_risk ballast_test_problems)

ballast_library(ballast_test_controllability
  SOURCES controllability.cc
  PUBLIC ballast_plan ballast_test_problems)
