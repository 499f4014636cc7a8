ballast_library(ballast_findings
  SOURCES errors.cc field_path.cc findings.cc phrase.cc
  PUBLIC ballast_base ballast_messages absl::statusor absl::strings
  PRIVATE absl::str_format)
