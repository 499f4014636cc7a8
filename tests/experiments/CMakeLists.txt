ballast_program(paper_experiments
  SOURCES benchmark_sets.cc job_shop_experiments.cc main.cc project_experiments.cc
  PRIVATE ballast_api ballast_paper ballast_risk ballast_solver ballast_test_problems)
