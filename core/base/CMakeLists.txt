add_library(ballast_base INTERFACE)
target_link_libraries(ballast_base INTERFACE Threads::Threads)
target_include_directories(ballast_base SYSTEM INTERFACE ${ballast_icu_INCLUDE_DIRS})

ballast_library(ballast_threads SOURCES fork_join_pool.cc PRIVATE ballast_base)
