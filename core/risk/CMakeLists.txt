ballast_library(ballast_moment_bounds
  SOURCES bounds/gnla.cc bounds/moments.cc bounds/sla.cc bounds/sum_max_network.cc
  PUBLIC ballast_plan)

find_package(hwy CONFIG REQUIRED)

ballast_library(ballast_risk
  SOURCES
    assess.cc best_modes.cc effort.cc lower_bound.cc relaxation.cc rounding.cc
    bounds/any_correlation.cc bounds/chernoff.cc bounds/proven_bounds.cc
    sampling/event_effects.cc sampling/event_rows.cc sampling/marginal.cc
    sampling/pooled_events.cc sampling/sampler.cc sampling/sampling_kernels.cc
    sampling/scenarios.cc sampling/score_mixes.cc
    simulation/dispatch_table.cc simulation/dispatched_block.cc simulation/execution_kernel.cc
    simulation/period_table.cc simulation/rule_program.cc simulation/simulator.cc
    statistics/certificate.cc statistics/confidence.cc statistics/criticality.cc
    statistics/drivers.cc statistics/forecast.cc statistics/quantile.cc
    statistics/realised_rules.cc
  PUBLIC ballast_plan ballast_threads
  PRIVATE ballast_moment_bounds hwy::hwy hwy::hwy_contrib absl::str_format absl::strings)
# Highway includes each of these once for each instruction set.
set_source_files_properties(sampling/sampling_kernels.cc simulation/execution_kernel.cc
  statistics/quantile.cc PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# The kernels keep vectors in arrays, which needs their width to be known when compiling.
target_compile_definitions(ballast_risk PUBLIC
  "HWY_DISABLED_TARGETS=(HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")
