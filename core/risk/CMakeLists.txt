ballast_library(ballast_moment_bounds
  SOURCES gnla.cc moments.cc sla.cc sum_max_network.cc
  PUBLIC ballast_plan)

find_package(hwy CONFIG REQUIRED)

ballast_library(ballast_risk
  SOURCES
    any_correlation.cc assessment.cc certificate.cc chernoff.cc confidence.cc criticality.cc
    drivers.cc effort.cc execution_kernel.cc forecast.cc lower_bound.cc marginal.cc quantile.cc
    relaxation.cc rounding.cc rule_program.cc sampler.cc sampling_kernels.cc scenarios.cc
    simulator.cc
  PUBLIC ballast_plan
  PRIVATE ballast_moment_bounds hwy::hwy hwy::hwy_contrib absl::str_format)
# Fusing a multiply and an add would make a seed give other scenarios on other processors.
target_compile_options(ballast_risk PRIVATE -ffp-contract=off)
# The kernels keep vectors in arrays, which needs their width to be known when compiling.
target_compile_definitions(ballast_risk PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
