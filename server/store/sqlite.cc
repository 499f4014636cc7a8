#include "server/store/sqlite.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <filesystem>
#include <mutex>
#include <system_error>
#include <unordered_map>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"

namespace ballast {
namespace {

constexpr int kBusyTimeoutMs = 5000;

struct Closer {
  void operator()(sqlite3* handle) const { sqlite3_close(handle); }
  void operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }
};

// SQLite's own clock stops at milliseconds, too coarse to order jobs by arrival.
void NowInMicroseconds(sqlite3_context* context, int /*count*/, sqlite3_value** /*arguments*/) {
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  sqlite3_result_int64(context, std::chrono::duration_cast<std::chrono::microseconds>(now).count());
}

struct Binder {
  // SQLite takes a null pointer for NULL, even with a length of 0.
  static const char* Data(absl::string_view text) { return text.empty() ? "" : text.data(); }

  int operator()(Null) const { return sqlite3_bind_null(statement, index); }
  int operator()(int64_t value) const { return sqlite3_bind_int64(statement, index, value); }
  int operator()(absl::string_view text) const {
    return sqlite3_bind_text64(statement, index, Data(text), text.size(), SQLITE_STATIC,
                               SQLITE_UTF8);
  }
  int operator()(Blob blob) const {
    return sqlite3_bind_blob64(statement, index, Data(blob.bytes), blob.bytes.size(),
                               SQLITE_STATIC);
  }

  sqlite3_stmt* statement;
  int index;
};

Row ReadRow(sqlite3_stmt* statement) {
  std::vector<Row::Value> values(sqlite3_column_count(statement));
  for (int column = 0; column < std::ssize(values); ++column) {
    const int type = sqlite3_column_type(statement, column);
    if (type == SQLITE_INTEGER) {
      values[column] = int64_t{sqlite3_column_int64(statement, column)};
    } else if (type != SQLITE_NULL) {
      const auto* bytes = static_cast<const char*>(sqlite3_column_blob(statement, column));
      values[column] = std::string(bytes, bytes + sqlite3_column_bytes(statement, column));
    }
  }
  return Row(std::move(values));
}

class SqliteConnection final : public Connection {
 public:
  absl::Status Open(const std::string& path, int flags) {
    sqlite3* handle = nullptr;
    const int code = sqlite3_open_v2(path.c_str(), &handle, flags | SQLITE_OPEN_NOMUTEX, nullptr);
    handle_.reset(handle);
    if (code != SQLITE_OK) return LastError();
    sqlite3_busy_timeout(handle, kBusyTimeoutMs);
    sqlite3_create_function(handle, "now_us", 0, SQLITE_UTF8, nullptr, NowInMicroseconds, nullptr,
                            nullptr);
    BALLAST_RETURN_IF_ERROR(Execute("PRAGMA temp_store = MEMORY"));
    return Execute("PRAGMA foreign_keys = ON");
  }

  absl::StatusOr<Rows> Query(const std::string& sql, const Parameters& parameters) override {
    BALLAST_ASSIGN_OR_RETURN(sqlite3_stmt* const statement, Prepare(sql));
    const absl::Cleanup reset = [statement] {
      sqlite3_reset(statement);
      sqlite3_clear_bindings(statement);
    };
    for (int i = 0; i < std::ssize(parameters); ++i) {
      // To SQLite "$2" is a name, numbered by where it first appears.
      const int index = sqlite3_bind_parameter_index(statement, absl::StrCat("$", i + 1).c_str());
      if (std::visit(Binder{statement, index}, parameters[i]) != SQLITE_OK) return LastError();
    }
    Rows rows;
    int code = SQLITE_OK;
    while ((code = sqlite3_step(statement)) == SQLITE_ROW) rows.push_back(ReadRow(statement));
    if (code != SQLITE_DONE) return LastError();
    return rows;
  }

  absl::Status Begin() override { return Execute("BEGIN IMMEDIATE"); }

  // A transaction has the whole database to itself already.
  absl::Status Lock(absl::string_view /*name*/) override { return absl::OkStatus(); }

  absl::StatusOr<bool> HasTable(absl::string_view name) override {
    BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                             Query("SELECT 1 FROM sqlite_schema WHERE name = $1", {name}));
    return !rows.empty();
  }

 private:
  absl::StatusOr<sqlite3_stmt*> Prepare(const std::string& sql) {
    auto& cached = statements_[sql];
    if (cached) return cached.get();
    const std::string expanded = absl::StrReplaceAll(
        sql, {{"{now}", "now_us()"}, {"{blob}", "BLOB"}, {"{skip_locked}", ""}});
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(handle_.get(), expanded.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
      return LastError();
    }
    cached.reset(statement);
    return statement;
  }

  absl::Status LastError() const {
    return absl::UnavailableError(absl::StrCat("SQLite: ", sqlite3_errmsg(handle_.get())));
  }

  std::unique_ptr<sqlite3, Closer> handle_;
  std::unordered_map<std::string, std::unique_ptr<sqlite3_stmt, Closer>> statements_;
};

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
    const bool use_reader = access == Access::kRead && reader_ != nullptr;
    const std::lock_guard lock(use_reader ? reader_mutex_ : writer_mutex_);
    return work(use_reader ? *reader_ : *writer_);
  }

  absl::Status Adopt() override {
    if (path_.empty()) return absl::OkStatus();
    for (const char* pragma : {"PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL",
                               "PRAGMA journal_size_limit = 16777216"}) {
      BALLAST_RETURN_IF_ERROR(writer_->Execute(pragma));
    }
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
