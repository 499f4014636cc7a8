#include "client/library/channel.h"

#include <arpa/inet.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>
#include <grpcpp/support/channel_arguments.h>

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"

namespace ballast {
namespace {

bool IsLoopback(const std::string& address) {
  if (absl::StartsWith(address, "unix:")) return true;
  const std::string host = address.substr(0, address.rfind(':'));
  if (host == "localhost" || host == "[::1]") return true;
  in_addr ip{};
  return inet_pton(AF_INET, host.c_str(), &ip) == 1 && ntohl(ip.s_addr) >> 24 == IN_LOOPBACKNET;
}

bool UsesTls(const ClientOptions& options) {
  return options.tls || !options.ca_pem.empty() || !options.certificate_pem.empty();
}

absl::Status Check(const ClientOptions& options) {
  if (options.address.empty()) return absl::InvalidArgumentError("the server's address is empty");
  if (options.certificate_pem.empty() != options.key_pem.empty()) {
    return absl::InvalidArgumentError("mutual TLS needs both a certificate and its key");
  }
  for (const std::string* pem : {&options.ca_pem, &options.certificate_pem, &options.key_pem}) {
    if (!pem->empty() && !absl::StrContains(*pem, "-----BEGIN ")) {
      return absl::InvalidArgumentError("TLS certificates and keys must be in PEM form");
    }
  }
  if (!std::ranges::all_of(options.token, absl::ascii_isgraph)) {
    return absl::InvalidArgumentError("a token must be printable ASCII without spaces");
  }
  if (!options.token.empty() && !UsesTls(options) && !IsLoopback(options.address)) {
    return absl::InvalidArgumentError("a token is sent beyond loopback only with TLS");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(const ClientOptions& options) {
  if (absl::Status status = Check(options); !status.ok()) return status;

  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(-1);  // Results outgrow gRPC's default of 4 MiB.
  // By default the wait between connection attempts grows to two minutes.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1'000);
  // Pings reveal a server that vanished without closing the connection.
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 30'000);
  if (IsLoopback(options.address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);

  const auto credentials = UsesTls(options)
                               ? grpc::SslCredentials({.pem_root_certs = options.ca_pem,
                                                       .pem_private_key = options.key_pem,
                                                       .pem_cert_chain = options.certificate_pem})
                               : grpc::InsecureChannelCredentials();
  return grpc::CreateCustomChannel(options.address, credentials, arguments);
}

}  // namespace ballast
