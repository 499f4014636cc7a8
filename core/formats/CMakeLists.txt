find_package(Boost REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)

ballast_library(ballast_formats
  SOURCES errors.cc job_shop.cc json_reader.cc json_scalar.cc number_rows.cc numbered_project.cc
          patterson.cc problem_file.cc progen_max.cc psplib.cc text.cc
          table/columns.cc table/csv.cc table/link_cell.cc table/number_style.cc table/row_times.cc
          table/table_resources.cc table/task_table.cc
  PUBLIC ballast_messages absl::statusor absl::strings
  PRIVATE absl::str_format Boost::headers nlohmann_json::nlohmann_json)
