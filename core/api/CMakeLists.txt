ballast_library(ballast_api
  SOURCES distribution_conversion.cc findings.cc options_conversion.cc plan_conversion.cc
          problem_check.cc problem_conversion.cc problem_input.cc progress_relay.cc
          result_conversion.cc task.cc
  PUBLIC ballast_formats ballast_model
  PRIVATE ballast_replan $<TARGET_NAME_IF_EXISTS:ballast_solver>)
