ballast_library(ballast_model
  SOURCES distribution.cc distribution_shapes.cc problem.cc
  PUBLIC ballast_base)
