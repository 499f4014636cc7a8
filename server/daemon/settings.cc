#include "server/daemon/settings.h"

#include <arpa/inet.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"

namespace ballast {
namespace {

struct Host {
  bool is_loopback = false;
};

// Only literal addresses count, so that what is loopback does not depend on a resolver.
std::optional<Host> ReadHost(absl::string_view host) {
  if (host == "localhost") return Host{.is_loopback = true};
  if (in_addr address; inet_pton(AF_INET, std::string{host}.c_str(), &address) == 1) {
    return Host{.is_loopback = ntohl(address.s_addr) >> 24 == IN_LOOPBACKNET};
  }
  if (!absl::ConsumePrefix(&host, "[") || !absl::ConsumeSuffix(&host, "]")) return std::nullopt;
  if (in6_addr address; inet_pton(AF_INET6, std::string{host}.c_str(), &address) == 1) {
    return Host{.is_loopback = IN6_IS_ADDR_LOOPBACK(&address)};
  }
  return std::nullopt;
}

bool IsPort(absl::string_view text) {
  int port = 0;
  return std::all_of(text.begin(), text.end(), absl::ascii_isdigit) &&
         absl::SimpleAtoi(text, &port) && port <= UINT16_MAX;
}

absl::StatusOr<Host> ReadAddress(absl::string_view flag, absl::string_view address) {
  const size_t colon = address.rfind(':');
  if (colon != absl::string_view::npos && IsPort(address.substr(colon + 1))) {
    if (const std::optional<Host> host = ReadHost(address.substr(0, colon))) return *host;
  }
  return absl::InvalidArgumentError(absl::StrCat(
      flag, ": expected an IP address and a port, such as 127.0.0.1:50051 or [::]:50051"));
}

}  // namespace

absl::Status CheckSettings(const Settings& settings) {
  BALLAST_ASSIGN_OR_RETURN(const Host host, ReadAddress("--listen", settings.listen));
  BALLAST_RETURN_IF_ERROR(ReadAddress("--metrics-listen", settings.metrics_listen).status());
  if (!settings.health_listen.empty()) {
    BALLAST_RETURN_IF_ERROR(ReadAddress("--health-listen", settings.health_listen).status());
  }
  const bool has_tls = !settings.tls.certificate.empty();
  if (has_tls == settings.tls.key.empty()) {
    return absl::InvalidArgumentError("--tls-cert and --tls-key must be given together");
  }
  if (!has_tls && !settings.tls.client_ca.empty()) {
    return absl::InvalidArgumentError("--tls-client-ca needs --tls-cert and --tls-key");
  }
  const bool secure = has_tls && !settings.tokens_file.empty();
  if (!host.is_loopback && !secure && !settings.allow_insecure) {
    return absl::InvalidArgumentError(
        absl::StrCat("--listen ", settings.listen,
                     " is open to other machines, so it needs TLS (--tls-cert, --tls-key) and "
                     "--tokens-file; or pass --allow-insecure"));
  }
  return absl::OkStatus();
}

}  // namespace ballast
