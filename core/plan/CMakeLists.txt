ballast_library(ballast_plan
  SOURCES plan.cc
  PUBLIC ballast_model)
