ballast_test(temporal_test
  SOURCES implied_lags_test.cc implied_orders_test.cc temporal_network_test.cc
  PRIVATE ballast_temporal ballast_test_controllability)
