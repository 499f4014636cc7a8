ballast_test(report_test SOURCES report_test.cc PRIVATE ballast_report)

ballast_test(client_test SOURCES client_test.cc server_process.cc
  PRIVATE ballast_client absl::strings)
target_compile_definitions(client_test PRIVATE BALLASTD="$<TARGET_FILE:ballastd>")
add_dependencies(client_test ballastd)

# These run the programs as a user would, with Debian's Python, which sees python3-grpcio.
foreach(suite IN ITEMS cli_local cli_remote examples report_browser)
  add_test(NAME client.${suite} COMMAND /usr/bin/python3 -B -m unittest ${suite}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(client.${suite} PROPERTIES
    ENVIRONMENT BALLAST_BIN=$<TARGET_FILE_DIR:ballast> TIMEOUT 300)
endforeach()
