ballast_library(ballast_wording
  SOURCES infeasibility.cc times.cc wording.cc
  PUBLIC ballast_temporal absl::strings
  PRIVATE absl::str_format absl::time)
