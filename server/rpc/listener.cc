#include "server/rpc/listener.h"

#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/security/server_credentials.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <utility>

#include "absl/strings/str_cat.h"

namespace ballast {
namespace {

constexpr const char* kServiceName = "ballast.v1.SchedulerService";
constexpr int kTlsReloadSeconds = 60;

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

void ConfigureTransport(grpc::ServerBuilder& builder) {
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
    ConfigureTransport(builder);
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
