#include "server/rpc/listener.h"

#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/resource_quota.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <cstdint>
#include <limits>
#include <utility>

#include "absl/strings/str_cat.h"

namespace ballast {
namespace {

constexpr const char* kServiceName = "ballast.v1.SchedulerService";
constexpr int kTlsReloadSeconds = 1;

constexpr int64_t kMaxShortCallsPerConnection = 1024;
constexpr int64_t kArrivingMessagesOfFullSize = 4;
constexpr int64_t kBytesPerLongCall = 16 << 10;

std::shared_ptr<grpc::ServerCredentials> Credentials(const std::optional<TlsFiles>& tls) {
  if (!tls) return grpc::InsecureServerCredentials();
  grpc::experimental::TlsServerCredentialsOptions options(
      std::make_shared<grpc::experimental::FileWatcherCertificateProvider>(
          tls->key, tls->certificate, tls->client_ca, kTlsReloadSeconds));
  options.watch_identity_key_cert_pairs();
  if (!tls->client_ca.empty()) {
    options.watch_root_certs();
    options.set_cert_request_type(GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  }
  return grpc::experimental::TlsServerCredentials(options);
}

int AsArgument(int64_t value) {
  return static_cast<int>(std::min<int64_t>(value, std::numeric_limits<int>::max()));
}

// gRPC takes in a whole request before it checks the size, and before we can see the token. Past
// this quota it cancels calls, one of each connection in turn, until it is within it again.
void BoundMemory(grpc::ServerBuilder& builder, const Listener::Options& options) {
  const int64_t for_messages = std::max<int64_t>(
      options.max_buffer_bytes, kArrivingMessagesOfFullSize * options.max_message_bytes);
  builder.SetResourceQuota(
      grpc::ResourceQuota().Resize(for_messages + kBytesPerLongCall * options.max_long_calls));
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS,
                             AsArgument(options.max_long_calls + kMaxShortCallsPerConnection));
}

void ConfigureTransport(grpc::ServerBuilder& builder, const Listener::Options& options) {
  BoundMemory(builder, options);
  if (options.max_connection_age) {
    const auto age = std::chrono::round<std::chrono::milliseconds>(*options.max_connection_age);
    builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS, AsArgument(age.count()));
  }
  // By default a second server would share a port that is in use, and take half its calls.
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  // Find callers that have vanished, and let callers ping as often as a proxy may need.
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60'000);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 5'000);
  // This release of gRPC inflates a message before it checks the size.
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_DEFLATE, false);
  builder.SetCompressionAlgorithmSupportStatus(GRPC_COMPRESS_GZIP, false);
}

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Start(std::shared_ptr<grpc::Service> service,
                                                          const Options& options) {
  std::unique_ptr<Listener> listener(new Listener);
  listener->service_ = std::move(service);

  grpc::EnableDefaultHealthCheckService(!options.address.empty());
  grpc::ServerBuilder builder;
  builder.SetMaxReceiveMessageSize(options.max_message_bytes);
  if (listener->service_) builder.RegisterService(listener->service_.get());
  int port = 0;
  if (!options.address.empty()) {
    ConfigureTransport(builder, options);
    builder.AddListeningPort(options.address, Credentials(options.tls), &port);
  }
  listener->server_ = builder.BuildAndStart();
  if (!listener->server_) {
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", options.address, "; is the port in use?"));
  }
  listener->address_ =
      absl::StrCat(options.address.substr(0, options.address.rfind(':') + 1), port);
  listener->SetReady(true);
  return listener;
}

Listener::Listener() = default;

Listener::~Listener() {
  if (server_) Shutdown(Seconds(0));
}

std::shared_ptr<grpc::Channel> Listener::InProcessChannel() const {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);
  return server_->InProcessChannel(arguments);
}

void Listener::SetReady(bool ready) {
  if (auto* health = server_->GetHealthCheckService()) {
    health->SetServingStatus(kServiceName, ready);
  }
}

void Listener::Shutdown(Seconds patience) {
  server_->Shutdown(std::chrono::system_clock::now() +
                    std::chrono::duration_cast<std::chrono::system_clock::duration>(patience));
}

}  // namespace ballast
