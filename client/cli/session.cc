#include "client/cli/session.h"

#include <cstdlib>
#include <string>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "client/cli/files.h"
#include "core/base/status_macros.h"

namespace ballast::cli {
namespace {

// Someone at a prompt should soon hear that there is no server.
constexpr absl::Duration kRetryTime = absl::Seconds(2);

bool WorksWithoutServer(Command command) {
  return command == Command::kSolve || command == Command::kEvaluate || command == Command::kNext ||
         command == Command::kValidate || command == Command::kConvert ||
         command == Command::kCompare;
}

absl::Status ReadCredential(const std::string& path, std::string& credential) {
  if (path.empty()) return absl::OkStatus();
  BALLAST_ASSIGN_OR_RETURN(const std::string content, ReadFile(path));
  credential = std::string(absl::StripAsciiWhitespace(absl::StripPrefix(content, "\uFEFF")));
  return credential.empty() ? InFile(path, absl::InvalidArgumentError("the file is empty"))
                            : absl::OkStatus();
}

absl::StatusOr<Session> Connect(const ServerArguments& server) {
  ClientOptions options{.tls = server.tls, .retry_time = kRetryTime};
  if (!server.address.empty()) options.address = server.address;
  if (const char* token = std::getenv("BALLAST_TOKEN")) options.token = token;
  BALLAST_RETURN_IF_ERROR(ReadCredential(server.token_file, options.token));
  BALLAST_RETURN_IF_ERROR(ReadCredential(server.ca_file, options.ca_pem));
  BALLAST_RETURN_IF_ERROR(ReadCredential(server.certificate_file, options.certificate_pem));
  BALLAST_RETURN_IF_ERROR(ReadCredential(server.key_file, options.key_pem));

  BALLAST_ASSIGN_OR_RETURN(Client client, Client::Connect(options));
  return Session{.client = std::move(client)};
}

absl::StatusOr<Session> Embed(const ServerArguments& server) {
  if (server.tls || !server.ca_file.empty() || !server.certificate_file.empty() ||
      !server.key_file.empty() || !server.token_file.empty()) {
    return absl::InvalidArgumentError("the TLS and token flags need --server");
  }
  BALLAST_ASSIGN_OR_RETURN(std::unique_ptr<EmbeddedServer> embedded, EmbeddedServer::Start());
  Client client(embedded->channel(), {.address = "this process",
                                      .retry_time = absl::ZeroDuration(),
                                      .call_timeout = absl::InfiniteDuration()});
  return Session{.embedded = std::move(embedded), .client = std::move(client)};
}

}  // namespace

absl::StatusOr<Session> OpenSession(const Arguments& arguments) {
  const bool local = arguments.server.address.empty() && WorksWithoutServer(arguments.command);
  return local ? Embed(arguments.server) : Connect(arguments.server);
}

}  // namespace ballast::cli
