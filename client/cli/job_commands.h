#pragma once

#include "ballast/client.h"
#include "client/cli/arguments.h"
#include "client/cli/exit_status.h"

// The commands for jobs that are on a server already.

namespace ballast::cli {

ExitStatus RunGet(const Client& client, const Arguments& arguments);
ExitStatus RunWatch(const Client& client, const Arguments& arguments);
ExitStatus RunCancel(const Client& client, const Arguments& arguments);
ExitStatus RunDelete(const Client& client, const Arguments& arguments);
ExitStatus RunList(const Client& client, const Arguments& arguments);

}  // namespace ballast::cli
