ballast_library(ballast_api
  SOURCES distribution_conversion.cc findings.cc problem_check.cc problem_conversion.cc
          problem_input.cc
  PUBLIC ballast_formats ballast_model)
