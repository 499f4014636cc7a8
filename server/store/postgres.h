#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace ballast {

// Uses the database at a libpq URI, such as "postgresql://ballast@db/ballast". Connections are made
// as they are needed and replaced when they break, so an outage heals by itself. No error repeats
// the URI, which may hold a password.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& uri);

}  // namespace ballast
