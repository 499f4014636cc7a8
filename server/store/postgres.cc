#include "server/store/postgres.h"

#include <mutex>
#include <thread>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "server/base/threads.h"
#include "server/store/postgres_connection.h"

namespace ballast {
namespace {

constexpr size_t kMaxIdleConnections = 8;
constexpr Seconds kReconnectPause{0.5};
constexpr Seconds kStopCheckInterval{0.1};

// libpq quotes a URI that it cannot parse, and it reads part of a password with a bare "@" or "/"
// as the host or port, which it quotes later. Both are caught here, in words of our own.
absl::Status CheckUri(const std::string& uri) {
  PQconninfoOption* const options = PQconninfoParse(uri.c_str(), nullptr);
  const bool parsed = options != nullptr;
  PQconninfoFree(options);
  const size_t last_at = uri.rfind('@');
  const size_t end_of_user = uri.find_first_of("@/", uri.find("//") + 2);
  if (parsed && (last_at == std::string::npos || last_at == end_of_user)) return absl::OkStatus();
  return absl::InvalidArgumentError(
      "the PostgreSQL URI is malformed; percent-encode any @, / or % within its parts");
}

class PostgresDatabase final : public Database {
 public:
  explicit PostgresDatabase(std::string uri) : uri_(std::move(uri)) {}

  // The callers' threads bound the number of connections.
  absl::Status WithConnection(Access /*access*/, Work work) override {
    std::unique_ptr<PostgresConnection> connection = TakeIdleConnection();
    if (!connection) {
      BALLAST_ASSIGN_OR_RETURN(connection, PostgresConnection::Open(uri_));
    }
    absl::Status status = work(*connection);
    const std::lock_guard lock(mutex_);
    if (idle_.size() < kMaxIdleConnections && connection->IsReusable()) {
      idle_.push_back(std::move(connection));
    }
    return status;
  }

  absl::Status Adopt() override { return absl::OkStatus(); }

  bool is_shared() const override { return true; }

  void Announce(const std::string& message) override {
    Write("SELECT pg_notify('ballast', $1)", {message}).IgnoreError();
  }

  void Listen(Listener listener) override {
    listening_ = std::jthread();
    if (!listener) return;
    listening_ = std::jthread([this, listener = std::move(listener)](const std::stop_token& stop) {
      do {
        // An outage is reported by the queries that it fails.
        ListenUntilDisconnected(listener, stop).IgnoreError();
      } while (SleepFor(kReconnectPause, stop));
    });
  }

 private:
  std::unique_ptr<PostgresConnection> TakeIdleConnection() {
    const std::lock_guard lock(mutex_);
    while (!idle_.empty()) {
      std::unique_ptr<PostgresConnection> connection = std::move(idle_.back());
      idle_.pop_back();
      if (connection->IsReusable()) return connection;
    }
    return nullptr;
  }

  absl::Status ListenUntilDisconnected(const Listener& listener, const std::stop_token& stop) {
    BALLAST_ASSIGN_OR_RETURN(const auto connection, PostgresConnection::Open(uri_));
    BALLAST_RETURN_IF_ERROR(connection->Execute("LISTEN ballast"));
    listener("");
    while (!stop.stop_requested()) {
      BALLAST_ASSIGN_OR_RETURN(const auto messages,
                               connection->AwaitNotifications(kStopCheckInterval));
      for (const std::string& message : messages) listener(message);
    }
    return absl::OkStatus();
  }

  const std::string uri_;
  std::mutex mutex_;
  std::vector<std::unique_ptr<PostgresConnection>> idle_;
  std::jthread listening_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& uri) {
  BALLAST_RETURN_IF_ERROR(CheckUri(uri));
  return std::make_unique<PostgresDatabase>(uri);
}

}  // namespace ballast
