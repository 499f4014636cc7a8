#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace ballast {

inline constexpr int kDefaultPostgresConnections = 6;

// Uses the database at a libpq URI, such as "postgresql://ballast@db/ballast", through at most
// `max_connections`, of which one only listens. They are made as they are needed and replaced when
// they break, so an outage heals by itself. Of several hosts, it uses the one that takes writes. No
// error repeats the URI, which may hold a password.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(
    const std::string& uri, int max_connections = kDefaultPostgresConnections);

}  // namespace ballast
