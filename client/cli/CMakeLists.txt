find_package(CLI11 CONFIG REQUIRED)

ballast_program(ballast
  SOURCES arguments.cc commands.cc files.cc interrupt.cc main.cc output.cc progress.cc session.cc
  PRIVATE ballast_client ballast_formats ballast_report ballast_server
          absl::str_format absl::strings CLI11::CLI11 Threads::Threads)
target_compile_definitions(ballast PRIVATE BALLAST_VERSION="${PROJECT_VERSION}")
