ballast_test(search_test
  SOURCES flow_sweeper_test.cc large_problems_test.cc schedule_test.cc search_parts_test.cc stages_test.cc
  PRIVATE ballast_search ballast_test_timetables)
