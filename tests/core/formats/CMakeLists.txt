ballast_test(formats_test
  SOURCES benchmark_formats_test.cc column_judge_test.cc dates_test.cc exported_table_test.cc
          json_reader_test.cc resaved_table_test.cc shop_table_test.cc table_layouts_test.cc
          table_property_test.cc table_structure_test.cc task_table_test.cc text_test.cc
          workbook_test.cc
  PRIVATE ballast_api PkgConfig::ballast_xlsx)
