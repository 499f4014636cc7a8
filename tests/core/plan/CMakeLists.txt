ballast_test(plan_test
  SOURCES follower_sets_test.cc order_test.cc start_rules_test.cc
  PRIVATE ballast_plan ballast_test_controllability)
