ballast_test(temporal_test
  SOURCES temporal_network_test.cc
  PRIVATE ballast_temporal ballast_test_controllability)
