#include "server/store/postgres_pool.h"

#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/status_macros.h"

namespace ballast {
namespace {

constexpr Seconds kLongestIdleTime{10};

}  // namespace

absl::Status PostgresPool::Lend(Database::Work work) {
  std::unique_ptr<PostgresConnection> connection = AwaitTurn();
  const absl::Cleanup end_turn = [&] { EndTurn(std::move(connection)); };
  if (!connection) {
    BALLAST_ASSIGN_OR_RETURN(connection, Connect());
  }
  return work(*connection);
}

absl::StatusOr<std::unique_ptr<PostgresConnection>> PostgresPool::Connect() {
  std::unique_lock lock(mutex_);
  if (server_lost_.stop_requested()) {
    server_lost_ = std::stop_source();
    server_ = {};
  }
  const PostgresAddress known = server_;
  const std::stop_source server_lost = server_lost_;
  lock.unlock();

  // The server in use comes first. One that is before it in the URI may be a former primary, which
  // would cost a timeout if it is silent, and take our writes if it has come back.
  auto connection = PostgresConnection::Open(uri_, known, server_lost);
  if (!connection.ok() && !known.host.empty()) {
    connection = PostgresConnection::Open(uri_, {}, server_lost);
  }
  lock.lock();
  if (!server_lost.stop_requested()) {
    server_ = connection.ok() ? (*connection)->address() : PostgresAddress();
  }
  return connection;
}

std::unique_ptr<PostgresConnection> PostgresPool::AwaitTurn() {
  std::unique_lock lock(mutex_);
  turn_ended_.wait(lock, [this, ticket = next_ticket_++] { return ticket < admitted_; });
  while (!idle_.empty()) {
    std::unique_ptr<PostgresConnection> connection = std::move(idle_.back().connection);
    idle_.pop_back();
    if (connection->IsReusable()) return connection;
  }
  return nullptr;
}

void PostgresPool::EndTurn(std::unique_ptr<PostgresConnection> connection) {
  if (connection && !connection->IsReusable()) connection.reset();
  const std::lock_guard lock(mutex_);
  if (connection) idle_.push_back({.connection = std::move(connection)});
  while (!idle_.empty() && idle_.front().since_use.Elapsed() > kLongestIdleTime) idle_.pop_front();
  ++admitted_;
  turn_ended_.notify_all();
}

}  // namespace ballast
