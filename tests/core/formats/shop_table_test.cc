// Tables with a row for each operation, and their changeovers.

#include "absl/strings/str_cat.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr char kShop[] =
    "Order,Step,Machine,Time,Due,Weight,Family\n"
    "Gear,10,Saw,3,9,2,steel\nGear,20,Lathe,4,9,2,steel\nGear,20,Saw,6,9,2,steel\nPin,10,Saw,2,,,"
    "brass\n";

// The changeovers of each machine of that shop, as "Saw: steel>brass 1".
std::vector<std::string> Changeovers(const std::string& above, const ReadOptions& options = {}) {
  std::vector<std::string> lines;
  const absl::StatusOr<ProblemFile> file = ReadProblemFile(above + kShop, options);
  if (!file.ok()) return {file.status().ToString()};
  for (const v1::Resource& machine : file->problem.resources()) {
    std::string& line = lines.emplace_back(machine.id() + ":");
    for (const auto& step : machine.changeovers())
      absl::StrAppend(&line, " ", step.from(), ">", step.to(), " ", step.time());
    if (machine.default_changeover() > 0)
      absl::StrAppend(&line, " else ", machine.default_changeover());
    if (!machine.initial_family().empty())
      absl::StrAppend(&line, " first ", machine.initial_family());
  }
  return lines;
}

TEST(ShopTable, ChainsStepsMakesChoicesModesAndPutsTheDueDateLast) {
  EXPECT_EQ(Read(kShop), Stated(R"(
      resources { id: "Saw" capacity: 1 } resources { id: "Lathe" capacity: 1 }
      activities { id: "Gear.10" duration { fixed: 3 } demands { key: "Saw" value: 1 }
                   family: "steel" labels { key: "order" value: "Gear" } }
      activities { id: "Gear.20" due: 9 weight: 2 family: "steel" labels { key: "order" value: "Gear" }
        modes { id: "Lathe" duration { fixed: 4 } demands { key: "Lathe" value: 1 } }
        modes { id: "Saw" duration { fixed: 6 } demands { key: "Saw" value: 1 } } }
      activities { id: "Pin.10" duration { fixed: 2 } demands { key: "Saw" value: 1 }
                   family: "brass" labels { key: "order" value: "Pin" } }
      links { predecessor: "Gear.10" successor: "Gear.20" type: LINK_TYPE_FINISH_TO_START })"));
  EXPECT_THAT(Warnings(kShop), IsEmpty());
}

TEST(ShopTable, ReadsTheSameHoweverItIsLaidOut) {
  for (const char* file :
       {"Job ID;Op. no.;Work centre;Processing time;Due date;Weight;Product family\r\n"
        "Gear;20;Lathe;4,0;;;\r\nPin;10;saw;2;;;brass\r\nGEAR;20,0;SAW;6;;;\r\n\r\nGear;10;Saw;3;9;"
        "2;"
        "steel\r\n",
        "Job,Task,Resource,Duration,Due,Weight,Family\nGear,10,Saw,3,9,2,steel\n,20,Lathe,4,,,\n,,"
        "Saw,6,,,\nPin,10,Saw,2,,,brass\n"}) {
    EXPECT_EQ(Read(file), Read(kShop)) << file;
  }
  EXPECT_EQ(Read("Job,Step,Machine,Time\nA,1,Saw or Mill,3\nA,2,7,1\n"),
            Read("Job,Step,Machine,Time\nA,1,Saw,3\nA,1,Mill,3\nA,2,M7,1\n"));
}

TEST(ShopTable, FollowsTheRowsWhereStepsHaveOnlyNames) {
  const ProblemFile file =
      ReadProblemFile(
          "Job,Operation,Machine,Time\nA,Turn,L1,1\nA,Turn,L2,2\nA,Mill,M1,3\nA,Turn,L1,4\n")
          .value();
  ASSERT_EQ(file.problem.activities_size(), 3);
  EXPECT_EQ(file.problem.activities(0).modes_size(), 2);
  EXPECT_EQ(file.problem.activities(2).id(), "A.3");
  EXPECT_EQ(file.problem.activities(2).name(), "Turn");
  EXPECT_EQ(file.problem.links_size(), 2);
  EXPECT_THAT(Notes(file), Contains(HasSubstr("follow the order of its rows")));
}

TEST(ShopTable, TakesLinksBetweenOrdersAndOverlapsWithinThem) {
  const v1::Problem shop =
      ReadProblemFile("Job,Step,Machine,Time,After\nA,1,M1,3,\nA,2,M2,3,A.1 SS+1\nB,1,M1,2,A\n")
          .value()
          .problem;
  ASSERT_EQ(shop.links_size(), 2);
  EXPECT_EQ(shop.links(0).type(), v1::LINK_TYPE_START_TO_START);
  EXPECT_EQ(shop.links(1).predecessor(), "A.2");
}

TEST(ShopTable, TakesItsColumnsFromTheUser) {
  const std::string file = "Los,Folge,Platz,Zeit\nA,2,Saw,3\nA,1,Mill,4\n";
  ReadOptions options{
      .columns = {{"Los", "order"}, {"Folge", "step"}, {"Platz", "machine"}, {"Zeit", "duration"}}};
  EXPECT_EQ(Read(file, options), Read("Job,Step,Machine,Time\nA,1,Mill,4\nA,2,Saw,3\n"));
  options.columns["Los"] = "id";
  EXPECT_THAT(Read(file, options), IsRefusal("[columns Los=order]"));
  EXPECT_THAT(Read("ID,Los,Step,Machine,Time\n1,A,1,Saw,3\n2,A,2,Mill,3\n3,B,1,Saw,3\n"),
              IsRefusal("[columns =order]"));
}

TEST(ShopTable, LeavesAColumnWithACapacityAResource) {
  EXPECT_EQ(Read("ID,Duration,Machine\nA,1,2\nCapacity,,3\n"),
            Read("ID,Duration,Machine (3)\nA,1,2\n"));
  EXPECT_THAT(Read(kShop, {.capacities = {{"Saw", 2}}}), HasSubstr("capacity: 2"));
}

TEST(ShopTable, RefusesRowsThatItCannotPlace) {
  const std::string top = "Order,Step,Machine,Time,Due,Part\nA,1,Saw,3,5,x\n";
  EXPECT_THAT(Read(top + "A,1,Saw,4,5,x\n"), IsRefusal("row 3", "already listed for \"Saw\""));
  EXPECT_THAT(Read(top + "A,1,Mill,4,6,x\n"), IsRefusal("row 3", "other dates"));
  EXPECT_THAT(Read(top + "A,1,Mill,,5,x\n"), IsRefusal("row 3", "needs its duration"));
  EXPECT_THAT(Read(top + "A,1,Mill,4,5,y\n"), IsRefusal("row 3, column \"Part\""));
  EXPECT_THAT(Read(top + "A,2,Mill,4,,\nA,n/a,Saw,1,,\n"), IsRefusal("row 4", "step's number"));
  EXPECT_THAT(Read("Task,Machine,Time\nA,Saw,3\nA,Mill,4\n"), IsRefusal("[columns Task=order]"));
  EXPECT_THAT(Read("Job,Step,Zelle,Time\nA,1,Saw,3\nA,2,Mill,4\nB,1,Saw,1\n"),
              IsRefusal("[columns Zelle=machine]"));
}

TEST(ShopTable, KnowsTheMachineThatWorkStartedOn) {
  const std::string top = "Now,2\nJob,Step,Machine,Time,Actual start,Actual machine\nA,2,Saw,1,,\n";
  for (const char* rows : {"A,1,Saw,3,,\nA,1,Mill,4,1,\n", "A,1,Saw or Mill,3,1,mill\n"}) {
    EXPECT_THAT(Read(top + rows), HasSubstr("actual_mode: \"Mill\"")) << rows;
  }
  for (const char* rows : {"A,1,Saw,3,1,\nA,1,Mill,4,1,\n", "A,1,Saw or Mill,3,1,\n"}) {
    EXPECT_THAT(Read(top + rows), IsRefusal("on which of its machines")) << rows;
  }
}

TEST(ShopTable, AddsTheSetUpToTheTimeOfAllPieces) {
  EXPECT_EQ(Read("Job,Step,Machine,Qty,Set-up (h),Time per piece (min)\n"
                 "A,1,Saw,10,0.5,2\nA,2,Mill,,,3\nA,2,Saw,,1,4\nA,3,Saw,,2,\nB,1,Saw,1,,5\n"),
            Read("Job,Step,Machine,Time (min)\n"
                 "A,1,Saw,50\nA,2,Mill,30\nA,2,Saw,100\nA,3,Saw,120\nB,1,Saw,5\n"));
  const ReadOptions per_piece = {.columns = {{"Qty", "quantity"}}};
  EXPECT_EQ(Read("ID,Machine,Qty,Setup,Min,Mode,Max\nA,Saw,10,5,1,2,4\n", per_piece),
            Read("ID,Machine,Min,Mode,Max\nA,Saw,15,25,45\n"));
  EXPECT_EQ(Read("ID,Machine,Qty,Setup,Mean,SD\nA,Saw,10,5,2,0.5\n", per_piece),
            Read("ID,Machine,Mean,SD\nA,Saw,25,5\n"));
}

TEST(ShopTable, AsksWhetherADurationIsForOnePiece) {
  EXPECT_THAT(Read("ID,Machine,Time,Qty\nA,Saw,3,10\n"),
              IsRefusal("[columns Qty=quantity] [columns Qty=ignore]"));
  EXPECT_THAT(Read("ID,Machine,Time per piece,Qty\nA,Saw,3,\nB,Saw,3,2\n"),
              IsRefusal("row 2", "no quantity"));
  for (const char* header : {"Run time (hours per piece)", "Time (h/pc)", "Hours per unit"}) {
    EXPECT_EQ(Read(absl::StrCat("ID,Setup (min),Qty,", header, "\nA,30,10,0.5\n")),
              Read("ID,Time (h)\nA,5.5\n"))
        << header;
  }
  EXPECT_EQ(Read("ID,Duration,Quantity\nA,3,250\n"), Read("ID,Duration\nA,3\n"));
}

TEST(ShopTable, PutsALagBetweenSteps) {
  const std::string linked = Read("Job,Step,Machine,Time,After\nA,1,Saw,2,\nA,2,Mill,3,A.1 FS+4\n");
  EXPECT_EQ(Read("Job,Step,Machine,Time,Lag\nA,1,Saw,2,\nA,2,Mill,3,4\n"), linked);
  EXPECT_EQ(Read("Job,Step,Machine,Time,Lag\nA,1,Saw,2,4\nA,2,Mill,3,0\n"), linked);
}

TEST(ShopTable, CountsLatenessFromADueDateBeforeTheStart) {
  EXPECT_THAT(Read("Start,2027-03-01\nID,Machine,Time (h),Due\nA,Saw,1,2027-02-26\n"),
              HasSubstr("due: -48"));
}

TEST(ShopTable, OnlyNotesAPartsName) {
  EXPECT_THAT(Warnings("Order,Part,Step,Machine,Time\n1,Gear,1,Saw,3\n1,Gear,2,Mill,3\n"),
              IsEmpty());
}

TEST(ShopTable, AsksForARowForEachStep) {
  for (const char* header :
       {"Order,Saw,Lathe,Mill,Due", "Job,Machine 1,Time 1,Machine 2,Time 2",
        "Job,Machine,Time,Machine,Time", "Job,Op1 machine,Op1 duration,Op2 machine,Op2 duration"}) {
    EXPECT_THAT(Read(absl::StrCat(header, "\nA,1,4,2,5\n")), IsRefusal("give it a row instead"));
  }
  EXPECT_THAT(Read("Job,Machine,Time,Machine 2\nA,Saw,4,Mill\n"),
              IsRefusal("each step, and each choice"));
}

TEST(ShopTable, PutsAnActualTimeOfDayOnTheDayOfNow) {
  const std::string top =
      "Start,2027-03-01 06:00\nNow,2027-03-02 10:40\nID,Machine,Time (min),Started,Finished\n";
  EXPECT_THAT(Read(top + "A,Saw,30,2027-03-01 21:50,6:20 AM\nB,Saw,30,10:40,\n"),
              AllOf(HasSubstr("actual_start: 950"), HasSubstr("actual_finish: 1460"),
                    HasSubstr("actual_start: 1720")));
  EXPECT_THAT(Read(top + "A,Saw,30,21:50,\n"), IsRefusal("\"21:50\" is still to come today"));
  EXPECT_THAT(Read("Start,2027-03-01\nID,Time (min),Actual start\nA,30,08:00\n"),
              IsRefusal("a time with no date needs the present"));
}

TEST(ChangeoverMatrix, GoesFromItsRowsToItsColumns) {
  const auto both =
      ElementsAre("Saw: steel>brass 1 brass>steel 2.5", "Lathe: steel>brass 1 brass>steel 2.5");
  for (const char* matrix : {"Changeovers,steel,brass\nsteel,-,1\nbrass,2.5,\n",
                             ",Steel,Brass\nSteel,x,1\nBrass,2.5,x\n",
                             "Changeovers\nFrom \\ To,steel,brass\nsteel,,1\nbrass,2.5,\n",
                             "To;steel;brass\r\nsteel;;1\r\nbrass;2,5;\r\n"}) {
    EXPECT_THAT(Changeovers("", {.settings = {matrix}}), both) << matrix;
  }
  EXPECT_THAT(Changeovers("Changeovers,steel,brass\nsteel,-,1\nbrass,2.5,\n"), both);
}

TEST(ChangeoverMatrix, IsForTheMachinesThatItNamesOrElseForTheRest) {
  EXPECT_THAT(
      Changeovers("Unit,hours\nChangeovers (min),brass\nsteel,30\nChangeovers "
                  "(Saw),steel\nbrass,2\nChangeover (lathe),15 min\nInitial family (Saw),Brass\n"),
      ElementsAre("Saw: brass>steel 2 first brass", "Lathe: steel>brass 0.5 else 0.25"));
}

TEST(ChangeoverMatrix, NamesWhatDoesNotFitTheTable) {
  EXPECT_THAT(Changeovers("Changeover (Sew),1\n"),
              ElementsAre(IsRefusal("row 1", "did you mean \"Saw\"")));
  EXPECT_THAT(Changeovers("Changeovers,steel,brass\nsteel,,soon\n"),
              ElementsAre(IsRefusal("from \"steel\" to \"brass\" in row 2")));
  EXPECT_THAT(Changeovers("", {.settings = {"Hello\n"}}), ElementsAre(IsRefusal("the settings: ")));
  EXPECT_THAT(Read("Changeover,1\nID,Machine,Time\nA,Saw,1\n"),
              IsRefusal("need a column \"Family\""));
  const std::string lacking = "Changeovers,steel,iron\nsteel,,1\niron,1,\n";
  EXPECT_THAT(Read(lacking + kShop), IsRefusal("do not list \"brass\"", "Changeover (Saw)=0"));
  EXPECT_THAT(Read(lacking + kShop, {.set = {"Changeover (Saw)=0"}}), HasSubstr("changeovers {"));
  EXPECT_THAT(Read(std::string("Changeover,5 min\n") + kShop), IsRefusal("Unit=minutes"));
}

constexpr char kCrewsWork[] = "ID,Hours,Crew (2)\nA,3,1\n";

TEST(CapacityRows, GiveAResourceItsAvailability) {
  const auto rows = [](const std::string& above) {
    return Read(absl::StrCat("Start,2027-03-01 00:00\n", above, "\n", kCrewsWork));
  };
  const std::string dated = rows("Capacity (Crew),4,2027-03-02..2027-03-13");
  EXPECT_THAT(dated, HasSubstr("availability {\n    start: 24\n    end: 312\n    capacity: 4"));
  for (const char* same :
       {"Availability (crew),4,from 2/3/2027,until 13/3/2027",
        "CAPACITY (Crew): 4,From 2 Mar 2027 to 13 Mar 2027",
        "Capacity (Crew),4,2027-03-02,2027-03-13", "Capacity (Crew),4,24..312",
        "Capacity (Crew),9,until 2027-02-01\nCapacity (Crew),4,from 24,until 312"}) {
    EXPECT_EQ(rows(same), dated) << same;
  }
  const v1::Problem nights =
      ReadProblemFile(
          absl::StrCat("Start,2027-03-01\nCapacity (Crew),1,22:00-06:00,from 2027-03-08\n",
                       kCrewsWork))
          .value()
          .problem;
  const v1::Resource::Availability& entry = nights.resources(0).availability(0);
  EXPECT_EQ(entry.start(), 168);
  EXPECT_FALSE(entry.has_end());
  EXPECT_EQ(entry.calendar(), nights.calendars(0).id());
  EXPECT_EQ(nights.calendars(0).week(0).days_size(), 7);
  EXPECT_THAT(nights.calendars(0).week(0).hours(), ElementsAre("22:00-06:00"));
}

TEST(CapacityRows, WithACountAloneGiveTheUsualCapacity) {
  const std::string usual = Read(kCrewsWork);
  for (const char* same : {"Capacity (Crew),2\nID,Hours,Crew\nA,3,1\n",
                           "Capacity (crew),2\nID,Hours,Crew (2)\nA,3,1\n",
                           "Capacity (Crew),2\nID,Hours,Resources\nA,3,Crew\n"}) {
    EXPECT_EQ(Read(same), usual) << same;
  }
  EXPECT_THAT(Read(absl::StrCat("Capacity (Crew),4\n", kCrewsWork)),
              IsRefusal("row 2", "the settings give another capacity"));
  EXPECT_THAT(Read(absl::StrCat("Capacity (Crew),2\nCapacity (Crew),3\n", kCrewsWork)),
              IsRefusal("row 2", "an earlier row"));
}

TEST(CapacityRows, AreRefusedWithTheirPlaceAndCause) {
  for (const auto& [row, cause] : std::initializer_list<std::pair<const char*, const char*>>{
           {"Capacity (Crow),4,from 3", "\"Crow\" is no resource"},
           {"Capacity (Crew),-1,from 3", "\"-1\""},
           {"Capacity (Crow),4", "\"Crow\" is no resource"},
           {"Capacity (Crew),4,9..3", "an end that is after its start"},
           {"Capacity (Crew),4,9", "write \"from 9\", \"until 9\""},
           {"Capacity (Crew),4,1..2,5..6", "a second period"},
           {"Capacity (Crew),4,Mon-Fri", "need a start"},
           {"Capacity (Crew),4,soon", "\"soon\""}}) {
    EXPECT_THAT(Read(absl::StrCat(row, "\n", kCrewsWork)), IsRefusal("row 1", cause));
  }
}

}  // namespace
}  // namespace ballast
