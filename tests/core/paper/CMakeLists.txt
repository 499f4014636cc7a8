ballast_test(paper_test
  SOURCES paper_parts_test.cc paper_search_test.cc
  PRIVATE ballast_paper ballast_proof ballast_test_problems)
