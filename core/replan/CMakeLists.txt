ballast_library(ballast_replan
  SOURCES history.cc replan.cc residual.cc translation.cc waivers.cc
  PUBLIC ballast_solver
  PRIVATE ballast_plan ballast_proof absl::str_format absl::strings)
