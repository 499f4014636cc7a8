#include "ballast/client.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <csignal>
#include <string>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "ballast/errors.h"
#include "tests/client/server_process.h"

namespace ballast {
namespace {

using ::testing::HasSubstr;

// A job shop whose lower bound is out of reach, so that only a limit or a cancel ends the search.
v1::Problem JobShop() {
  constexpr int kSize = 6;
  v1::Problem problem;
  for (int job = 0; job < kSize; ++job) {
    v1::Resource& machine = *problem.add_resources();
    machine.set_id(absl::StrCat("M", job));
    machine.set_capacity(1);
    for (int step = 0; step < kSize; ++step) {
      v1::Activity& activity = *problem.add_activities();
      activity.set_id(absl::StrCat(job, ".", step));
      activity.mutable_duration()->mutable_uniform()->set_max(5 + (7 * job + 3 * step) % 11);
      (*activity.mutable_demands())[absl::StrCat("M", (job / 2 + step) % kSize)] = 1;
      if (step == 0) continue;
      v1::Link& link = *problem.add_links();
      link.set_predecessor(absl::StrCat(job, ".", step - 1));
      link.set_successor(activity.id());
    }
  }
  return problem;
}

v1::CreateJobRequest LongJob() {
  v1::CreateJobRequest request;
  *request.mutable_job()->mutable_problem() = JobShop();
  request.mutable_job()->mutable_options()->mutable_time_limit()->set_seconds(200);
  return request;
}

class ClientTest : public testing::Test {
 protected:
  Client Connect(ClientOptions options = {}) const {
    options.address = server_.address();
    return Client::Connect(options).value();
  }

  ServerProcess server_;
  Client client_ = Connect({.retry_time = absl::Minutes(1)});
};

TEST_F(ClientTest, AStoppedSolveReturnsItsBestPlan) {
  v1::SolveRequest request;
  *request.mutable_problem() = JobShop();
  *request.mutable_options() = LongJob().job().options();
  std::stop_source stop;
  const auto stop_at_first_plan = [&](const v1::Job& job) {
    if (job.progress().has_robust_makespan()) stop.request_stop();
  };

  const v1::Job job =
      client_.Solve(request, {.on_update = stop_at_first_plan}, stop.get_token()).value();

  EXPECT_EQ(job.result().outcome(), v1::OUTCOME_PLAN_FOUND);
  EXPECT_EQ(job.result().search().stop_reason(), v1::STOP_REASON_CANCELLED);
}

TEST_F(ClientTest, AnObserverOfPlansGetsOnesThatCanBeEvaluated) {
  v1::EvaluatePlanRequest evaluation;
  *evaluation.mutable_problem() = JobShop();
  const auto expect_a_plan = [&](const auto& follow) {
    std::stop_source stop;
    const auto keep_and_stop = [&](const v1::Plan& plan) {
      *evaluation.mutable_plan() = plan;
      stop.request_stop();
    };
    evaluation.clear_plan();
    follow(JobObserver{.on_plan = keep_and_stop}, stop.get_token()).IgnoreError();
    EXPECT_EQ(client_.EvaluatePlan(evaluation).value().result().outcome(), v1::OUTCOME_PLAN_FOUND);
  };

  v1::SolveRequest request;
  *request.mutable_problem() = JobShop();
  *request.mutable_options() = LongJob().job().options();
  expect_a_plan([&](const auto&... how) { return client_.Solve(request, how...); });

  v1::GetJobRequest get;
  get.set_name(client_.CreateJob(LongJob()).value().name());
  expect_a_plan([&](const auto&... how) { return client_.WatchJob(get.name(), how...); });
  EXPECT_FALSE(client_.GetJob(get).value().has_uncertified_plan());
  get.set_include_uncertified_plan(true);
  EXPECT_TRUE(client_.GetJob(get).value().has_uncertified_plan());
}

TEST_F(ClientTest, AWatchSurvivesARestartOfTheServer) {
  const std::string name = client_.CreateJob(LongJob()).value().name();
  int disconnections = 0;
  const auto restart_then_cancel = [&](const v1::Job& job) {
    if (!job.progress().has_robust_makespan() || job.has_end_time()) return;
    if (disconnections == 0) {
      server_.Stop(SIGTERM);
    } else if (job.state() == v1::Job::STATE_RUNNING) {
      EXPECT_TRUE(client_.CancelJob(name).ok());
    }
  };
  const auto start_again = [&](const absl::Status& /*cause*/) {
    ++disconnections;
    server_.Start();
  };

  const v1::Job job =
      client_.WatchJob(name, {.on_update = restart_then_cancel, .on_disconnect = start_again})
          .value();

  EXPECT_EQ(disconnections, 1);
  EXPECT_EQ(job.result().outcome(), v1::OUTCOME_PLAN_FOUND);
}

TEST_F(ClientTest, AWatchGivesUpOnAServerThatStaysAway) {
  const std::string name = client_.CreateJob(LongJob()).value().name();
  const auto crash = [&](const v1::Job& /*job*/) { server_.Stop(SIGKILL); };

  const absl::Status status = Connect({.reconnect_time = absl::Milliseconds(100)})
                                  .WatchJob(name, {.on_update = crash})
                                  .status();

  EXPECT_TRUE(absl::IsUnavailable(status)) << status;
  EXPECT_THAT(std::string{status.message()}, HasSubstr(server_.address()));
}

TEST_F(ClientTest, AStoppedWatchLeavesTheJobRunning) {
  const std::string name = client_.CreateJob(LongJob()).value().name();
  std::stop_source stop;
  const auto stop_at_once = [&](const v1::Job& /*job*/) { stop.request_stop(); };

  EXPECT_TRUE(absl::IsCancelled(
      client_.WatchJob(name, {.on_update = stop_at_once}, stop.get_token()).status()));
  EXPECT_FALSE(client_.GetJob(name).value().has_end_time());
}

TEST_F(ClientTest, CreateJobWaitsOutAnOutageAndCreatesOneJob) {
  server_.Stop(SIGKILL);
  const std::jthread restart([&] {
    absl::SleepFor(absl::Milliseconds(100));
    server_.Start();
  });

  EXPECT_TRUE(client_.CreateJob(LongJob()).ok());
  EXPECT_EQ(client_.ListJobs().value().jobs_size(), 1);
}

TEST_F(ClientTest, KeepsTheCallersRequestIdAndOtherwiseDrawsANewOne) {
  v1::CreateJobRequest request = LongJob();
  EXPECT_NE(client_.CreateJob(request).value().name(), client_.CreateJob(request).value().name());
  request.set_request_id("mine");
  EXPECT_EQ(client_.CreateJob(request).value().name(), client_.CreateJob(request).value().name());
}

TEST_F(ClientTest, ReceivesMessagesAboveGrpcsDefaultLimit) {
  constexpr size_t kLabelSize = 1'000;
  constexpr int kActivities = 5'000;
  std::string activities;
  for (int i = 0; i < kActivities; ++i) {
    absl::StrAppend(&activities, i == 0 ? "" : ",", R"({"id":")", i, R"(","labels":{"note":")",
                    std::string(kLabelSize, 'x'), R"("}})");
  }
  v1::ImportProblemRequest request;
  request.set_content(absl::StrCat(R"({"activities":[)", activities, "]}"));

  EXPECT_GT(client_.ImportProblem(request).value().ByteSizeLong(), size_t{4} << 20);
}

TEST_F(ClientTest, GivesEachFaultOfARequestAsAFinding) {
  v1::CreateJobRequest request = LongJob();
  request.mutable_job()->mutable_problem()->mutable_activities(1)->set_weight(-1);
  request.mutable_job()->mutable_problem()->add_links()->set_predecessor("nobody");
  const std::vector<v1::Finding> errors = ErrorsOf(client_.CreateJob(request).status());
  ASSERT_GE(errors.size(), 2);
  EXPECT_THAT(errors[0].field(), testing::EndsWith("activities[1].weight"));
  EXPECT_EQ(errors[0].code(), v1::Finding::CODE_INVALID);
  EXPECT_THAT(errors[1].field(), testing::EndsWith("].predecessor"));
}

TEST_F(ClientTest, PassesOnTheServersErrors) {
  EXPECT_TRUE(absl::IsInvalidArgument(client_.CreateJob({}).status()));
  const std::string name = client_.CreateJob(LongJob()).value().name();
  EXPECT_TRUE(client_.DeleteJob(name).ok());
  EXPECT_TRUE(absl::IsNotFound(client_.WatchJob(name).status()));
}

// Connect opens no connection, so these addresses are never contacted.
TEST(ClientOptions, ATokenLeavesLoopbackOnlyWithTls) {
  for (const char* address : {"ballast.invalid:1", "127.0.0.1.invalid:1"}) {
    EXPECT_FALSE(Client::Connect({.address = address, .token = "secret"}).ok());
  }
  EXPECT_TRUE(Client::Connect({.address = "localhost:1", .token = "secret"}).ok());
}

TEST(ClientOptions, MalformedCredentialsAreRefusedWithoutBeingQuoted) {
  for (const ClientOptions& options :
       {ClientOptions{.token = "secret\nsecret"}, ClientOptions{.ca_pem = "secret"},
        ClientOptions{.key_pem = "-----BEGIN secret"}}) {
    const absl::Status status = Client::Connect(options).status();
    EXPECT_TRUE(absl::IsInvalidArgument(status));
    EXPECT_THAT(status.ToString(), testing::Not(HasSubstr("secret")));
  }
}

}  // namespace
}  // namespace ballast
