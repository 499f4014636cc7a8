add_library(ballast_base INTERFACE)
target_link_libraries(ballast_base INTERFACE Threads::Threads)
