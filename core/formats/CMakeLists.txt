find_package(nlohmann_json CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)

ballast_library(ballast_formats
  SOURCES any_file.cc
          benchmark/benchmark_file.cc benchmark/flexible_shop.cc benchmark/job_shop.cc
          benchmark/number_rows.cc benchmark/numbered_project.cc benchmark/numbered_shop.cc
          benchmark/patterson.cc benchmark/progen_max.cc benchmark/psplib.cc
          json/json_reader.cc json/json_scalar.cc json/problem_json.cc
          schedule/durations.cc schedule/problem_writer.cc schedule/summaries.cc
          schedule/working_week.cc
          sheet/cell_format.cc sheet/choices.cc sheet/columns.cc sheet/csv.cc sheet/grid.cc
          sheet/header_rows.cc sheet/open_table.cc sheet/percentiles.cc sheet/roles.cc
          sheet/spread.cc sheet/table_cells.cc sheet/table_findings.cc sheet/workbook.cc
          table/constraints.cc table/link_cell.cc table/link_columns.cc table/outline.cc
          table/row_groups.cc table/row_kinds.cc table/row_times.cc table/table_activities.cc
          table/table_links.cc table/table_resources.cc table/task_table.cc table/time_style.cc
          table/totals.cc
          table/judge/judge.cc table/judge/judge_links.cc table/judge/judge_rest.cc
          table/judge/judge_shop.cc table/judge/judge_times.cc
          table/settings/changeovers.cc table/settings/settings.cc
          table/settings/table_availability.cc table/settings/table_calendars.cc
          table/settings/title_block.cc
          text/dates.cc text/encoding.cc text/numbers.cc text/words.cc
          uncertainty/name_index.cc uncertainty/parts.cc uncertainty/selector.cc
          uncertainty/side_files.cc uncertainty/side_table.cc
  PUBLIC ballast_dates ballast_findings absl::flat_hash_map
  PRIVATE ballast_temporal absl::str_format nlohmann_json::nlohmann_json PkgConfig::ballast_icu
          PkgConfig::ballast_xlsx pugixml::pugixml)
