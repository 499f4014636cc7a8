add_library(released_programs OBJECT releases/1.0/program.cc releases/1.1/program.cc)
ballast_configure(released_programs)
target_link_libraries(released_programs PRIVATE Ballast::client Ballast::core)

add_test(NAME compatibility COMMAND /usr/bin/python3 -B -m unittest compatibility_test
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
set_tests_properties(compatibility PROPERTIES TIMEOUT 600
  ENVIRONMENT "BALLASTD=$<TARGET_FILE:ballastd>;PYTHONPATH=${PROJECT_SOURCE_DIR}/tests/server")
