ballast_test(properties_test
  SOURCES caller_plans.cc executor_test.cc properties_test.cc random_plant.cc slow_executor.cc
          ../../fuzz/small_request.cc
  PRIVATE ballast_api)
