find_package(hwy CONFIG REQUIRED)

ballast_program(kernel_benchmarks
  SOURCES kernel_benchmarks.cc
  PRIVATE ballast_test_simulation benchmark::benchmark hwy::hwy)

ballast_program(dispatch_benchmarks
  SOURCES dispatch_benchmarks.cc
  PRIVATE ballast_test_simulation absl::str_format benchmark::benchmark)

find_package(CLI11 CONFIG REQUIRED)
ballast_program(ablation
  SOURCES ablation.cc
  PRIVATE ballast_formats ballast_requests ballast_solver absl::str_format CLI11::CLI11)

ballast_program(work_benchmark
  SOURCES work_benchmark.cc
  PRIVATE ballast_solver ballast_test_simulation absl::str_format CLI11::CLI11)

ballast_program(call_benchmarks
  SOURCES call_benchmarks.cc
  PRIVATE ballast_api absl::strings benchmark::benchmark)

ballast_program(replan_benchmark
  SOURCES replan_benchmark.cc
  PRIVATE ballast_api ballast_test_factory absl::str_format CLI11::CLI11)

# Keeps the quality benchmark in step with the command line and the result's JSON.
add_test(NAME quality_benchmark_runs
  COMMAND /usr/bin/python3 -B -m quality --shops 1 --time-limit 0.3
    --ballast $<TARGET_FILE:ballast> --out ${CMAKE_CURRENT_BINARY_DIR}/quality
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(quality_benchmark_runs PROPERTIES
  PASS_REGULAR_EXPRESSION "auto \\| 1 \\| 0.3 s \\| 1 \\| 0 \\| 1 \\|" TIMEOUT 60)
