#include "server/store/database.h"

#include "core/base/status_macros.h"

namespace ballast {

int64_t Row::Integer(int column) const {
  const auto* integer = std::get_if<int64_t>(&values_[column]);
  return integer != nullptr ? *integer : 0;
}

const std::string& Row::Bytes(int column) const {
  static const std::string kEmpty;
  const auto* bytes = std::get_if<std::string>(&values_[column]);
  return bytes != nullptr ? *bytes : kEmpty;
}

absl::StatusOr<Rows> Database::Read(const std::string& sql, const Parameters& parameters) {
  return QueryAlone(Access::kRead, sql, parameters);
}

absl::StatusOr<Rows> Database::Write(const std::string& sql, const Parameters& parameters) {
  return QueryAlone(Access::kWrite, sql, parameters);
}

absl::Status Database::Transact(Work work) {
  return WithConnection(Access::kWrite, [&](Connection& connection) {
    BALLAST_RETURN_IF_ERROR(connection.Begin());
    absl::Status status = work(connection);
    if (status.ok()) status = connection.Execute("COMMIT");
    // This fails if the error has already ended the transaction.
    if (!status.ok()) connection.Execute("ROLLBACK").IgnoreError();
    return status;
  });
}

absl::StatusOr<Rows> Database::QueryAlone(Access access, const std::string& sql,
                                          const Parameters& parameters) {
  Rows rows;
  const absl::Status status = WithConnection(access, [&](Connection& connection) {
    BALLAST_ASSIGN_OR_RETURN(rows, connection.Query(sql, parameters));
    return absl::OkStatus();
  });
  if (!status.ok()) return status;
  return rows;
}

}  // namespace ballast
