ballast_test(check_test
  SOURCES features_test.cc large_plan_test.cc plan_check_test.cc
  PRIVATE ballast_check ballast_test_timetables)
