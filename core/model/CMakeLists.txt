ballast_library(ballast_model
  SOURCES problem.cc
  PUBLIC ballast_base)
