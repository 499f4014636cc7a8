#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/store/database.h"

namespace ballast {

// The statements that raise the schema's version by one.
using Migration = std::vector<std::string>;

// The job store's migrations, oldest first. The schema's version is their number.
std::vector<Migration> JobStoreMigrations();

// Applies, in one transaction, the migrations that the database lacks. Replicas may call it at the
// same time. A database with a newer schema gets FAILED_PRECONDITION, and is not changed.
absl::Status Migrate(Database& database, const std::vector<Migration>& migrations);

}  // namespace ballast
