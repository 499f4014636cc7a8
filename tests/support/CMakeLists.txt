ballast_library(ballast_test_problems
  SOURCES problem_builder.cc random_shops.cc real_work.cc
  PUBLIC ballast_model)

ballast_library(ballast_test_simulation
  SOURCES plain_dispatcher.cc random_plans.cc scalar_simulator.cc
  PUBLIC ballast_risk ballast_test_problems)

ballast_library(ballast_test_controllability
  SOURCES controllability.cc
  PUBLIC ballast_plan ballast_test_problems)

ballast_library(ballast_test_timetables
  SOURCES tight_problems.cc timetable_oracle.cc
  PUBLIC ballast_test_problems)

ballast_library(ballast_test_factory
  SOURCES factory_problem.cc
  PUBLIC ballast_messages absl::strings)
