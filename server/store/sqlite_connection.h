#pragma once

#include <sqlite3.h>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>

#include "absl/status/statusor.h"
#include "server/store/database.h"

namespace ballast {

// One SQLite handle, with its prepared statements.
//
// A commit goes to the write-ahead log, and is copied to the database's file later. If the disk had
// no room for that copy, the log could never be emptied, and nothing could be deleted to make room.
// So a commit first claims its space in the file, and leaves some for the log.
class SqliteConnection final : public Connection {
 public:
  absl::Status Open(const std::string& path, int flags);

  // For the connection that writes to a file.
  absl::Status UseWriteAheadLog();

  // Copies the log into the file and gives its space back, unless a reader is in the way.
  void EmptyLog();

  // Whether deleted rows are overwritten with zeros, which takes their size in the log.
  absl::Status OverwriteDeletions(bool overwrite);

  absl::StatusOr<Rows> Query(const std::string& sql, const Parameters& parameters) override;
  absl::Status Begin() override;
  absl::Status Commit() override;
  absl::Status CheckSpaceFor(size_t bytes) override;
  absl::Status Lock(absl::string_view name) override;
  absl::StatusOr<bool> HasTable(absl::string_view name) override;

 private:
  struct Closer {
    void operator()(sqlite3* handle) const { sqlite3_close(handle); }
    void operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }
  };

  absl::Status GrowFileToFit();
  absl::StatusOr<int64_t> BytesIn(const std::string& count_of_pages);
  absl::StatusOr<sqlite3_stmt*> Prepare(const std::string& sql);
  absl::Status LastError() const;

  std::unique_ptr<sqlite3, Closer> handle_;
  std::unordered_map<std::string, std::unique_ptr<sqlite3_stmt, Closer>> statements_;
  std::string logged_file_;  // The database's path, once it has a write-ahead log.
  int64_t page_size_ = 0;
  std::optional<bool> overwrites_deletions_;
};

}  // namespace ballast
