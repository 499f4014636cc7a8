ballast_test(model_test
  SOURCES distribution_test.cc model_test.cc
  PRIVATE ballast_model ballast_test_problems)
