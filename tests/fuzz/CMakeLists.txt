# A libFuzzer target, run by `./dev fuzz`. In other builds it is only declared, for the linter.
function(ballast_fuzzer name library)
  if(BALLAST_FUZZ)
    ballast_program(${name} SOURCES ${name}.cc ${ARGN} PRIVATE ${library})
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT EXCLUDE_FROM_ALL ${name}.cc ${ARGN})
    ballast_configure(${name})
    target_link_libraries(${name} PRIVATE ${library})
  endif()
endfunction()

ballast_fuzzer(file_fuzzer ballast_api)
ballast_fuzzer(planning_fuzzer ballast_api)
ballast_fuzzer(request_fuzzer ballast_api)
ballast_fuzzer(solve_fuzzer ballast_api small_request.cc)
ballast_fuzzer(workbook_fuzzer "ballast_api;PkgConfig::ballast_xlsx")

if(BALLAST_FUZZ)
  # Tracing the comparisons of the simulator's loops would take half of the time, and guide nothing.
  target_compile_options(ballast_risk PRIVATE -fno-sanitize-coverage=trace-cmp)
  # With the sanitizers, Clang takes a quarter of an hour to optimise this one file.
  set_source_files_properties(${PROJECT_SOURCE_DIR}/core/risk/simulation/execution_kernel.cc
    TARGET_DIRECTORY ballast_risk PROPERTIES COMPILE_OPTIONS -O0)
endif()
