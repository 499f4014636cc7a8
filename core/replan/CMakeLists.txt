# Checking a request needs these, and no engine.
ballast_library(ballast_history
  SOURCES history.cc overruns.cc setups.cc situation.cc
  PUBLIC ballast_model ballast_plan
  PRIVATE ballast_temporal ballast_wording absl::str_format absl::strings)

ballast_library(ballast_replan
  SOURCES freeze.cc luck.cc origin.cc plan_feed.cc replan.cc residual.cc residual_calendars.cc
          residual_resources.cc translation.cc waivers.cc
  PUBLIC ballast_history ballast_solver
  PRIVATE ballast_plan ballast_check ballast_conflict ballast_risk ballast_wording absl::strings)
