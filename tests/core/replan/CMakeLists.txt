ballast_test(replan_test
  SOURCES calendars_test.cc doubt_test.cc late_clock_test.cc overrun_test.cc plan_feed_test.cc
          replan_test.cc residual_test.cc shop_test.cc
  PRIVATE ballast_api ballast_test_problems)
