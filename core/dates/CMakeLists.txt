ballast_library(ballast_dates
  SOURCES calendar_conversion.cc clock.cc
  PUBLIC ballast_messages ballast_model absl::function_ref absl::statusor absl::time
  PRIVATE absl::strings)
