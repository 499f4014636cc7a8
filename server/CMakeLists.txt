# One library a folder. Each depends only on those above it, and those above rpc/ link no gRPC.

find_package(SQLite3 REQUIRED)
find_package(PostgreSQL REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)
find_package(prometheus-cpp CONFIG REQUIRED)
find_package(spdlog CONFIG REQUIRED)

include(standard_protos.cmake)

ballast_library(ballast_server_base
  SOURCES base/errors.cc base/thread_pool.cc base/threads.cc
  PUBLIC ballast_findings Threads::Threads)

ballast_library(ballast_store
  SOURCES store/api_revision.cc store/database.cc store/job_rows.cc store/job_store.cc
          store/job_store_leases.cc store/job_store_listing.cc store/job_store_upkeep.cc
          store/labels.cc store/schema.cc store/sqlite.cc store/sqlite_connection.cc
  PUBLIC ballast_server_base
  PRIVATE absl::str_format SQLite::SQLite3)

# Apart from the rest of the store, so that the client does not load libpq.
ballast_library(ballast_postgres
  SOURCES store/postgres.cc store/postgres_connection.cc store/postgres_pool.cc
  PUBLIC ballast_store
  PRIVATE PostgreSQL::PostgreSQL)

ballast_library(ballast_jobs
  SOURCES jobs/attempt.cc jobs/job_system.cc jobs/watch_hub.cc jobs/worker_pool.cc
  PUBLIC ballast_store)

ballast_library(ballast_solver_runner
  SOURCES jobs/solver_runner.cc
  PUBLIC ballast_jobs ballast_api)

ballast_library(ballast_security
  SOURCES security/tls_identity.cc security/tokens.cc
  PUBLIC ballast_server_base
  PRIVATE OpenSSL::SSL)

ballast_library(ballast_rpc
  SOURCES rpc/error_details.cc rpc/handlers.cc rpc/listener.cc rpc/service.cc rpc/wire_format.cc
  PUBLIC ballast_jobs ballast_api ballast_stubs
  PRIVATE ballast_error_messages)

# The service inside another program.
ballast_library(ballast_server
  SOURCES embedded_server.cc
  PUBLIC ballast_stubs absl::statusor
  PRIVATE ballast_rpc ballast_solver_runner)

ballast_library(ballast_observability
  SOURCES observability/library_logs.cc observability/log.cc observability/telemetry.cc
  PUBLIC ballast_server_base
  PRIVATE gRPC::gpr nlohmann_json::nlohmann_json prometheus-cpp::pull spdlog::spdlog
          $<TARGET_NAME_IF_EXISTS:absl::log_initialize> $<TARGET_NAME_IF_EXISTS:absl::log_sink_registry>)

ballast_library(ballast_daemon
  SOURCES daemon/command_line.cc daemon/daemon.cc daemon/file_watch.cc daemon/settings.cc
  PUBLIC ballast_observability ballast_rpc ballast_security ballast_solver_runner
  PRIVATE ballast_postgres absl::time CLI11::CLI11)
target_compile_definitions(ballast_daemon PRIVATE BALLAST_VERSION="${PROJECT_VERSION}")

ballast_program(ballastd
  SOURCES main.cc
  PRIVATE ballast_daemon ballast_health_messages gRPC::grpc++_reflection)
