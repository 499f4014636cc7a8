ballast_test(distribution_test
  SOURCES distribution_test.cc
  PRIVATE ballast_model)
