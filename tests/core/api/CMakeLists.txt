ballast_test(api_test SOURCES task_test.cc validation_test.cc PRIVATE ballast_api)
