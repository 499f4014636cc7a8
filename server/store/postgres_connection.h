#pragma once

#include <libpq-fe.h>

#include <memory>
#include <stop_token>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/seconds.h"
#include "server/store/database.h"

namespace ballast {

// The one server, of those that a URI may name, that a connection has reached.
struct PostgresAddress {
  std::string host;
  std::string ip;  // Empty for a Unix socket.
  std::string port;
};

// One libpq session. No call waits for ever, even on a server that has stopped answering.
class PostgresConnection final : public Connection {
 public:
  // Connects to the first server of `uri` that takes writes, or only to `address` if it is given.
  //
  // A connection that finds its server silent or read-only requests a stop on `server_lost`. That
  // fails, at once and for good, every connection that shares it.
  static absl::StatusOr<std::unique_ptr<PostgresConnection>> Open(const std::string& uri,
                                                                  const PostgresAddress& address,
                                                                  std::stop_source server_lost);

  PostgresConnection(PGconn* handle, std::stop_source server_lost)
      : handle_(handle, PQfinish), server_lost_(std::move(server_lost)) {}

  absl::StatusOr<Rows> Query(const std::string& sql, const Parameters& parameters) override;
  absl::Status Begin() override;
  absl::Status Commit() override;
  absl::Status CheckSpaceFor(size_t bytes) override;
  absl::Status Lock(absl::string_view name) override;
  absl::StatusOr<bool> HasTable(absl::string_view name) override;

  PostgresAddress address() const;

  // Checks that the server is there and takes writes. It waits for no lock, and so has less
  // patience than a query.
  absl::Status Ping();

  // Whether it is open and between transactions, as far as can be told without a round trip.
  bool IsReusable();

  // Waits up to `timeout` for notifications, and returns their payloads.
  absl::StatusOr<std::vector<std::string>> AwaitNotifications(Seconds timeout);

 private:
  absl::StatusOr<Rows> QueryWithin(Seconds patience, const std::string& sql,
                                   const Parameters& parameters);
  absl::Status Send(const std::string& sql, const Parameters& parameters);
  absl::Status AwaitResult(const Stopwatch& since_sent, Seconds patience);
  absl::Status GiveUpOnServer(absl::string_view why);
  bool AwaitSocket(int events, Seconds timeout) const;
  absl::Status LastError() const;

  std::unique_ptr<PGconn, decltype(&PQfinish)> handle_;
  std::stop_source server_lost_;
};

}  // namespace ballast
