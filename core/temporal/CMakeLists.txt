ballast_library(ballast_temporal
  SOURCES components.cc implied_lags.cc implied_orders.cc temporal_network.cc
  PUBLIC ballast_model)
