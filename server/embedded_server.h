#pragma once

#include <memory>

#include "absl/status/statusor.h"

namespace grpc {
class Channel;
}  // namespace grpc

namespace ballast {

// The service of ballastd, inside the calling process. It opens no port, keeps no file, writes no
// log, and caps neither a job's time nor the size of a message. It starts and stops in
// milliseconds.
class EmbeddedServer {
 public:
  static absl::StatusOr<std::unique_ptr<EmbeddedServer>> Start();

  // Stops the jobs that are still running, and ends the calls that are still open.
  ~EmbeddedServer();

  // For SchedulerService::NewStub. Calls on it must end before the server is destroyed.
  std::shared_ptr<grpc::Channel> channel() const;

 private:
  struct Parts;
  explicit EmbeddedServer(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace ballast
