#pragma once

#include <array>
#include <mutex>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/shares.h"

namespace ballast {

// Bearer tokens, and the tenant that each stands for. Only digests are kept, and no error quotes
// any part of a token or of the file. Thread-safe.
class Tokens {
 public:
  // Replaces the tokens with those in `text`: one "TENANT TOKEN" a line, among blank lines and
  // comments that begin with "#". On an error, the old ones stay.
  absl::Status Load(absl::string_view text);
  absl::Status LoadFile(const std::string& path);

  // The tenant for the value of an `authorization` header, or UNAUTHENTICATED. The time that it
  // takes does not depend on how near the token is to a valid one.
  absl::StatusOr<Tenant> Authenticate(absl::string_view authorization) const;

 private:
  using Digest = std::array<unsigned char, 32>;

  struct Entry {
    Digest digest;
    std::string tenant;
  };

  static Digest DigestOf(absl::string_view token);
  static absl::Status AddLine(absl::string_view line, std::vector<Entry>& entries);

  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
  bool several_tenants_ = false;
};

}  // namespace ballast
