find_package(hwy CONFIG REQUIRED)

ballast_program(kernel_benchmarks
  SOURCES kernel_benchmarks.cc
  PRIVATE ballast_test_simulation benchmark::benchmark hwy::hwy)
