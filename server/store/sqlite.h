#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace ballast {

// Opens or creates the file at `path`. A commit survives a loss of power. Fails with
// FAILED_PRECONDITION if another server has the file open.
absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path);

// Opens an empty database that touches no file.
absl::StatusOr<std::unique_ptr<Database>> OpenSqliteInMemory();

}  // namespace ballast
