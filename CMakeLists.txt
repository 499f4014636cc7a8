cmake_minimum_required(VERSION 3.25)
project(Ballast VERSION 1.0.0 DESCRIPTION "Scheduling under uncertainty" LANGUAGES C CXX)

option(BALLAST_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(BALLAST_FUZZ "Link the fuzzers, which needs Clang (see the preset `fuzz`)" OFF)
option(BALLAST_WARNINGS_AS_ERRORS "Fail on compiler warnings" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)
find_package(Protobuf REQUIRED)
find_package(gRPC CONFIG REQUIRED)

include(cmake/targets.cmake)

add_subdirectory(proto)
add_subdirectory(core)
add_subdirectory(server)
add_subdirectory(client)

if(BALLAST_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
