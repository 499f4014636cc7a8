find_package(nlohmann_json CONFIG REQUIRED)

ballast_library(ballast_formats
  SOURCES json_reader.cc json_scalar.cc problem_file.cc
          problem_json.cc
          schedule/durations.cc schedule/problem_writer.cc schedule/summaries.cc
          text/dates.cc text/encoding.cc text/numbers.cc text/words.cc
          benchmark/benchmark_file.cc benchmark/flexible_shop.cc benchmark/job_shop.cc
          benchmark/number_rows.cc benchmark/numbered_project.cc benchmark/numbered_shop.cc
          benchmark/patterson.cc benchmark/progen_max.cc benchmark/psplib.cc
          table/columns.cc table/csv.cc table/doubts.cc table/link_cell.cc table/link_columns.cc
          table/outline.cc table/roles.cc table/row_groups.cc
          table/row_kinds.cc table/row_times.cc table/rows.cc table/serial_dates.cc
          table/stated_duration.cc table/table_activities.cc table/table_findings.cc
          table/table_links.cc table/table_resources.cc table/task_table.cc table/time_style.cc
          table/judge/judge.cc table/judge/judge_links.cc table/judge/judge_shop.cc
          table/judge/judge_times.cc table/judge/table_cells.cc
          table/settings/changeovers.cc table/settings/settings.cc
          table/settings/table_availability.cc table/settings/table_calendars.cc
          table/settings/working_week.cc
  PUBLIC ballast_dates ballast_findings
  PRIVATE ballast_temporal absl::flat_hash_map absl::str_format PkgConfig::ballast_icu
          PkgConfig::ballast_xlsx nlohmann_json::nlohmann_json)
