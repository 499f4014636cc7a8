ballast_test(properties_test
  SOURCES caller_plans.cc properties_test.cc ../../fuzz/small_request.cc
  PRIVATE ballast_api)
