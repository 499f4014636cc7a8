ballast_library(ballast_dates
  SOURCES calendar_conversion.cc clock.cc
  PUBLIC ballast_messages ballast_model absl::statusor absl::time
  PRIVATE absl::strings)
