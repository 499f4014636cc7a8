#pragma once

#include <string>

#include "absl/status/status.h"

namespace ballast {

// Checks that PEM files make a usable TLS identity. With files that do not, gRPC would start and
// then fail every handshake. `client_ca` may be empty.
absl::Status CheckTlsFiles(const std::string& certificate, const std::string& key,
                           const std::string& client_ca);

}  // namespace ballast
