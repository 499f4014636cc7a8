#include "server/store/sqlite_connection.h"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"
#include "server/base/errors.h"

namespace ballast {
namespace {

constexpr int kBusyTimeoutMs = 5000;
constexpr int kWaitForReadersMs = 100;

constexpr int kGrowthStepBytes = 64 << 10;
// What the file always leaves to the log: enough to delete a job of any size, without overwriting.
constexpr int64_t kLeastLogBytes = 1 << 20;
// What new jobs leave to the results of accepted ones: a tenth of the disk, up to this.
constexpr int64_t kLargestReserveBytes = 64 << 20;

int64_t SizeOfFile(const std::string& path) {
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path, error);
  return error ? 0 : static_cast<int64_t>(size);
}

struct Disk {
  int64_t capacity;
  int64_t usable;  // By this database: what is free, and what its file and log hold already.
};

absl::StatusOr<Disk> MeasureDisk(const std::string& path) {
  std::error_code error;
  const std::filesystem::space_info space = std::filesystem::space(path, error);
  if (error) return absl::UnavailableError("SQLite: cannot measure the disk: " + error.message());
  return Disk{.capacity = static_cast<int64_t>(space.capacity),
              .usable = static_cast<int64_t>(space.available) + SizeOfFile(path) +
                        SizeOfFile(path + "-wal")};
}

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

}  // namespace

absl::Status SqliteConnection::Open(const std::string& path, int flags) {
  sqlite3* handle = nullptr;
  const int code = sqlite3_open_v2(path.c_str(), &handle, flags | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  if (code != SQLITE_OK) return LastError();
  sqlite3_busy_timeout(handle, kBusyTimeoutMs);
  sqlite3_create_function(handle, "now_us", 0, SQLITE_UTF8, nullptr, NowInMicroseconds, nullptr,
                          nullptr);
  BALLAST_RETURN_IF_ERROR(Execute("PRAGMA temp_store = MEMORY"));
  // In KiB. The heap of each thread that fills the cache grows by its size, and the system caches
  // the file anyway.
  BALLAST_RETURN_IF_ERROR(Execute("PRAGMA cache_size = -256"));
  return Execute("PRAGMA foreign_keys = ON");
}

absl::Status SqliteConnection::UseWriteAheadLog() {
  for (const char* pragma : {"PRAGMA journal_mode = WAL", "PRAGMA synchronous = FULL",
                             "PRAGMA journal_size_limit = 16777216"}) {
    BALLAST_RETURN_IF_ERROR(Execute(pragma));
  }
  BALLAST_ASSIGN_OR_RETURN(const Rows rows, Query("PRAGMA page_size", {}));
  page_size_ = rows.front().Integer(0);
  int step = kGrowthStepBytes;  // Without one, SQLite ignores hints of the file's size.
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_CHUNK_SIZE, &step);
  logged_file_ = sqlite3_db_filename(handle_.get(), "main");
  return absl::OkStatus();
}

void SqliteConnection::EmptyLog() {
  sqlite3_busy_timeout(handle_.get(), kWaitForReadersMs);
  sqlite3_wal_checkpoint_v2(handle_.get(), "main", SQLITE_CHECKPOINT_TRUNCATE, nullptr, nullptr);
  sqlite3_busy_timeout(handle_.get(), kBusyTimeoutMs);
}

absl::Status SqliteConnection::OverwriteDeletions(bool overwrite) {
  if (overwrites_deletions_ == overwrite) return absl::OkStatus();
  BALLAST_RETURN_IF_ERROR(
      Execute(overwrite ? "PRAGMA secure_delete = ON" : "PRAGMA secure_delete = FAST"));
  overwrites_deletions_ = overwrite;
  return absl::OkStatus();
}

absl::StatusOr<Rows> SqliteConnection::Query(const std::string& sql, const Parameters& parameters) {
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

absl::Status SqliteConnection::Begin() { return Execute("BEGIN IMMEDIATE"); }

absl::Status SqliteConnection::Commit() {
  if (!logged_file_.empty()) BALLAST_RETURN_IF_ERROR(GrowFileToFit());
  return Execute("COMMIT");
}

absl::Status SqliteConnection::CheckSpaceFor(size_t bytes) {
  if (logged_file_.empty()) return absl::OkStatus();
  BALLAST_ASSIGN_OR_RETURN(const Disk disk, MeasureDisk(logged_file_));
  BALLAST_ASSIGN_OR_RETURN(const int64_t all, BytesIn("PRAGMA page_count"));
  BALLAST_ASSIGN_OR_RETURN(const int64_t unused, BytesIn("PRAGMA freelist_count"));
  const int64_t left = disk.usable - (all - unused);
  const int64_t reserve = std::clamp(disk.capacity / 10, 2 * kLeastLogBytes, kLargestReserveBytes);
  // For a moment the bytes are in both the log and the file.
  if (left - 2 * static_cast<int64_t>(bytes) >= reserve) return absl::OkStatus();
  return Refusal(Reason::kStoreFull, absl::StrCat("SQLite: the disk is full: a job of ", bytes,
                                                  " bytes is refused, with ", left,
                                                  " bytes left and a reserve of ", reserve));
}

// A transaction has the whole database to itself already.
absl::Status SqliteConnection::Lock(absl::string_view /*name*/) { return absl::OkStatus(); }

absl::StatusOr<bool> SqliteConnection::HasTable(absl::string_view name) {
  BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                           Query("SELECT 1 FROM sqlite_schema WHERE name = $1", {name}));
  return !rows.empty();
}

absl::Status SqliteConnection::GrowFileToFit() {
  BALLAST_ASSIGN_OR_RETURN(sqlite3_int64 size, BytesIn("PRAGMA page_count"));
  if (size <= SizeOfFile(logged_file_)) return absl::OkStatus();
  BALLAST_ASSIGN_OR_RETURN(const Disk disk, MeasureDisk(logged_file_));
  if (disk.usable - size >= kLeastLogBytes &&
      sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_SIZE_HINT, &size) == SQLITE_OK) {
    return absl::OkStatus();
  }
  return Refusal(
      Reason::kStoreFull,
      absl::StrCat("SQLite: the disk is full: the file cannot grow to ", size, " bytes"));
}

absl::StatusOr<int64_t> SqliteConnection::BytesIn(const std::string& count_of_pages) {
  BALLAST_ASSIGN_OR_RETURN(const Rows rows, Query(count_of_pages, {}));
  return rows.front().Integer(0) * page_size_;
}

absl::StatusOr<sqlite3_stmt*> SqliteConnection::Prepare(const std::string& sql) {
  auto& cached = statements_[sql];
  if (cached) return cached.get();
  const std::string expanded =
      absl::StrReplaceAll(sql, {{"{now}", "now_us()"}, {"{blob}", "BLOB"}, {"{skip_locked}", ""}});
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), expanded.c_str(), -1, &statement, nullptr) != SQLITE_OK) {
    return LastError();
  }
  cached.reset(statement);
  return statement;
}

absl::Status SqliteConnection::LastError() const {
  const std::string message = absl::StrCat("SQLite: ", sqlite3_errmsg(handle_.get()));
  const int code = sqlite3_extended_errcode(handle_.get());
  const bool full = code == SQLITE_FULL || code == SQLITE_IOERR_SHMSIZE;
  return full ? Refusal(Reason::kStoreFull, message) : absl::UnavailableError(message);
}

}  // namespace ballast
