#include <utility>

#include "tests/core/formats/planning/files.h"

namespace ballast {
namespace {

using testing::ElementsAre;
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

TEST(Export, AppendsRowsToXerAndKeepsEveryOtherByte) {
  XerSketch file{.columns = "task_name",
                 .tasks = {"A,8,Caf\xE9", "B,8", "C,8"},
                 .links = {"A,B,PR_SS,0"},
                 .more = XerTableOf("UDFVALUE", {"x", "1"})};
  const std::string before = file.Text();
  file.links.insert(file.links.end(), {"A,B,PR_FS,0", "B,C,PR_FS,0"});
  EXPECT_EQ(Exported(before, {{"A", "B"}, {"B", "C"}})->content(), file.Text());
  EXPECT_EQ(Exported(Utf16(before), {{"A", "B"}, {"B", "C"}})->content(), Utf16(file.Text()));
  EXPECT_EQ(Exported(file.Text(), {{"A", "B"}})->content(), file.Text());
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
  const auto file = [](const std::string& link) {
    return XmlProject(XmlTask(1, 1, 8) + XmlTask(2, 1, 8, link) +
                      XmlTask(3, 1, 8, link + Tags({"Baseline", "", "IsPublished", "1"})) +
                      XmlTask(4, 1, 8, XmlLink(2) + link + Tags({"Unknown", ""})));
  };
  EXPECT_EQ(Exported(file(""), {{"1", "2"}, {"1", "3"}, {"1", "4"}})->content(), file(added));
}

TEST(Export, GoesThroughAMilestoneWhereAPairMayHaveNoFurtherLink) {
  const std::string xml = XmlProject(XmlTask(1, 1, 16) + XmlTask(2, 1, 8, XmlLink(1, 3)));
  const std::string xer =
      XerSketch{.columns = "task_type", .tasks = {"1,16", "2,8"}, .links = {"1,2,PR_FS,-16"}}
          .Text();
  for (const std::string& file : {xml, xer}) {
    const v1::ExportPlanResponse response = Exported(file, {{"1", "2"}}).value();
    EXPECT_THAT(response.warnings(), ElementsAre(HasSubstr("new milestone")));
    EXPECT_EQ(FinishesIn(response.content()).size(), 3);
    EXPECT_EQ(FinishesIn(response.content())["2"], "03-03 16:00");
  }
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

TEST(Export, LeavesOutALinkThatWouldCloseALoopThroughLevelOfEffort) {
  const std::string file = XerSketch{
      .columns = "task_type",
      .tasks = {"A,8", "L,8,TT_LOE", "B,8"},
      .links = {"A,L,PR_SS,0",
                "L,B,PR_FF,0"}}.Text();
  const v1::ExportPlanResponse response = Exported(file, {{"B", "A"}}).value();
  EXPECT_EQ(response.content(), file);
  EXPECT_THAT(response.warnings(), ElementsAre(HasAll("loop", "into \"A\"")));
}

TEST(Export, SaysWhatLinksCannotState) {
  v1::ExportPlanRequest request;
  request.set_content(XerSketch{.tasks = {"A,8"}}.Text());
  request.mutable_plan()->add_priorities("A");
  request.mutable_plan()->add_start_rules()->set_kind(v1::StartRule::KIND_WAIT_FOR_FINISH);
  EXPECT_THAT(ExportPlan(request)->warnings(),
              ElementsAre(HasSubstr("dispatches"), HasSubstr("hold work back")));
}

TEST(Export, RefusesAPlanForAnotherFile) {
  EXPECT_THAT(Exported(XerSketch{.tasks = {"A,8"}}.Text(), {{"A", "Z"}}).status().ToString(),
              HasAll("INVALID_ARGUMENT", "no activity \"Z\""));
  EXPECT_THAT(Exported("ID,Duration\nA,1\n", {}).status().ToString(), HasSubstr("only into"));
}

}  // namespace
}  // namespace ballast
