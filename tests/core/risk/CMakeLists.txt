ballast_test(moment_bounds_test
  SOURCES moment_bounds_test.cc
  PRIVATE ballast_moment_bounds ballast_test_problems)
