#include "server/rpc/error_details.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "ballast/errors.h"
#include "google/rpc/error_details.pb.h"
#include "google/rpc/status.pb.h"
#include "server/base/errors.h"
#include "server/base/text.h"

namespace ballast {
namespace {

// It is sent twice: percent-encoded, which can triple it, and in base 64 within the details.
constexpr size_t kMaxMessageBytes = 1500;
constexpr size_t kMaxDescriptionBytes = 300;
constexpr size_t kMaxMetadataBytes = 7000;

// Those that fit in `room` bytes, but at least the first.
void AddErrors(const absl::Status& error, size_t room, google::rpc::Status& details) {
  constexpr size_t kBytesToPack = 64;
  google::rpc::BadRequest request;
  std::vector<v1::Finding> findings;
  size_t used = kBytesToPack;
  for (v1::Finding& finding : ErrorsOf(error)) {
    finding.set_description(Abbreviate(finding.description(), kMaxDescriptionBytes));
    used += 2 * finding.ByteSizeLong() + kBytesToPack;
    if (used > room && request.field_violations_size() > 0) break;
    google::rpc::BadRequest::FieldViolation& violation = *request.add_field_violations();
    violation.set_field(Abbreviate(finding.field(), kMaxDescriptionBytes));
    violation.set_description(finding.description());
    if (used <= room) findings.push_back(std::move(finding));
  }
  if (request.field_violations_size() > 0) details.add_details()->PackFrom(request);
  for (const v1::Finding& finding : findings) details.add_details()->PackFrom(finding);
}

}  // namespace

WireError ToWireError(const absl::Status& error) {
  google::rpc::ErrorInfo info;
  info.set_reason(ReasonName(error));
  info.set_domain("ballast");
  google::rpc::Status details;
  details.set_code(error.raw_code());
  details.set_message(Abbreviate(error.message(), kMaxMessageBytes));
  details.add_details()->PackFrom(info);
  const std::string& message = details.message();
  const size_t encoded = message.size() + 2 * std::ranges::count_if(message, [](char c) {
                                            return c == '%' || !absl::ascii_isprint(c);
                                          });
  const size_t room = (kMaxMetadataBytes - encoded) * 3 / 4;
  AddErrors(error, room - std::min(room, details.ByteSizeLong()), details);
  return {.message = details.message(), .details = details.SerializeAsString()};
}

}  // namespace ballast
