ballast_test(api_test
  SOURCES additions_test.cc availability_test.cc choices_test.cc explanation_test.cc
          replanning_test.cc task_test.cc validation_test.cc
  PRIVATE ballast_api ballast_test_factory)
