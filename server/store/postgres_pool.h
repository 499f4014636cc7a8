#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <memory>
#include <mutex>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "server/base/seconds.h"
#include "server/store/postgres_connection.h"

namespace ballast {

// A bounded set of connections to whichever server of a URI takes writes. When one of them finds
// that server lost, all are dropped together. Thread-safe.
class PostgresPool {
 public:
  PostgresPool(std::string uri, int size) : uri_(std::move(uri)), admitted_(size) {}

  // Lends `work` a connection. If all are in use, callers wait in order of arrival.
  absl::Status Lend(Database::Work work);

  // A connection for the caller to keep, which does not count towards the size.
  absl::StatusOr<std::unique_ptr<PostgresConnection>> Connect();

 private:
  struct Idle {
    std::unique_ptr<PostgresConnection> connection;
    Stopwatch since_use;
  };

  // Null if none is idle. Each call must be followed by one of EndTurn.
  std::unique_ptr<PostgresConnection> AwaitTurn();
  void EndTurn(std::unique_ptr<PostgresConnection> connection);

  const std::string uri_;

  std::mutex mutex_;
  std::condition_variable turn_ended_;
  int64_t next_ticket_ = 0;
  int64_t admitted_;        // The tickets below this may have a connection.
  std::deque<Idle> idle_;   // The last used is at the back.
  PostgresAddress server_;  // The one in use, or empty.
  std::stop_source server_lost_;
};

}  // namespace ballast
