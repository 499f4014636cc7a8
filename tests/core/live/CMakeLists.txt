ballast_test(live_test
  SOURCES consult_test.cc execution_test.cc factory_test.cc machine_state_test.cc shop_floor.cc
  PRIVATE ballast_test_factory ballast_api ballast_plan)
