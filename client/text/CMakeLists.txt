# What the command prints: summaries for a terminal, and JSON.
ballast_library(ballast_text
  SOURCES comparison_summary.cc flags.cc json_writer.cc next_steps.cc text_page.cc text_summary.cc
  PUBLIC ballast_report
  PRIVATE absl::str_format)
