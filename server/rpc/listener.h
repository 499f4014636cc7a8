#pragma once

#include <memory>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/seconds.h"

namespace grpc {
class Channel;
class Server;
class Service;
}  // namespace grpc

namespace ballast {

// Paths of PEM files. The listener reads them again every second, and checks nothing.
struct TlsFiles {
  std::string certificate;
  std::string key;
  std::string client_ca;  // If set, clients must show a certificate that it has signed.
};

// A gRPC server with its transport settings, and the standard health service.
class Listener {
 public:
  struct Options {
    std::string address;  // HOST:PORT. If empty, it is reached only in process and has no health.
    std::optional<TlsFiles> tls;
    int max_message_bytes = 4 << 20;
    int max_buffer_bytes = 16 << 20;  // For requests that are arriving; at least 4 of full size.
    int max_long_calls = 0;           // How many streams the service lets callers keep open.
    // Callers are then asked to connect afresh. Calls that are open go on.
    std::optional<Seconds> max_connection_age;
  };

  // With a null service, it answers health checks alone.
  static absl::StatusOr<std::unique_ptr<Listener>> Start(std::shared_ptr<grpc::Service> service,
                                                         const Options& options);
  ~Listener();

  // With the port that was bound, where 0 was asked for.
  const std::string& address() const { return address_; }

  std::shared_ptr<grpc::Channel> InProcessChannel() const;

  // Sets the health of "ballast.v1.SchedulerService". That of "" says only that the process lives.
  void SetReady(bool ready);

  // Refuses new calls, and cancels those that are still open after `patience`.
  void Shutdown(Seconds patience);

 private:
  Listener();

  std::shared_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::Server> server_;
  std::string address_;
};

}  // namespace ballast
