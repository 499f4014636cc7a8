ballast_test(plan_test
  SOURCES order_test.cc start_rules_test.cc
  PRIVATE ballast_plan ballast_test_controllability)
