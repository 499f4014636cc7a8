ballast_library(ballast_explain
  SOURCES rule_reasons.cc usage.cc
  PUBLIC ballast_history ballast_plan
  PRIVATE ballast_temporal)
