ballast_library(ballast_conflict
  SOURCES explanation.cc mode_conflicts.cc mode_search.cc proof_view.cc prover.cc reduction.cc
          remedies.cc
  PUBLIC ballast_exact
  PRIVATE ballast_check ballast_plan ballast_wording absl::str_format)
