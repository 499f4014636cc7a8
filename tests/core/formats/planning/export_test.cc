#include <utility>

#include "tests/core/formats/planning/files.h"

namespace ballast {
namespace {

using testing::HasSubstr;

absl::StatusOr<v1::ExportPlanResponse> Exported(
    const std::string& file, const std::vector<std::pair<std::string, std::string>>& edges) {
  v1::ExportPlanRequest request;
  request.set_content(file);
  for (const auto& [predecessor, successor] : edges) {
    v1::Edge& edge = *request.mutable_plan()->add_edges();
    edge.set_predecessor(predecessor);
    edge.set_successor(successor);
  }
  return ExportPlan(request);
}

// Of Latin-1 text, with a byte order mark.
std::string Utf16(const std::string& text) {
  std::string units = "\xFF\xFE";
  for (const char letter : text) units += {letter, '\0'};
  return units;
}

TEST(Export, AppendsMarkedRowsToXerAndKeepsEveryOtherByte) {
  XerSketch file{.columns = "task_name",
                 .tasks = {"A,8,Caf\xE9", "B,8", "C,8"},
                 .links = {"A,B,PR_SS,0", "A,C,PR_FS,0"},
                 .more = XerTableOf("UDFVALUE", {"x", "1"})};
  const auto text = [&] {
    return absl::StrReplaceAll(file.Text(), {{"task_pred_id", "task_pred_id\tcomments"}});
  };
  const std::string before = text();
  file.links.emplace_back("A,B,PR_FS,0,2140000001,Added by Ballast");
  EXPECT_EQ(Exported(before, {{"A", "B"}, {"A", "C"}})->content(), text());
  EXPECT_EQ(Exported(Utf16(before), {{"A", "B"}})->content(), Utf16(text()));
  EXPECT_EQ(Exported(text(), {{"A", "B"}})->content(), text());
}

// In each, 1 and 2 share one person, and 2 cannot start before 1.
std::vector<std::string> FilesToLevel() {
  const std::string shared = Tags({"Assignment", Tags({"TaskUID", "2", "ResourceUID", "1"})});
  const std::string xml =
      XmlProject(XmlTask(1, 1, 16) + XmlTask(2, 1, 8, XmlLink(1, 3)), XmlWorkers({{}}));
  return {absl::StrReplaceAll(xml, {{"</Assignments>", shared + "</Assignments>"}}),
          XerSketch{.columns = "task_type,task_name",
                    .tasks = {"1,16", "2,8"},
                    .links = {"1,2,PR_FS,-16"},
                    .more = XerCrew({"1"}, {"1,16,1", "2,8,1"})}
              .Text(),
          PmxmlProject(PmxmlActivity(1, 16) + PmxmlActivity(2, 8) +
                       PmxmlLink(1, 2, "Finish to Start", -16) + PmxmlAssignment(1, 16) +
                       PmxmlAssignment(2, 8))};
}

TEST(Export, AddsLinksThatALaterRunSetsAsideAndTakesOutAgain) {
  v1::ImportProblemRequest unlevelled;
  unlevelled.mutable_levelling();
  v1::ImportProblemRequest doubled;
  for (const std::string& file : FilesToLevel()) {
    doubled.clear_capacities();
    (*doubled.mutable_capacities())[ProblemIn(file).resources(0).id()] = 2;
    const std::string levelled = Exported(file, {{"1", "2"}})->content();
    EXPECT_EQ(LastFinishIn(file, unlevelled), "03-02 16:00");
    EXPECT_EQ(LastFinishIn(levelled, unlevelled), "03-03 16:00") << levelled;
    EXPECT_EQ(LastFinishIn(levelled, doubled), "03-02 16:00");
    const std::string undone = Exported(levelled, {})->content();
    EXPECT_THAT(undone, testing::Not(HasSubstr("by Ballast")));
    EXPECT_EQ(ProblemIn(undone).links_size(), 1);
    EXPECT_EQ(LastFinishIn(Exported(levelled, {{"1", "2"}})->content(), unlevelled), "03-03 16:00");
  }
}

TEST(Export, CarriesAnOrderOfAssignmentsWithALag) {
  v1::ExportPlanRequest request;
  request.set_content(
      XerSketch{.tasks = {"A,40", "B,40"}, .more = XerCrew({"1"}, {"A,4,1", "B,4,1"})}.Text());
  *request.mutable_plan() = Solved(ProblemIn(request.content())).plan();
  v1::ImportProblemRequest unlevelled;
  unlevelled.mutable_levelling();
  EXPECT_EQ(LastFinishIn(ExportPlan(request)->content(), unlevelled), "03-08 12:00");
}

TEST(Export, AddsATableOfLinksIfThereIsNoneThatCanHoldThem) {
  for (const std::string& more : {std::string(), XerTableOf("TASKPRED", {"task_id"})}) {
    const std::string file = XerSketch{.tasks = {"A,8", "B,8"}, .more = more}.Text();
    EXPECT_EQ(FinishesIn(Exported(file, {{"B", "A"}})->content())["A"], "03-02 16:00");
  }
}

TEST(Export, PutsAnXmlLinkWhereTheSchemaWantsIt) {
  const std::string added =
      Tags({"PredecessorLink", Tags({"PredecessorUID", "1", "Type", "1", "CrossProject", "0",
                                     "LinkLag", "0", "LagFormat", "7"})});
  const std::string mark =
      Tags({"ExtendedAttribute",
            Tags({"FieldID", "188744016", "Value", "Added by Ballast: links from UID 1"})});
  const auto file = [](const std::string& more) {
    return XmlProject(
        XmlTask(1, 1, 8) + XmlTask(2, 1, 8, more) +
        XmlTask(3, 1, 8, more + Tags({"CommitmentType", "0"})) +
        XmlTask(4, 1, 8, XmlLink(2) + more + Tags({"Baseline", ""})) +
        XmlTask(5, 1, 8, more + Tags({"Project", Tags({"Tasks", XmlTask(1, 1, 8)})})));
  };
  EXPECT_EQ(Exported(file(""), {{"1", "2"}, {"1", "3"}, {"1", "4"}, {"1", "5"}})->content(),
            file(added + mark));
}

TEST(Export, KeepsANewMilestoneApartFromWorkThatOnlyALinkNames) {
  const std::string xml =
      XmlProject(XmlTask(1, 1, 16, XmlLink(3)) + XmlTask(2, 1, 8, XmlLink(1, 3)));
  const std::string xer = XerSketch{.columns = "task_type",
                                    .tasks = {"1,16", "2,8"},
                                    .links = {"1,2,PR_FS,-16", "2,3,PR_FS,0"}}
                              .Text();
  for (const std::string& file : {xml, xer}) {
    EXPECT_EQ(FinishesIn(Exported(file, {{"1", "2"}})->content())["2"], "03-03 16:00");
  }
}

TEST(Export, RefusesALinkThatWouldCloseALoopThroughLevelOfEffort) {
  const std::string file = XerSketch{
      .columns = "task_type",
      .tasks = {"A,8", "L,8,TT_LOE", "B,8"},
      .links = {"A,L,PR_SS,0",
                "L,B,PR_FF,0"}}.Text();
  EXPECT_THAT(Exported(file, {{"B", "A"}}).status().ToString(), HasAll("loop", "\"L\""));
}

TEST(Export, RefusesAPlanThatLinksCannotCarry) {
  v1::ExportPlanRequest request;
  request.set_content(XerSketch{.tasks = {"A,8"}}.Text());
  request.mutable_plan()->add_start_rules()->set_kind(v1::StartRule::KIND_WAIT_FOR_FINISH);
  EXPECT_THAT(ExportPlan(request).status().ToString(), HasSubstr("back to protect a lag"));
  request.mutable_plan()->add_priorities("A");
  EXPECT_THAT(ExportPlan(request).status().ToString(), HasSubstr("dispatches"));
  const XerSketch varying{.tasks = {"A,8"}, .more = XerCrew({"2", "1,2027-03-02"}, {"A,8,1"})};
  EXPECT_THAT(Exported(varying.Text(), {}).status().ToString(), HasSubstr("\"CREW\" varies"));
}

TEST(Export, RefusesAPlanForAnotherFile) {
  EXPECT_THAT(Exported(XerSketch{.tasks = {"A,8"}}.Text(), {{"A", "Z"}}).status().ToString(),
              HasAll("INVALID_ARGUMENT", "no activity \"Z\""));
  EXPECT_THAT(Exported("ID,Duration\nA,1\n", {}).status().ToString(), HasSubstr("only into"));
}

}  // namespace
}  // namespace ballast
