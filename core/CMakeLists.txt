# Fusing a multiply and an add would make a seed give other results on other processors.
add_compile_options(-ffp-contract=off)

# One library a folder. Each depends only on folders listed above it.
add_subdirectory(base)
add_subdirectory(model)
add_subdirectory(dates)
add_subdirectory(findings)
add_subdirectory(temporal)
add_subdirectory(formats)
add_subdirectory(formats/planning)
add_subdirectory(plan)
add_subdirectory(risk)
add_subdirectory(wording)
add_subdirectory(check)
add_subdirectory(exact)
add_subdirectory(conflict)
add_subdirectory(search)
add_subdirectory(paper)
add_subdirectory(solver)
add_subdirectory(replan)
add_subdirectory(explain)
add_subdirectory(live)
add_subdirectory(report)
add_subdirectory(api)

# Other projects get all of the above as one library, so that its parts are free to change.
find_package(hwy CONFIG REQUIRED)
find_package(pugixml CONFIG REQUIRED)
add_library(ballast_core STATIC)
get_directory_property(folders SUBDIRECTORIES)
foreach(folder IN LISTS folders)
  get_directory_property(parts DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  list(REMOVE_ITEM parts ballast_base) # It has only headers.
  foreach(part IN LISTS parts)
    target_sources(ballast_core PRIVATE $<TARGET_OBJECTS:${part}>)
    add_dependencies(ballast_core ${part})
  endforeach()
endforeach()
target_link_libraries(ballast_core
  PUBLIC ballast_messages absl::statusor
  PRIVATE absl::flat_hash_map absl::str_format absl::strings absl::time hwy::hwy hwy::hwy_contrib
          PkgConfig::ballast_icu PkgConfig::ballast_xlsx pugixml::pugixml Threads::Threads)
ballast_publish(ballast_core)
