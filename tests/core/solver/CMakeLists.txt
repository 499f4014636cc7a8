ballast_test(solver_test
  SOURCES dispatching_test.cc ending_test.cc limits_test.cc plain_rule_test.cc pruning_test.cc
          quality_test.cc real_work_test.cc solver_test.cc
  PRIVATE ballast_solver ballast_test_controllability)
