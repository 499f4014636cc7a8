ballast_test(planning_test
  SOURCES export_test.cc levelling_test.cc mspdi_test.cc pmxml_test.cc side_files_test.cc xer_test.cc
  PRIVATE ballast_api ballast_dates)
