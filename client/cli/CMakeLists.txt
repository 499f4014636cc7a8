find_package(CLI11 CONFIG REQUIRED)

ballast_program(ballast
  SOURCES arguments.cc commands.cc compare_command.cc files.cc import.cc interrupt.cc job_commands.cc
          main.cc output.cc planning_files.cc progress.cc session.cc
          flags/job_flags.cc flags/option_flags.cc flags/problem_flags.cc
  PRIVATE ballast_api ballast_client ballast_server ballast_text
          absl::str_format absl::strings CLI11::CLI11 Threads::Threads)
target_compile_definitions(ballast PRIVATE BALLAST_VERSION="${PROJECT_VERSION}")
