ballast_test(report_test SOURCES report_test.cc PRIVATE ballast_report)
