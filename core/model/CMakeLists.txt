ballast_library(ballast_model
  SOURCES availability.cc calendar.cc changeovers.cc distribution.cc distribution_shapes.cc model.cc
          problem.cc timing.cc
  PUBLIC ballast_base)
