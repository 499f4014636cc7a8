# How the project's own libraries and programs are declared.

# Gives `target` the include roots and the warnings that all hand-written code shares.
function(ballast_configure target)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
  # Designated initialisers leave fields out on purpose, and indices are ints throughout.
  # -Wrestrict has false alarms on std::string in g++ 12.
  target_compile_options(${target} PRIVATE
    -Wall -Wextra -Wpedantic -Wshadow -Wnon-virtual-dtor -Woverloaded-virtual -Wfloat-conversion
    -Wno-missing-field-initializers $<$<CXX_COMPILER_ID:GNU>:-Wno-restrict>
    $<$<BOOL:${BALLAST_WARNINGS_AS_ERRORS}>:-Werror>)
  # Most of a file's compile time goes on library headers, which a unit of several reads once.
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${BALLAST_UNITY} UNITY_BUILD_BATCH_SIZE 12)
endfunction()

# ballast_library(name SOURCES file... [PUBLIC target...] [PRIVATE target...])
function(ballast_library name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PUBLIC;PRIVATE")
  add_library(${name} STATIC ${arg_SOURCES})
  ballast_configure(${name})
  target_link_libraries(${name} PUBLIC ${arg_PUBLIC} PRIVATE ${arg_PRIVATE})
endfunction()

# ballast_program(name SOURCES file... [PRIVATE target...])
function(ballast_program name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;PRIVATE")
  add_executable(${name} ${arg_SOURCES})
  ballast_configure(${name})
  target_link_libraries(${name} PRIVATE ${arg_PRIVATE})
endfunction()

# Offers the library ballast_NAME to other projects as Ballast::NAME, with the headers in include/.
function(ballast_publish target)
  string(REPLACE "ballast_" "" name ${target})
  add_library(Ballast::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES EXPORT_NAME ${name})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
endfunction()
