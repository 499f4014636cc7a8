#include "absl/strings/str_replace.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

constexpr char kProgenMax[] = R"(2 1 0 0
0 1 2 1 2 [0] [3]
1 1 2 2 3 [2] [4]
2 1 3 1 0 3 [-6] [-9] [5]
3 1 0
0 1 0 0
1 1 4 2
2 1 5 0
3 1 0 0
3
)";

constexpr char kPsplib[] = R"(************
projects                      :  1
jobs (incl. supersource/sink ):  4
RESOURCES
  - renewable                 :  2   R
  - nonrenewable              :  0   N
************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
   1        1          1           2
   2        1          2           3   4
   3        1          1           4
   4        1          0
************
REQUESTS/DURATIONS:
jobnr. mode duration  R 1  R 2
------------
  1      1     0       0    0
  2      1     7       1    0
  3      1     2       3    4
  4      1     0       0    0
************
RESOURCEAVAILABILITIES:
  R 1  R 2
    5    6
)";

constexpr char kPatterson[] = "4 2\n\n5 6\n0 0 0 1 2\n7 1 0 2\n 3 4\n2 3 4 1 4\n0 0 0 0\n";

constexpr char kProject[] = R"(
    resources { id: "R1" capacity: 5 } resources { id: "R2" capacity: 6 }
    activities { id: "2" duration { fixed: 7 } demands { key: "R1" value: 1 } }
    activities { id: "3" duration { fixed: 2 }
                 demands { key: "R1" value: 3 } demands { key: "R2" value: 4 } }
    links { predecessor: "2" successor: "3" type: LINK_TYPE_FINISH_TO_START })";

constexpr char kJobShop[] = "# One job.\n1 2\n1 7 0 9\n";

constexpr char kFlexibleShop[] = "2 3 1.33\n2 2 1 4 3 5 1 2 6\n1 1 3 7\n";

// As MMLIB writes it.
constexpr char kMultiMode[] = R"(jobs  (incl. supersource/sink ):	4
RESOURCES
- renewable : 1 R
- nonrenewable : 1 N
************
PRECEDENCE RELATIONS:
jobnr.    #modes  #successors   successors
1	1	1		2
2	2	1		3
3	1	1		4
4	1	0
************
REQUESTS/DURATIONS
jobnr.	mode	dur	R1	N1
------------
1	1	0	0	0
2	1	4	2	7
	2	6	1	0
3	1	5	0	3
4	1	0	0	0

 RESOURCE AVAILABILITIES
	R 1	N 1
	2	9
)";

std::string Edited(const char* file, const char* from, const char* to) {
  return absl::StrReplaceAll(file, {{from, to}});
}

TEST(ProgenMax, TurnsArcsIntoLinksAndThoseOfTheSourceIntoDates) {
  EXPECT_EQ(Read(kProgenMax), Stated(R"(
      resources { id: "R1" capacity: 3 }
      activities { id: "1" duration { fixed: 4 } demands { key: "R1" value: 2 } }
      activities { id: "2" duration { fixed: 5 } earliest_start: 3 latest_start: 9 }
      links { predecessor: "1" successor: "2" type: LINK_TYPE_START_TO_START min_lag: 2 }
      links { predecessor: "2" successor: "1" type: LINK_TYPE_START_TO_START min_lag: -6 })"));
}

TEST(ProgenMax, RefusesWhatItCannotExpress) {
  EXPECT_THAT(Read(Edited(kProgenMax, "2 1 0 0", "2 1 1 0")), IsRefusal("line 1", "non-renewable"));
  EXPECT_THAT(Read(Edited(kProgenMax, "1 1 2 2", "1 3 2 2")), IsRefusal("line 3", "multi-mode"));
  EXPECT_THAT(Read(Edited(kProgenMax, "[5]", "[6]")), IsRefusal("line 4", "lag to a dummy"));
  EXPECT_THAT(Read(Edited(kProgenMax, "2 3 [2]", "8 3 [2]")), IsRefusal("line 3", "successor 8"));
}

TEST(Psplib, DropsTheDummies) { EXPECT_EQ(Read(kPsplib), Stated(kProject)); }

TEST(Psplib, NumbersModesFromOneAndTakesNonRenewableResourcesForBudgets) {
  EXPECT_EQ(Read(kMultiMode), Stated(R"(
      resources { id: "R1" capacity: 2 } resources { id: "N1" capacity: 9 consumable: true }
      activities { id: "2"
        modes { id: "1" duration { fixed: 4 }
                demands { key: "R1" value: 2 } demands { key: "N1" value: 7 } }
        modes { id: "2" duration { fixed: 6 } demands { key: "R1" value: 1 } } }
      activities { id: "3" modes { id: "1" duration { fixed: 5 } demands { key: "N1" value: 3 } } }
      links { predecessor: "2" successor: "3" type: LINK_TYPE_FINISH_TO_START })"));
}

TEST(Psplib, NamesAModeThatIsMissingOrOutOfPlace) {
  EXPECT_THAT(Read(Edited(kMultiMode, "\t2\t6\t1\t0\n", "")),
              IsRefusal("line 18", "job 2 in mode 2"));
  EXPECT_THAT(Read(Edited(kMultiMode, "\t2\t6", "\t3\t6")),
              IsRefusal("line 18", "mode 2 of job 2"));
  EXPECT_THAT(Read(Edited(kMultiMode, "2\t2\t1", "2\t0\t1")), IsRefusal("line 9", "one mode"));
  EXPECT_THAT(Read(Edited(kMultiMode, "1 N", "1 N\n- doubly constrained : 1 D")),
              IsRefusal("line 5", "doubly constrained"));
}

TEST(FlexibleShop, NamesEachModeAfterItsMachine) {
  EXPECT_EQ(Read(kFlexibleShop), Stated(R"(
      resources { id: "M1" capacity: 1 } resources { id: "M2" capacity: 1 }
      resources { id: "M3" capacity: 1 }
      activities { id: "J1.1"
        modes { id: "M1" duration { fixed: 4 } demands { key: "M1" value: 1 } }
        modes { id: "M3" duration { fixed: 5 } demands { key: "M3" value: 1 } } }
      activities { id: "J1.2"
        modes { id: "M2" duration { fixed: 6 } demands { key: "M2" value: 1 } } }
      activities { id: "J2.1"
        modes { id: "M3" duration { fixed: 7 } demands { key: "M3" value: 1 } } }
      links { predecessor: "J1.1" successor: "J1.2" type: LINK_TYPE_FINISH_TO_START })"));
  for (const char* mean : {"", " 1", "\t1,33"}) {
    EXPECT_EQ(Read(Edited(kFlexibleShop, " 1.33", mean)), Read(kFlexibleShop)) << mean;
  }
  EXPECT_THAT(Read(Edited(kFlexibleShop, "3 7", "4 7")),
              IsRefusal("line 3", "machine 4", "flexible"));
}

TEST(JobShop, TakesJobsThatDifferInLengthOrComeBack) {
  const v1::Problem shop = ReadProblemFile("2 2\n0 3 1 2 0 4\n1 5\n").value().problem;
  ASSERT_EQ(shop.activities_size(), 4);
  EXPECT_EQ(shop.activities(2).id(), "J1.3");
  EXPECT_TRUE(shop.activities(2).demands().contains("M0"));
  EXPECT_EQ(shop.activities(3).id(), "J2.1");
  EXPECT_EQ(shop.links_size(), 2);
  EXPECT_EQ(Read("2 2\n0 3 1 2 0 4 -1 -1\n1 5 -1 -1\n"), TextOf(shop));
}

TEST(JobShop, IsNotTakenForACutOffPattersonFile) {
  EXPECT_THAT(Read("3 4\n0 3 1 2\n2 4 0 1 3 2\n"), IsRefusal("job 3", "job shop"));
  for (const char* file : {"3 3\n41 22 30\n15 50 28\n37 21 35\n", "3 2\n41 22 30\n15 50 28\n"}) {
    EXPECT_THAT(Read(file), IsRefusal("line 1", "open shop")) << file;
  }
}

TEST(Patterson, IgnoresLineBreaks) {
  EXPECT_EQ(Read(kPatterson), Stated(kProject));
  EXPECT_EQ(Read(Edited(kPatterson, "\n", " ")), Stated(kProject));
}

TEST(Patterson, KeepsAFirstActivityThatTakesTime) {
  EXPECT_EQ(Read("2 0\n3 1 2\n0 0\n"), Stated(R"(activities { id: "1" duration { fixed: 3 } })"));
}

TEST(JobShop, NamesOperationsByJobAndStep) {
  EXPECT_EQ(Read(kJobShop), Stated(R"(
      resources { id: "M0" capacity: 1 } resources { id: "M1" capacity: 1 }
      activities { id: "J1.1" duration { fixed: 7 } demands { key: "M1" value: 1 } }
      activities { id: "J1.2" duration { fixed: 9 } demands { key: "M0" value: 1 } }
      links { predecessor: "J1.1" successor: "J1.2" type: LINK_TYPE_FINISH_TO_START })"));
}

TEST(JobShop, NamesTheLineOfAShortRouteOrAnUnknownMachine) {
  EXPECT_THAT(Read("2 2\n0 1 1 1\n1 1 0\n"), IsRefusal("line 3", "expected 4 numbers", "job shop"));
  EXPECT_THAT(Read("1 2\n0 1 2 1\n"), IsRefusal("line 2", "machine 2"));
}

TEST(JobShop, PicksAnOrLibraryInstanceByNameOrPosition) {
  const std::string bundle =
      "Prose.\n+++\ninstance one\n+++\nA 1x1 shop\n1 1\n0 4\n+++\ninstance two\n+++\n1 2\n1 7 0 "
      "9\n";
  EXPECT_EQ(Read(bundle, {.instance = "TWO"}), "name: \"two\"\n" + Read(kJobShop));
  EXPECT_EQ(Read(bundle, {.instance = "2"}), Read(bundle, {.instance = "two"}));
  EXPECT_THAT(Read(bundle), IsRefusal("holds 2 instances", "\"one\""));
  EXPECT_THAT(Read(bundle, {.instance = "3"}), IsRefusal("no instance \"3\""));
  EXPECT_THAT(Read(kJobShop, {.instance = "two"}), IsRefusal("not a bundle"));
}

TEST(JobShop, CountsTaillardsMachinesFromOne) {
  const std::string first = "Jobs, machines, seeds\n1 1 5 5 4 4\nTimes\n4\nMachines\n1\n";
  const std::string second = "Jobs, machines, seeds\n1 2 5 5 16 16\nTimes\n7 9\nMachines\n2 1\n";
  EXPECT_EQ(Read(second), Read("1 2\n2 7 1 9\n"));
  EXPECT_THAT(Read(second), testing::HasSubstr("\"M2\""));
  EXPECT_EQ(Read(first + second, {.instance = "2"}), Read(second));
}

TEST(JobShop, ReadsTaillardsMatricesWithOrWithoutTheirTitles) {
  for (const char* file :
       {"2 2\nTimes:\n7 9\n3 4\nMachines:\n2 1\n1 2\n", "2 2\n7 9\n3 4\n2 1\n1 2\n",
        "2 2 840612802 398197754 16 16\n7 9\n3 4\n2 1\n1 2\n"}) {
    EXPECT_EQ(Read(file), Read("2 2\n2 7 1 9\n1 3 2 4\n")) << file;
  }
}

TEST(BenchmarkFormats, ReadTheSameUnderADateOrCopiedFromAWebPage) {
  for (const char* file : {kProgenMax, kPsplib, kPatterson, kJobShop, kFlexibleShop, kMultiMode}) {
    EXPECT_EQ(Read("2030-01-31 12:00\n" + Edited(file, " ", "\u00a0")), Read(file));
  }
}

TEST(BenchmarkFormats, ReadTheSameAsWindowsSavesThem) {
  for (const char* file : {kProgenMax, kPsplib, kPatterson, kJobShop, kFlexibleShop, kMultiMode}) {
    EXPECT_EQ(Read("\xEF\xBB\xBFMy project\r\n" + Edited(file, "\n", " \r\n\r\n")), Read(file));
  }
}

TEST(BenchmarkFormats, RefuseEveryCutOffFileAndExtraNumbers) {
  for (const std::string file :
       {kProgenMax, kPsplib, kPatterson, kJobShop, kFlexibleShop, kMultiMode}) {
    for (size_t size = 0; size + 1 < file.size(); ++size) {
      EXPECT_THAT(Read(file.substr(0, size)), IsRefusal(": ")) << file.substr(0, size);
    }
    EXPECT_THAT(Read(file + "1 2\n"), IsRefusal("line "));
  }
}

TEST(BenchmarkFormats, CheckTheCountsBeforeReadingOn) {
  EXPECT_THAT(Read("2000000000 1 0 0\n0 1 1 1 [0]\n"), IsRefusal("the limit is 100000"));
  EXPECT_THAT(Read(kPsplib, {.limits = {.max_resources = 1}}), IsRefusal("2 resources"));
  EXPECT_THAT(Read(kJobShop, {.limits = {.max_activities = 1}}), IsRefusal("2 activities"));
  EXPECT_THAT(Read(kProgenMax, {.limits = {.max_links = 1}}), IsRefusal("2 links"));
}

}  // namespace
}  // namespace ballast
