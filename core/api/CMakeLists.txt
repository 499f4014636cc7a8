# Checking and converting requests needs no engine, so it can be built and fuzzed alone.
ballast_library(ballast_requests
  SOURCES calendar_set.cc order_check.cc problem_ids.cc shop_check.cc
          distribution_conversion.cc family_check.cc field_path.cc findings.cc foresight.cc
          link_warnings.cc options_conversion.cc plan_conversion.cc problem_check.cc
          problem_conversion.cc problem_input.cc unknown_fields.cc
  PUBLIC ballast_formats ballast_model ballast_planning absl::flat_hash_map
  PRIVATE ballast_dates ballast_history ballast_plan)

ballast_library(ballast_api
  SOURCES consultation.cc core.cc memory_limit.cc progress_relay.cc result_conversion.cc
          support_check.cc task.cc
  PUBLIC ballast_requests
  PRIVATE ballast_live ballast_wording ballast_replan ballast_solver absl::str_format)
