find_package(pugixml CONFIG REQUIRED)

ballast_library(ballast_planning
  SOURCES added_links.cc assignments.cc calendar_shelf.cc date_check.cc forward_pass.cc levelling.cc
          loops.cc planning_file.cc record.cc timekeeper.cc work_left.cc work_pattern.cc xml_file.cc
          msproject/mspdi_calendar.cc msproject/mspdi_export.cc msproject/mspdi_reader.cc
          msproject/mspdi_task.cc
          p6/p6_export.cc p6/p6_labels.cc p6/p6_projects.cc p6/p6_reader.cc p6/pmxml_file.cc
          p6/xer_file.cc
  PUBLIC ballast_formats
  PRIVATE ballast_temporal absl::flat_hash_map absl::str_format absl::time pugixml::pugixml)
