#include "server/store/sqlite.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <mutex>
#include <system_error>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"
#include "server/store/sqlite_connection.h"

namespace ballast {
namespace {

// Every write goes through one connection of one process: before SQLite 3.51.3, two connections
// that write and checkpoint at the same moment can corrupt the write-ahead log. A second, read-only
// connection keeps reads from waiting for the disk.
class SqliteDatabase final : public Database {
 public:
  ~SqliteDatabase() override {
    reader_.reset();
    writer_.reset();
    if (lock_file_ >= 0) close(lock_file_);
  }

  absl::Status OpenInMemory() { return writer_->Open(":memory:", SQLITE_OPEN_READWRITE); }

  absl::Status OpenFile(const std::string& path) {
    // As an absolute path it cannot be mistaken for a URI or for ":memory:".
    std::error_code error;
    path_ = std::filesystem::weakly_canonical(std::filesystem::absolute(path, error), error);
    if (error) return CannotOpen(path, error.value());
    lock_file_ = OpenPrivateFile(path_ + "-lock");
    if (lock_file_ < 0) return CannotOpen(path_, errno);
    if (flock(lock_file_, LOCK_EX | LOCK_NB) != 0) {
      return absl::FailedPreconditionError(absl::StrCat(
          "another server is using ", path_, "; replicas can share only a PostgreSQL store"));
    }
    const int file = OpenPrivateFile(path_);  // SQLite would let everyone read a new file.
    if (file < 0) return CannotOpen(path_, errno);
    close(file);
    return writer_->Open(path_, SQLITE_OPEN_READWRITE);
  }

  absl::Status WithConnection(Access access, Work work) override {
    if (access == Access::kRead && reader_ != nullptr) {
      const std::lock_guard lock(reader_mutex_);
      return work(*reader_);
    }
    const std::lock_guard lock(writer_mutex_);
    BALLAST_RETURN_IF_ERROR(writer_->OverwriteDeletions(access != Access::kFreeSpace));
    absl::Status status = work(*writer_);
    if (!HasReason(status, Reason::kStoreFull)) return status;
    writer_->EmptyLog();  // It may be holding all the space that there is.
    return work(*writer_);
  }

  absl::Status Adopt() override {
    if (path_.empty()) return absl::OkStatus();
    BALLAST_RETURN_IF_ERROR(writer_->UseWriteAheadLog());
    reader_ = std::make_unique<SqliteConnection>();
    return reader_->Open(path_, SQLITE_OPEN_READONLY);
  }

  bool is_shared() const override { return false; }

  void Announce(const std::string& message) override {
    const std::lock_guard lock(listener_mutex_);
    if (listener_) listener_(message);
  }

  void Listen(Listener listener) override {
    const std::lock_guard lock(listener_mutex_);
    listener_ = std::move(listener);
  }

 private:
  static int OpenPrivateFile(const std::string& path) {
    return open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, S_IRUSR | S_IWUSR);
  }

  static absl::Status CannotOpen(const std::string& path, int error) {
    return absl::FailedPreconditionError(
        absl::StrCat("cannot open ", path, ": ", std::generic_category().message(error)));
  }

  std::string path_;  // Empty if in memory.
  int lock_file_ = -1;
  std::mutex writer_mutex_;
  std::unique_ptr<SqliteConnection> writer_ = std::make_unique<SqliteConnection>();
  std::mutex reader_mutex_;
  std::unique_ptr<SqliteConnection> reader_;
  std::mutex listener_mutex_;
  Listener listener_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenSqlite(const std::string& path) {
  auto database = std::make_unique<SqliteDatabase>();
  BALLAST_RETURN_IF_ERROR(database->OpenFile(path));
  return database;
}

absl::StatusOr<std::unique_ptr<Database>> OpenSqliteInMemory() {
  auto database = std::make_unique<SqliteDatabase>();
  BALLAST_RETURN_IF_ERROR(database->OpenInMemory());
  return database;
}

}  // namespace ballast
