ballast_library(ballast_live
  SOURCES advice.cc deviations.cc live_plan.cc occupancy.cc outlook.cc
  PUBLIC ballast_replan
  PRIVATE ballast_check ballast_wording absl::strings)
