ballast_library(ballast_plan
  SOURCES cover.cc cover_fitter.cc dated_waits.cc lead_graph.cc order.cc plan.cc start_rules.cc
          timetable.cc working_time.cc
          dispatch/deadlock.cc dispatch/floor.cc
          dispatch/dispatcher.cc dispatch/dispatcher_choices.cc dispatch/dispatcher_load.cc
          dispatch/dispatcher_shifts.cc
  PUBLIC ballast_temporal)

# In one unit, the dispatcher's parts can be inlined into each other.
set_target_properties(ballast_plan PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
