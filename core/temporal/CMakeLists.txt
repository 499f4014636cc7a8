ballast_library(ballast_temporal
  SOURCES components.cc temporal_network.cc
  PUBLIC ballast_model)
