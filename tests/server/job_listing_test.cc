// Labels, filters and pages.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <string>
#include <vector>

#include "server/base/errors.h"
#include "tests/server/support/job_store_fixture.h"

namespace ballast {
namespace {

using Pairs = std::map<std::string, std::string>;

Labels LabelsOf(const Pairs& pairs) { return {pairs.begin(), pairs.end()}; }

class JobListingTest : public JobStoreFixture {
 protected:
  JobKey CreateLabelled(const std::string& name, const Pairs& labels) const {
    NewJob job = JobNamed(name);
    job.labels = LabelsOf(labels);
    return Create(job);
  }

  // The names of the problems that pass the filters, read two to a page.
  std::string Matching(const Pairs& labels, const std::vector<State>& states = {}) const {
    v1::ListJobsRequest filters;
    *filters.mutable_labels() = LabelsOf(labels);
    for (const State state : states) filters.add_states(state);
    std::string names;
    v1::ListJobsResponse page;
    do {
      page = List("acme", 2, page.next_page_token(), filters).value();
      for (const v1::Job& job : page.jobs()) names += job.problem_name();
    } while (!page.next_page_token().empty());
    return names;
  }
};

INSTANTIATE_TEST_SUITE_P(Sqlite, JobListingTest, ::testing::Values(Backend::kSqlite));
INSTANTIATE_TEST_SUITE_P(Postgres, JobListingTest, ::testing::Values(Backend::kPostgres));

TEST_P(JobListingTest, PagesRunNewestFirstAndSurviveADeletion) {
  for (const char* name : {"a", "b", "c", "d"}) Create(JobNamed(name));
  const v1::ListJobsResponse first = List("acme", 2).value();
  ASSERT_TRUE(store->Delete({.name = first.jobs(1).name(), .tenant = "acme"}).ok());
  const v1::ListJobsResponse second = List("acme", 2, first.next_page_token()).value();
  std::string order;
  for (const auto& page : {first, second}) {
    for (const v1::Job& job : page.jobs()) order += job.problem_name();
  }
  EXPECT_EQ(order, "dcba");
  EXPECT_EQ(second.next_page_token(), "");
  EXPECT_TRUE(absl::IsInvalidArgument(List("acme", 2, "bm9uc2Vuc2U").status()));
}

TEST_P(JobListingTest, AJobKeepsItsLabelsAndItsRequestId) {
  const Pairs labels = {{"site", "Malmö = 50% 'done' $1 {now}"}, {"empty", ""}};
  NewJob job = JobNamed("slab");
  job.labels = LabelsOf(labels);
  job.request_id = "revision 7";
  const JobKey key = Create(job);
  for (const v1::Job& read : {Get(key), store->Create(job).value(), List("acme", 1)->jobs(0)}) {
    EXPECT_EQ(Pairs(read.labels().begin(), read.labels().end()), labels);
    EXPECT_EQ(read.request_id(), "revision 7");
  }
  job.labels.erase("empty");
  EXPECT_EQ(ReasonName(store->Create(job).status()), "REQUEST_ID_REUSED");
}

TEST_P(JobListingTest, AFilterWantsEveryLabelWholeAndAnyOfTheStates) {
  CreateLabelled("a", {{"site", "north"}, {"week", "1"}});
  ASSERT_TRUE(store->Cancel(CreateLabelled("b", {{"site", "north"}, {"week", "12"}})).ok());
  CreateLabelled("c", {{"website", "north"}, {"note", "site=north"}});
  CreateLabelled("d", {});
  CreateLabelled("e", {{"site", "North"}, {"week", ""}});
  CreateLabelled("f", {{"site", "north"}});
  Claim();
  EXPECT_EQ(Matching({}), "fedcba");
  EXPECT_EQ(Matching({{"site", "north"}}), "fba");
  EXPECT_EQ(Matching({{"site", "north"}, {"week", "1"}}), "a");
  EXPECT_EQ(Matching({{"week", ""}}), "e");
  EXPECT_EQ(Matching({{"site", "n%"}}), "");
  EXPECT_EQ(Matching({}, {kRunning, kCancelled}), "ba");
  EXPECT_EQ(Matching({{"site", "north"}}, {kQueued}), "f");
}

TEST(LabelsTest, OneThatBreaksARuleIsNamed) {
  EXPECT_TRUE(CheckLabels(LabelsOf({{std::string(63, 'k'), std::string(255, 'v')}}), "x").ok());
  for (const auto& [key, value] : Pairs{{"", "v"},
                                        {"a=b", "v"},
                                        {"a\nb", "v"},
                                        {std::string(64, 'k'), "v"},
                                        {"long", std::string(256, 'v')},
                                        {"zero", std::string(1, '\0')}}) {
    EXPECT_THAT(CheckLabels(LabelsOf({{key, value}}), "job.labels").ToString(),
                ::testing::StartsWith("INVALID_ARGUMENT: job.labels[\"" + key.substr(0, 1)));
  }
  Pairs many;
  for (int i = 0; i < 65; ++i) many[std::to_string(i)] = "";
  EXPECT_FALSE(CheckLabels(LabelsOf(many), "labels").ok());
}

}  // namespace
}  // namespace ballast
