#include "server/store/database.h"

#include "core/base/status_macros.h"
#include "server/base/errors.h"

namespace ballast {
namespace {

auto QueryInto(Rows& rows, const std::string& sql, const Parameters& parameters) {
  return [&](Connection& connection) {
    BALLAST_ASSIGN_OR_RETURN(rows, connection.Query(sql, parameters));
    return absl::OkStatus();
  };
}

}  // namespace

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
  Rows rows;
  BALLAST_RETURN_IF_ERROR(WithConnection(Access::kRead, QueryInto(rows, sql, parameters)));
  return rows;
}

absl::StatusOr<Rows> Database::Write(const std::string& sql, const Parameters& parameters) {
  Rows rows;
  BALLAST_RETURN_IF_ERROR(Transact(QueryInto(rows, sql, parameters)));
  return rows;
}

absl::StatusOr<Rows> Database::Erase(const std::string& sql, const Parameters& parameters) {
  absl::StatusOr<Rows> rows = Write(sql, parameters);
  if (!HasReason(rows.status(), Reason::kStoreFull)) return rows;
  BALLAST_RETURN_IF_ERROR(Transact(QueryInto(rows.emplace(), sql, parameters), Access::kFreeSpace));
  return rows;
}

absl::Status Database::Transact(Work work, Access access) {
  return WithConnection(access, [&](Connection& connection) {
    BALLAST_RETURN_IF_ERROR(connection.Begin());
    absl::Status status = work(connection);
    if (status.ok()) status = connection.Commit();
    // This fails if the error has already ended the transaction.
    if (!status.ok()) connection.Execute("ROLLBACK").IgnoreError();
    return status;
  });
}

}  // namespace ballast
