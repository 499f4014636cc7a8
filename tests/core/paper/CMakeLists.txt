ballast_test(paper_test
  SOURCES paper_parts_test.cc paper_search_test.cc
  PRIVATE ballast_paper ballast_check ballast_conflict ballast_test_problems)
