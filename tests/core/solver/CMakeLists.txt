ballast_test(solver_test
  SOURCES solver_test.cc
  PRIVATE ballast_solver ballast_test_controllability)
