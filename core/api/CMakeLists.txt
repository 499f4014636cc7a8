# Checking and converting requests needs no engine, so it can be built and fuzzed alone.
ballast_library(ballast_requests
  SOURCES calendar_set.cc order_check.cc problem_ids.cc shop_check.cc
          distribution_conversion.cc family_check.cc
          link_warnings.cc options_conversion.cc outages.cc plan_conversion.cc problem_check.cc
          problem_conversion.cc validation.cc unknown_fields.cc
  PUBLIC ballast_findings ballast_model absl::flat_hash_map
  PRIVATE ballast_dates ballast_history ballast_plan)

ballast_library(ballast_api
  SOURCES baseline.cc brief.cc consultation.cc core.cc explanation.cc import.cc instructions.cc
          levelling_study.cc memory_limit.cc progress_relay.cc reporting.cc
          result_conversion.cc shop_state.cc support_check.cc task.cc
  PUBLIC ballast_planning ballast_requests
  PRIVATE ballast_explain ballast_live ballast_replan ballast_report ballast_solver ballast_wording
          absl::str_format)
