#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/store/database.h"

namespace ballast {

// What raises the schema's version by one.
struct Migration {
  std::vector<std::string> statements;
  // Whether servers that do not know this migration may still start on the database.
  bool admits_older_servers = false;
};

// The job store's migrations, oldest first. The schema's version is their number.
std::vector<Migration> JobStoreMigrations();

// Applies, in one transaction, the migrations that the database lacks. Replicas may call it at the
// same time. A database with a later migration that does not admit older servers gets
// FAILED_PRECONDITION, and is not changed.
absl::Status Migrate(Database& database, const std::vector<Migration>& migrations);

}  // namespace ballast
