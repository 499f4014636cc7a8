ballast_test(search_test
  SOURCES search_parts_test.cc
  PRIVATE ballast_search ballast_test_problems)
