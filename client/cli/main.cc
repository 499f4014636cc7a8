#include <iostream>
#include <variant>

#include "client/cli/arguments.h"
#include "client/cli/commands.h"
#include "client/cli/output.h"
#include "client/cli/session.h"

namespace ballast::cli {
namespace {

ExitStatus Run(int argc, const char* const* argv) {
  const std::variant<Arguments, ExitStatus> parsed = ParseArguments(argc, argv);
  const Arguments* arguments = std::get_if<Arguments>(&parsed);
  if (arguments == nullptr) return *std::get_if<ExitStatus>(&parsed);

  const absl::StatusOr<Session> session = OpenSession(*arguments);
  if (!session.ok()) return Fail(session.status());
  const ExitStatus status = RunCommand(session->client, *arguments);
  return std::cout.flush() ? status : Fail(absl::UnknownError("cannot write to standard output"));
}

}  // namespace
}  // namespace ballast::cli

// NOLINTNEXTLINE(bugprone-exception-escape): CLI11 throws only for a mistake in our own flags.
int main(int argc, char** argv) { return static_cast<int>(ballast::cli::Run(argc, argv)); }
