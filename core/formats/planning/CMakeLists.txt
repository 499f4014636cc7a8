find_package(pugixml CONFIG REQUIRED)

ballast_library(ballast_planning
  SOURCES added_links.cc calendar_shelf.cc date_check.cc forward_pass.cc levelling.cc network.cc
          planning_file.cc problem_writer.cc record.cc source_text.cc timekeeper.cc
          work_pattern.cc
          mspdi/mspdi_calendar.cc mspdi/mspdi_export.cc mspdi/mspdi_file.cc mspdi/mspdi_reader.cc
          mspdi/mspdi_task.cc
          uncertainty/selector.cc uncertainty/side_files.cc uncertainty/side_table.cc
          uncertainty/spread.cc
          xer/xer_calendar.cc xer/xer_export.cc xer/xer_file.cc xer/xer_labels.cc xer/xer_reader.cc
  PUBLIC ballast_formats
  PRIVATE ballast_dates ballast_temporal absl::str_format absl::time pugixml::pugixml)
