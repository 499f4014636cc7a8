#include "server/security/tokens.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>
#include <fstream>
#include <sstream>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "server/base/errors.h"

namespace ballast {
namespace {

constexpr size_t kMinTokenLength = 16;
constexpr size_t kMaxTenantLength = 64;

bool IsTenant(absl::string_view name) {
  return name.size() <= kMaxTenantLength && std::all_of(name.begin(), name.end(), [](char c) {
           return absl::ascii_isalnum(c) || c == '-' || c == '_' || c == '.';
         });
}

}  // namespace

absl::Status Tokens::Load(absl::string_view text) {
  std::vector<Entry> entries;
  int number = 0;
  for (absl::string_view line : absl::StrSplit(absl::StripPrefix(text, "\xEF\xBB\xBF"), '\n')) {
    ++number;
    line = absl::StripAsciiWhitespace(line);
    if (line.empty() || line.front() == '#') continue;
    if (const absl::Status added = AddLine(line, entries); !added.ok()) {
      return absl::InvalidArgumentError(absl::StrCat("line ", number, ": ", added.message()));
    }
  }
  if (entries.empty()) return absl::InvalidArgumentError("there are no tokens in it");
  const std::lock_guard lock(mutex_);
  entries_ = std::move(entries);
  several_tenants_ =
      std::ranges::count(entries_, entries_.front().tenant, &Entry::tenant) < std::ssize(entries_);
  return absl::OkStatus();
}

absl::Status Tokens::LoadFile(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  // The path is not quoted, in case it is a token given by mistake.
  if (!file) return absl::InvalidArgumentError("--tokens-file: cannot be read");
  std::ostringstream text;
  text << file.rdbuf();
  const absl::Status loaded = Load(text.str());
  if (loaded.ok()) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(path, ": ", loaded.message()));
}

absl::StatusOr<Tenant> Tokens::Authenticate(absl::string_view authorization) const {
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(authorization, kScheme)) {
    return Refusal(Reason::kInvalidToken,
                   "this server needs a token, sent as \"authorization: Bearer TOKEN\"");
  }
  const Digest digest = DigestOf(absl::StripAsciiWhitespace(authorization.substr(kScheme.size())));
  const std::lock_guard lock(mutex_);
  const Entry* match = nullptr;
  for (const Entry& entry : entries_) {
    if (CRYPTO_memcmp(entry.digest.data(), digest.data(), digest.size()) == 0) match = &entry;
  }
  if (match == nullptr) return Refusal(Reason::kInvalidToken, "the token is not valid");
  return Tenant{.name = match->tenant, .has_neighbours = several_tenants_};
}

Tokens::Digest Tokens::DigestOf(absl::string_view token) {
  Digest digest;
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(), digest.data());
  return digest;
}

absl::Status Tokens::AddLine(absl::string_view line, std::vector<Entry>& entries) {
  const std::vector<absl::string_view> words =
      absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty());
  if (words.size() != 2) return absl::InvalidArgumentError("expected a tenant, then its token");
  const absl::string_view tenant = words[0];
  const absl::string_view token = words[1];
  if (!IsTenant(tenant)) {
    return absl::InvalidArgumentError(absl::StrCat(
        "a tenant is named by at most ", kMaxTenantLength, " letters, digits, '-', '_' or '.'"));
  }
  if (token.size() < kMinTokenLength ||
      !std::all_of(token.begin(), token.end(), absl::ascii_isgraph)) {
    return absl::InvalidArgumentError(
        absl::StrCat("a token has at least ", kMinTokenLength, " characters, all printable ASCII"));
  }
  const Digest digest = DigestOf(token);
  if (std::ranges::count(entries, digest, &Entry::digest) > 0) {
    return absl::InvalidArgumentError("the token is on an earlier line too");
  }
  entries.push_back({.digest = digest, .tenant = std::string{tenant}});
  return absl::OkStatus();
}

}  // namespace ballast
