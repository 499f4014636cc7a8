# One program for both folders, since each program costs CI its own link.
ballast_test(conflict_test
  SOURCES choices_test.cc conflict_test.cc overbooking_test.cc ../exact/timetable_test.cc
  PRIVATE ballast_conflict ballast_test_timetables ballast_wording)
