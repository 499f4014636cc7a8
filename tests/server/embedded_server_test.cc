#include "server/embedded_server.h"

#include <grpcpp/channel.h>
#include <gtest/gtest.h>

#include "ballast/v1/scheduler_service.grpc.pb.h"

namespace ballast {
namespace {

TEST(EmbeddedServerTest, SolvesAProblemLargerThanBallastdWouldAccept) {
  const auto server = EmbeddedServer::Start().value();
  v1::SolveRequest request;
  request.mutable_problem()->add_activities()->set_id("pour");
  request.mutable_problem()->mutable_activities(0)->mutable_duration()->set_fixed(3);
  for (int i = 0; i < 40; ++i) {
    v1::Activity& milestone = *request.mutable_problem()->add_activities();
    milestone.set_id(std::to_string(i));
    (*milestone.mutable_labels())["note"] = std::string(1 << 20, 'x');
  }

  grpc::ClientContext context;
  const auto stream = v1::SchedulerService::NewStub(server->channel())->Solve(&context, request);
  v1::SolveResponse response;
  while (stream->Read(&response)) continue;
  EXPECT_EQ(stream->Finish().error_message(), "");
  EXPECT_EQ(response.job().result().robust_makespan(), 3);
  EXPECT_GT(response.ByteSizeLong(), 40 << 20);
}

}  // namespace
}  // namespace ballast
