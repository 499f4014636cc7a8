cmake_minimum_required(VERSION 3.25)
project(Ballast VERSION 1.1.0 DESCRIPTION "Scheduling under uncertainty" LANGUAGES C CXX)

include(CMakeDependentOption)
option(BALLAST_BUILD_PROGRAMS "Build ballast and ballastd as well as the libraries"
  ${PROJECT_IS_TOP_LEVEL})
cmake_dependent_option(BALLAST_BUILD_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL}
  BALLAST_BUILD_PROGRAMS OFF)
option(BALLAST_INSTALL "Make rules to install and package" ${PROJECT_IS_TOP_LEVEL})
option(BALLAST_FUZZ "Link the fuzzers, which needs Clang (see the preset `fuzz`)" OFF)
option(BALLAST_UNITY "Compile several sources as one, which shortens a whole build" ON)
option(BALLAST_WARNINGS_AS_ERRORS "Fail on compiler warnings" ${PROJECT_IS_TOP_LEVEL})

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

# The libraries may become part of a plug-in, and should be no slower for that.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
add_compile_options(-fno-semantic-interposition)

# A search is only as good as it is fast, so a build that does not choose is optimised.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND NOT CMAKE_CXX_FLAGS MATCHES "-O")
  add_compile_options(-O2)
  add_compile_definitions(NDEBUG)
endif()

find_package(Threads REQUIRED)
find_package(absl CONFIG REQUIRED)
# Since version 22, protobuf links Abseil, and only its own package says so. Debian 12 has none.
find_package(Protobuf CONFIG QUIET)
if(Protobuf_FOUND)
  set(BALLAST_PROTOBUF_MODE CONFIG)
else()
  set(BALLAST_PROTOBUF_MODE MODULE)
  find_package(Protobuf MODULE REQUIRED)
endif()
find_package(gRPC CONFIG REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ballast_icu REQUIRED IMPORTED_TARGET GLOBAL icu-i18n icu-uc)
pkg_check_modules(ballast_xlsx REQUIRED IMPORTED_TARGET GLOBAL libzip xlsxwriter)

include(cmake/targets.cmake)

add_subdirectory(proto)
add_subdirectory(core)
if(BALLAST_BUILD_PROGRAMS)
  add_subdirectory(server)
endif()
add_subdirectory(client)

if(BALLAST_INSTALL)
  include(cmake/package.cmake)
endif()

if(BALLAST_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
