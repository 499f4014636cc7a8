ballast_test(moment_bounds_test
  SOURCES moment_bounds_test.cc
  PRIVATE ballast_moment_bounds ballast_test_problems)

find_package(hwy CONFIG REQUIRED)

ballast_test(risk_test
  SOURCES assess_test.cc bounds_test.cc criticality_test.cc dispatch_test.cc lower_bound_test.cc
    quantile_test.cc scenarios_test.cc simulator_test.cc working_time_test.cc
  PRIVATE ballast_moment_bounds ballast_test_simulation hwy::hwy)
