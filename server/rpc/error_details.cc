#include "server/rpc/error_details.h"

#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "server/base/errors.h"
#include "server/base/text.h"

namespace ballast {
namespace {

// It is sent twice: percent-encoded, which can triple it, and in base 64 within the details.
constexpr size_t kMaxMessageBytes = 1500;

}  // namespace

WireError ToWireError(const absl::Status& error) {
  google::rpc::ErrorInfo info;
  info.set_reason(ReasonName(error));
  info.set_domain("ballast");
  google::rpc::Status details;
  details.set_code(error.raw_code());
  details.set_message(Abbreviate(error.message(), kMaxMessageBytes));
  details.add_details()->PackFrom(info);
  return {.message = details.message(), .details = details.SerializeAsString()};
}

}  // namespace ballast
