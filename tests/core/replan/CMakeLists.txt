ballast_test(replan_test SOURCES replan_test.cc PRIVATE ballast_api)
