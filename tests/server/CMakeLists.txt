# The store and the job system, which link no gRPC and so can run under ThreadSanitizer. They are
# one test to CTest, so that they share one PostgreSQL server.
ballast_program(server_jobs_test
  SOURCES database_test.cc job_listing_test.cc job_store_test.cc job_system_test.cc
          job_turns_test.cc thread_pool_test.cc support/test_databases.cc
  PRIVATE ballast_jobs ballast_postgres GTest::gmock GTest::gtest_main)
target_compile_options(server_jobs_test PRIVATE -O0)
target_compile_definitions(server_jobs_test PRIVATE
  FIRST_RELEASE_API="${PROJECT_SOURCE_DIR}/tests/compatibility/releases/1.0/api.binpb"
  PRIVATE_POSTGRES_SCRIPT="${CMAKE_CURRENT_SOURCE_DIR}/support/private_postgres.sh")
set_target_properties(server_jobs_test PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
add_test(NAME server_jobs_test COMMAND server_jobs_test)
set_tests_properties(server_jobs_test PROPERTIES TIMEOUT 300)

ballast_test(server_test
  SOURCES daemon_parts_test.cc embedded_server_test.cc threads_test.cc
  PRIVATE ballast_daemon ballast_server)

# Real ballastd processes, called through Debian's Python client of gRPC.
foreach(topic IN ITEMS calls operations security)
  add_test(NAME server_live_${topic} COMMAND /usr/bin/python3 -B -m unittest live.test_${topic}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(server_live_${topic} PROPERTIES
    ENVIRONMENT BALLASTD=$<TARGET_FILE:ballastd> TIMEOUT 600)
endforeach()

ballast_program(server_probe SOURCES soak/probe.cc PRIVATE ballast_stubs)
set_target_properties(server_probe PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
