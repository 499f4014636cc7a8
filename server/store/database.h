#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"

// The little that the job store needs of an SQL database.

namespace ballast {

struct Blob {
  absl::string_view bytes;
};
using Null = std::monostate;

// The values of $1, $2 and so on.
using Parameter = std::variant<Null, int64_t, absl::string_view, Blob>;
using Parameters = std::vector<Parameter>;

// One row of an answer. NULL reads as 0 or as empty.
class Row {
 public:
  using Value = std::variant<Null, int64_t, std::string>;

  explicit Row(std::vector<Value> values) : values_(std::move(values)) {}

  bool IsNull(int column) const { return std::holds_alternative<Null>(values_[column]); }
  int64_t Integer(int column) const;
  const std::string& Bytes(int column) const;  // Of text or a blob.

 private:
  std::vector<Value> values_;
};
using Rows = std::vector<Row>;

class Connection {
 public:
  virtual ~Connection() = default;

  // Runs one statement. These placeholders stand for what differs between databases:
  //
  //   {now}          microseconds since 1970 on the database's clock
  //   {blob}         the type of a column of bytes
  //   {skip_locked}  ends a SELECT that locks its rows and passes over those locked by others
  //
  // Every failure is UNAVAILABLE, with the database's own message. One that a smaller write might
  // escape has Reason::kStoreFull.
  virtual absl::StatusOr<Rows> Query(const std::string& sql, const Parameters& parameters) = 0;

  // Query, for a statement whose rows do not matter.
  absl::Status Execute(const std::string& sql, const Parameters& parameters = {}) {
    return Query(sql, parameters).status();
  }

  // Begins a transaction that will write.
  virtual absl::Status Begin() = 0;
  virtual absl::Status Commit() = 0;

  // Fails with Reason::kStoreFull if storing this much more would eat into the space that is kept
  // for work already accepted. A database that cannot see its disk always agrees.
  virtual absl::Status CheckSpaceFor(size_t bytes) = 0;

  // Waits until no other transaction holds the lock called `name`, and keeps it until this one
  // ends.
  virtual absl::Status Lock(absl::string_view name) = 0;

  virtual absl::StatusOr<bool> HasTable(absl::string_view name) = 0;
};

// Thread-safe. Calls block on I/O, so keep them out of gRPC reactions.
class Database {
 public:
  using Work = absl::FunctionRef<absl::Status(Connection&)>;

  // Receives what any process announces. An empty message means that some may have been missed.
  using Listener = std::function<void(const std::string& message)>;

  enum class Access : uint8_t {
    kRead,
    kWrite,
    kFreeSpace,  // As kWrite, but what it deletes is not overwritten, so a full disk will do.
  };

  virtual ~Database() = default;

  // Each runs one statement by itself.
  absl::StatusOr<Rows> Read(const std::string& sql, const Parameters& parameters = {});
  absl::StatusOr<Rows> Write(const std::string& sql, const Parameters& parameters = {});

  // Write, for a deletion that must work even if there is no space to overwrite what it deletes.
  absl::StatusOr<Rows> Erase(const std::string& sql, const Parameters& parameters);

  // Commits what `work` does if it returns OK, and otherwise nothing. If the commit itself fails,
  // it may still have happened.
  absl::Status Transact(Work work, Access access = Access::kWrite);

  // Lends `work` a connection that nothing else is using. `work` must not ask for a second one,
  // and may be called again if it fails for want of space.
  virtual absl::Status WithConnection(Access access, Work work) = 0;

  // Checks that the database can serve as a store, and makes the lasting changes of configuration.
  // Opening leaves those out, so that a database which is not ours to use stays untouched.
  virtual absl::Status Adopt() = 0;

  // Whether other processes may be using the database.
  virtual bool is_shared() const = 0;

  // Tells every listener, this process's included. Delivery is prompt but not certain.
  virtual void Announce(const std::string& message) = 0;

  // Replaces the listener; null removes it. On return, the old one is no longer being called.
  virtual void Listen(Listener listener) = 0;
};

}  // namespace ballast
