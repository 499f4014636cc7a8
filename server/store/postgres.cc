#include "server/store/postgres.h"

#include <array>
#include <set>
#include <thread>
#include <utility>

#include "core/base/status_macros.h"
#include "server/base/threads.h"
#include "server/store/postgres_pool.h"

namespace ballast {
namespace {

constexpr Seconds kPingInterval{2};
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

// A pooler in transaction mode would drop our notifications and the timeouts that we set. It shows
// itself by moving a connection between the server's processes, or by giving two the same one.
absl::Status CheckSessionsAreKept(PostgresPool& pool) {
  std::array<std::unique_ptr<PostgresConnection>, 2> connections;
  for (auto& connection : connections) {
    BALLAST_ASSIGN_OR_RETURN(connection, pool.Connect());
  }
  std::array<std::set<int64_t>, 2> processes;
  for (const int which : {0, 1, 0, 0, 1, 1}) {
    BALLAST_ASSIGN_OR_RETURN(const Rows rows,
                             connections[which]->Query("SELECT pg_backend_pid()", {}));
    processes[which].insert(rows.front().Integer(0));
  }
  if (processes[0].size() == 1 && processes[1].size() == 1 && processes[0] != processes[1]) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(
      "--store: leads to a pooler in transaction mode, which loses notifications and timeouts; "
      "connect to PostgreSQL directly, or through a pool in session mode");
}

class PostgresDatabase final : public Database {
 public:
  PostgresDatabase(std::string uri, int max_connections)
      : pool_(std::move(uri), max_connections - 1) {}

  absl::Status WithConnection(Access /*access*/, Work work) override { return pool_.Lend(work); }

  absl::Status Adopt() override { return CheckSessionsAreKept(pool_); }

  bool is_shared() const override { return true; }

  void Announce(const std::string& message) override {
    const auto notify = [&](Connection& connection) {
      return connection.Execute("SELECT pg_notify('ballast', $1)", {message});
    };
    pool_.Lend(notify).IgnoreError();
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
  // This connection also keeps watch on the server for all the others.
  absl::Status ListenUntilDisconnected(const Listener& listener, const std::stop_token& stop) {
    BALLAST_ASSIGN_OR_RETURN(const auto connection, pool_.Connect());
    BALLAST_RETURN_IF_ERROR(connection->Execute("LISTEN ballast"));
    listener("");
    for (Stopwatch since_ping; !stop.stop_requested();) {
      if (since_ping.Elapsed() > kPingInterval) {
        BALLAST_RETURN_IF_ERROR(connection->Ping());
        since_ping = Stopwatch();
      }
      BALLAST_ASSIGN_OR_RETURN(const auto messages,
                               connection->AwaitNotifications(kStopCheckInterval));
      for (const std::string& message : messages) listener(message);
    }
    return absl::OkStatus();
  }

  PostgresPool pool_;
  std::jthread listening_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& uri,
                                                       int max_connections) {
  BALLAST_RETURN_IF_ERROR(CheckUri(uri));
  return std::make_unique<PostgresDatabase>(uri, max_connections);
}

}  // namespace ballast
