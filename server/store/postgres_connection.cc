#include "server/store/postgres_connection.h"

#include <poll.h>

#include <cmath>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "core/base/status_macros.h"

namespace ballast {
namespace {

// The server gives up on a statement a little before we give up on the server. A replica that
// freezes inside a transaction loses its locks before it loses its leases.
constexpr Seconds kAnswerTimeout{10};
constexpr Seconds kPingTimeout{5};
constexpr Seconds kLossCheckInterval{0.1};
constexpr const char* kSessionSettings =
    "SELECT set_config('statement_timeout', '8s', false),"
    " set_config('idle_in_transaction_session_timeout', '3s', false),"
    " set_config('default_transaction_isolation', 'read committed', false)";

// From PostgreSQL's catalogue pg_type.
enum TypeId : Oid { kInferred = 0, kBytea = 17, kInt8 = 20, kInt4 = 23, kText = 25 };
enum Format : int { kTextFormat = 0, kBinaryFormat = 1 };

using ResultHandle = std::unique_ptr<PGresult, decltype(&PQclear)>;

// Parameters as the parallel arrays that libpq takes.
struct ParameterArrays {
  explicit ParameterArrays(const Parameters& parameters) {
    numbers.reserve(parameters.size());  // `values` points into it.
    for (const Parameter& parameter : parameters) std::visit(*this, parameter);
  }

  void operator()(Null) { Add(kInferred, nullptr, 0, kTextFormat); }
  void operator()(int64_t value) {
    Add(kInt8, numbers.emplace_back(absl::StrCat(value)).c_str(), 0, kTextFormat);
  }
  void operator()(absl::string_view text) { AddBytes(kText, text); }
  void operator()(Blob blob) { AddBytes(kBytea, blob.bytes); }

  void AddBytes(Oid type, absl::string_view bytes) {
    Add(type, bytes.empty() ? "" : bytes.data(), std::ssize(bytes), kBinaryFormat);
  }
  void Add(Oid type, const char* value, int length, Format format) {
    types.push_back(type);
    values.push_back(value);
    lengths.push_back(length);
    formats.push_back(format);
  }

  std::vector<std::string> numbers;
  std::vector<Oid> types;
  std::vector<const char*> values;
  std::vector<int> lengths;
  std::vector<int> formats;
};

int64_t ReadBigEndian(absl::string_view bytes) {
  uint64_t bits = (bytes.front() & 0x80) != 0 ? ~uint64_t{0} : 0;
  for (const char byte : bytes) bits = bits << 8 | static_cast<uint8_t>(byte);
  return static_cast<int64_t>(bits);
}

Row::Value ReadValue(const PGresult* result, int row, int column) {
  if (PQgetisnull(result, row, column) != 0) return Null();
  const absl::string_view bytes(PQgetvalue(result, row, column), PQgetlength(result, row, column));
  const Oid type = PQftype(result, column);
  if (type == kInt4 || type == kInt8) return ReadBigEndian(bytes);
  return std::string{bytes};
}

absl::Status PostgresError(absl::string_view message) {
  return absl::UnavailableError(absl::StrCat("PostgreSQL: ", absl::StripAsciiWhitespace(message)));
}

absl::StatusOr<Rows> ReadRows(const PGresult* result) {
  const ExecStatusType status = PQresultStatus(result);
  if (status != PGRES_TUPLES_OK && status != PGRES_COMMAND_OK) {
    return PostgresError(PQresultErrorMessage(result));
  }
  Rows rows;
  for (int row = 0; row < PQntuples(result); ++row) {
    std::vector<Row::Value> values(PQnfields(result));
    for (int i = 0; i < std::ssize(values); ++i) values[i] = ReadValue(result, row, i);
    rows.emplace_back(std::move(values));
  }
  return rows;
}

}  // namespace

absl::StatusOr<std::unique_ptr<PostgresConnection>> PostgresConnection::Open(
    const std::string& uri, const PostgresAddress& address, std::stop_source server_lost) {
  // Each overrides those before it, unless its value is empty.
  const std::vector<std::pair<const char*, const char*>> settings = {
      {"connect_timeout", "3"},
      {"keepalives_idle", "30"},
      {"fallback_application_name", "ballastd"},
      {"target_session_attrs", "read-write"},
      {"dbname", uri.c_str()},
      {"host", address.host.c_str()},
      {"hostaddr", address.ip.c_str()},
      {"port", address.port.c_str()},
      {nullptr, nullptr}};
  std::vector<const char*> keys;
  std::vector<const char*> values;
  for (const auto& [key, value] : settings) {
    keys.push_back(key);
    values.push_back(value);
  }
  PGconn* const handle = PQconnectdbParams(keys.data(), values.data(), /*expand_dbname=*/1);
  auto connection = std::make_unique<PostgresConnection>(handle, std::move(server_lost));
  if (PQstatus(handle) != CONNECTION_OK || PQsetnonblocking(handle, 1) != 0) {
    return connection->LastError();
  }
  PQsetErrorVerbosity(handle, PQERRORS_TERSE);  // The details of an error can quote a row.
  PQsetNoticeProcessor(
      handle, [](void* /*context*/, const char* /*notice*/) {}, nullptr);
  BALLAST_RETURN_IF_ERROR(connection->Execute(kSessionSettings));
  return connection;
}

absl::StatusOr<Rows> PostgresConnection::Query(const std::string& sql,
                                               const Parameters& parameters) {
  return QueryWithin(kAnswerTimeout, sql, parameters);
}

absl::Status PostgresConnection::Begin() { return Execute("BEGIN"); }

absl::Status PostgresConnection::Commit() { return Execute("COMMIT"); }

absl::Status PostgresConnection::CheckSpaceFor(size_t /*bytes*/) { return absl::OkStatus(); }

absl::Status PostgresConnection::Lock(absl::string_view name) {
  return Execute("SELECT pg_advisory_xact_lock(hashtextextended('ballast/' || $1, 0))", {name});
}

absl::StatusOr<bool> PostgresConnection::HasTable(absl::string_view name) {
  BALLAST_ASSIGN_OR_RETURN(const Rows rows, Query("SELECT 1 FROM pg_tables WHERE tablename = $1"
                                                  " AND schemaname = current_schema()",
                                                  {name}));
  return !rows.empty();
}

PostgresAddress PostgresConnection::address() const {
  return {.host = PQhost(handle_.get()),
          .ip = PQhostaddr(handle_.get()),
          .port = PQport(handle_.get())};
}

absl::Status PostgresConnection::Ping() {
  BALLAST_ASSIGN_OR_RETURN(
      const Rows rows,
      QueryWithin(kPingTimeout, "SELECT current_setting('transaction_read_only')", {}));
  if (rows.front().Bytes(0) == "off") return absl::OkStatus();
  return GiveUpOnServer("the server has become read-only");
}

bool PostgresConnection::IsReusable() {
  if (server_lost_.stop_requested()) return false;
  // A server that speaks unasked is saying goodbye.
  return PQtransactionStatus(handle_.get()) == PQTRANS_IDLE && !AwaitSocket(POLLIN, Seconds(0));
}

absl::StatusOr<std::vector<std::string>> PostgresConnection::AwaitNotifications(Seconds timeout) {
  std::vector<std::string> payloads;
  const auto collect = [&] {
    while (PGnotify* notification = PQnotifies(handle_.get())) {
      payloads.emplace_back(notification->extra);
      PQfreemem(notification);
    }
  };
  collect();  // Those that came with the answer to a query.
  if (payloads.empty()) AwaitSocket(POLLIN, timeout);
  if (PQconsumeInput(handle_.get()) == 0) return LastError();
  collect();
  return payloads;
}

absl::StatusOr<Rows> PostgresConnection::QueryWithin(Seconds patience, const std::string& sql,
                                                     const Parameters& parameters) {
  const Stopwatch since_sent;
  BALLAST_RETURN_IF_ERROR(Send(sql, parameters));
  absl::StatusOr<Rows> rows = Rows();
  while (true) {
    BALLAST_RETURN_IF_ERROR(AwaitResult(since_sent, patience));
    const ResultHandle result(PQgetResult(handle_.get()), PQclear);
    if (!result) return rows;
    if (rows.ok()) rows = ReadRows(result.get());
  }
}

absl::Status PostgresConnection::Send(const std::string& sql, const Parameters& parameters) {
  const std::string expanded = absl::StrReplaceAll(
      sql, {{"{now}", "(extract(epoch FROM statement_timestamp()) * 1000000)::bigint"},
            {"{blob}", "bytea"},
            {"{skip_locked}", "FOR UPDATE SKIP LOCKED"}});
  const ParameterArrays arrays(parameters);
  const int sent = PQsendQueryParams(handle_.get(), expanded.c_str(), std::ssize(parameters),
                                     arrays.types.data(), arrays.values.data(),
                                     arrays.lengths.data(), arrays.formats.data(), kBinaryFormat);
  return sent != 0 ? absl::OkStatus() : LastError();
}

absl::Status PostgresConnection::AwaitResult(const Stopwatch& since_sent, Seconds patience) {
  while (PQisBusy(handle_.get()) != 0) {
    if (server_lost_.stop_requested()) return PostgresError("the server is silent or read-only");
    const int unsent = PQflush(handle_.get());
    if (unsent < 0) return LastError();
    // The socket has the last word, in case it was this process that stood still.
    const bool overdue = since_sent.Elapsed() > patience;
    const bool stirred = AwaitSocket(unsent > 0 ? POLLIN | POLLOUT : POLLIN, kLossCheckInterval);
    if (overdue && !stirred) return GiveUpOnServer("the server did not answer in time");
    if (PQconsumeInput(handle_.get()) == 0) return LastError();
  }
  return absl::OkStatus();
}

absl::Status PostgresConnection::GiveUpOnServer(absl::string_view why) {
  server_lost_.request_stop();
  return PostgresError(why);
}

bool PostgresConnection::AwaitSocket(int events, Seconds timeout) const {
  pollfd socket = {.fd = PQsocket(handle_.get()), .events = static_cast<int16_t>(events)};
  return poll(&socket, 1, static_cast<int>(std::ceil(timeout.count() * 1000))) > 0;
}

absl::Status PostgresConnection::LastError() const {
  return PostgresError(PQerrorMessage(handle_.get()));
}

}  // namespace ballast
