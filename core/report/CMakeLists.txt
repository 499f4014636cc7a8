# Ways to show a result to people: sentences, spreadsheets, an HTML report and a comparison.

file(READ html/report.css BALLAST_REPORT_CSS)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS html/report.css)
configure_file(html/stylesheet.cc.in stylesheet.cc @ONLY)

ballast_library(ballast_report
  SOURCES escape.cc levelling.cc narrator.cc numbers.cc plan_view.cc schedule_sheets.cc sheet.cc
          times.cc verdict.cc waits.cc
          html/charts.cc html/date_tables.cc html/gantt.cc html/html_report.cc
          html/machine_chart.cc html/markup.cc html/outline.cc html/page.cc html/plot.cc
          html/resource_charts.cc html/scale.cc html/timeline.cc
          ${CMAKE_CURRENT_BINARY_DIR}/stylesheet.cc
          compare/change_words.cc compare/comparison.cc compare/comparison_report.cc
  PUBLIC ballast_dates ballast_findings
  PRIVATE ballast_temporal absl::str_format absl::strings absl::time PkgConfig::ballast_xlsx)
