find_package(nlohmann_json CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)

ballast_test(report_test
  SOURCES comparison_test.cc json_writer_test.cc report_dates_test.cc report_shop_test.cc
          report_test.cc workbook_test.cc
  PRIVATE ballast_api ballast_text absl::strings nlohmann_json::nlohmann_json
          PkgConfig::ballast_xlsx pugixml::pugixml)

ballast_test(client_test SOURCES client_test.cc server_process.cc
  PRIVATE ballast_client absl::strings)
target_compile_definitions(client_test PRIVATE BALLASTD="$<TARGET_FILE:ballastd>")
add_dependencies(client_test ballastd)

# These run the programs as a user would, with Debian's Python, which sees python3-grpcio.
foreach(suite IN ITEMS cli_import cli_local cli_remote examples planning_files report_browser)
  add_test(NAME client.${suite} COMMAND /usr/bin/python3 -B -m unittest ${suite}_test
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(client.${suite} PROPERTIES
    ENVIRONMENT BALLAST_BIN=$<TARGET_FILE_DIR:ballast> TIMEOUT 300)
endforeach()
