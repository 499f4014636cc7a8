ballast_test(dates_test
  SOURCES calendar_test.cc
  PRIVATE ballast_dates)
