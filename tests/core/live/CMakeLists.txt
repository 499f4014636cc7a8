ballast_test(live_test
  SOURCES consult_test.cc execution_test.cc shop_floor.cc
  PRIVATE ballast_api ballast_plan)
