ballast_library(ballast_replan
  SOURCES history.cc replan.cc residual.cc translation.cc waivers.cc
  PUBLIC ballast_plan
  PRIVATE $<TARGET_NAME_IF_EXISTS:ballast_solver> ballast_proof absl::str_format absl::strings)
