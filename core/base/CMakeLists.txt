add_library(ballast_base INTERFACE)
target_link_libraries(ballast_base INTERFACE Threads::Threads)

ballast_library(ballast_threads SOURCES fork_join_pool.cc PRIVATE ballast_base)
