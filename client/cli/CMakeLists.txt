find_package(CLI11 CONFIG REQUIRED)

ballast_program(ballast
  SOURCES arguments.cc commands.cc compare_command.cc files.cc import.cc interrupt.cc job_commands.cc
          levelling_cost.cc main.cc output.cc planning_files.cc progress.cc session.cc
          flags/job_flags.cc flags/option_flags.cc flags/problem_flags.cc
  PRIVATE ballast_client ballast_formats ballast_report ballast_server
          absl::str_format absl::strings CLI11::CLI11 Threads::Threads)
target_compile_definitions(ballast PRIVATE BALLAST_VERSION="${PROJECT_VERSION}")
