ballast_test(proof_test
  SOURCES conflict_test.cc oracle.cc plan_check_test.cc timetable_test.cc
  PRIVATE ballast_proof ballast_test_problems)
