// The clients of the latency measurement. They are in C++ because a slower client would add its own
// time to both sides of the ratio, and so flatter the server.
//
//   server_probe get ADDRESS JOB COUNT       prints the seconds that each of COUNT calls took
//   server_probe watch ADDRESS COUNT JOB...  reads COUNT streams until its input ends, then prints
//                                            the number of messages; fails if a stream has ended

#include <grpcpp/create_channel.h>

#include <atomic>
#include <cstdlib>
#include <deque>
#include <iostream>
#include <limits>
#include <string>
#include <thread>
#include <vector>

#include "ballast/v1/scheduler_service.grpc.pb.h"
#include "server/base/seconds.h"

namespace ballast {
namespace {

using Stub = v1::SchedulerService::Stub;

constexpr int kWatchersPerConnection = 10;

std::unique_ptr<Stub> Connect(const std::string& address) {
  grpc::ChannelArguments arguments;
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);  // A connection of its own.
  arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return v1::SchedulerService::NewStub(
      grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(), arguments));
}

int TimeGets(const std::string& address, const std::string& name, int count) {
  const std::unique_ptr<Stub> stub = Connect(address);
  v1::GetJobRequest request;
  request.set_name(name);
  for (int i = -1; i < count; ++i) {  // The first call connects.
    grpc::ClientContext context;
    v1::Job job;
    const Stopwatch stopwatch;
    if (!stub->GetJob(&context, request, &job).ok()) return EXIT_FAILURE;
    if (i >= 0) std::cout << stopwatch.Elapsed().count() << '\n';
    // Without a pause, the calls would crowd into the moments when the server is quickest.
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return EXIT_SUCCESS;
}

struct Watch {
  grpc::ClientContext context;
  std::unique_ptr<grpc::ClientAsyncReader<v1::WatchJobResponse>> reader;
  v1::WatchJobResponse response;
};

[[noreturn]] void HoldWatches(const std::string& address, int count,
                              const std::vector<std::string>& names) {
  std::atomic<int64_t> messages = -count;  // Each stream's first event is its start.
  const std::jthread until_input_ends([&messages] {
    std::cin.ignore(std::numeric_limits<std::streamsize>::max());
    std::cout << messages << std::endl;
    std::_Exit(EXIT_SUCCESS);
  });
  grpc::CompletionQueue events;
  std::vector<std::unique_ptr<Stub>> stubs;
  std::deque<Watch> watches(count);
  for (int i = 0; i < count; ++i) {
    if (i % kWatchersPerConnection == 0) stubs.push_back(Connect(address));
    v1::WatchJobRequest request;
    request.set_name(names[i % names.size()]);
    Watch& watch = watches[i];
    watch.reader = stubs.back()->AsyncWatchJob(&watch.context, request, &events, &watch);
  }
  void* tag = nullptr;
  for (bool ok = true; events.Next(&tag, &ok) && ok; ++messages) {
    auto* const watch = static_cast<Watch*>(tag);
    watch->reader->Read(&watch->response, watch);
  }
  std::_Exit(EXIT_FAILURE);
}

}  // namespace
}  // namespace ballast

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() == 4 && words[0] == "get") {
    return ballast::TimeGets(words[1], words[2], std::stoi(words[3]));
  }
  if (words.size() >= 4 && words[0] == "watch") {
    ballast::HoldWatches(words[1], std::stoi(words[2]), {words.begin() + 3, words.end()});
  }
  std::cerr << "Usage: server_probe get ADDRESS JOB COUNT | watch ADDRESS COUNT JOB...\n";
  return EXIT_FAILURE;
}
