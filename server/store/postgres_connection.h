#pragma once

#include <libpq-fe.h>

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/seconds.h"
#include "server/store/database.h"

namespace ballast {

// One libpq session. No call waits for ever, even on a server that has stopped answering.
class PostgresConnection final : public Connection {
 public:
  static absl::StatusOr<std::unique_ptr<PostgresConnection>> Open(const std::string& uri);

  explicit PostgresConnection(PGconn* handle) : handle_(handle, PQfinish) {}

  absl::StatusOr<Rows> Query(const std::string& sql, const Parameters& parameters) override;
  absl::Status Begin() override;
  absl::Status Lock(absl::string_view name) override;
  absl::StatusOr<bool> HasTable(absl::string_view name) override;

  // Whether it is open and between transactions, as far as can be told without a round trip.
  bool IsReusable();

  // Waits up to `timeout` for notifications, and returns their payloads.
  absl::StatusOr<std::vector<std::string>> AwaitNotifications(Seconds timeout);

 private:
  absl::Status Send(const std::string& sql, const Parameters& parameters);
  absl::Status AwaitResult(const Stopwatch& since_sent);
  bool AwaitSocket(int events, Seconds timeout) const;
  absl::Status LastError() const;

  std::unique_ptr<PGconn, decltype(&PQfinish)> handle_;
};

}  // namespace ballast
