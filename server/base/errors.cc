#include "server/base/errors.h"

#include "absl/strings/cord.h"

namespace ballast {
namespace {

constexpr absl::string_view kReasonPayload = "ballast/reason";

struct ReasonTraits {
  absl::StatusCode code;
  absl::string_view name;
};

ReasonTraits TraitsOf(Reason reason) {
  using Code = absl::StatusCode;
  switch (reason) {
    case Reason::kInvalidToken:
      return {Code::kUnauthenticated, "INVALID_TOKEN"};
    case Reason::kJobNotFound:
      return {Code::kNotFound, "JOB_NOT_FOUND"};
    case Reason::kRequestIdReused:
      return {Code::kAlreadyExists, "REQUEST_ID_REUSED"};
    case Reason::kQueueFull:
      return {Code::kResourceExhausted, "QUEUE_FULL"};
    case Reason::kTooManyWatchers:
      return {Code::kResourceExhausted, "TOO_MANY_WATCHERS"};
    case Reason::kServerBusy:
      return {Code::kResourceExhausted, "SERVER_BUSY"};
    case Reason::kStoreUnavailable:
      return {Code::kUnavailable, "STORE_UNAVAILABLE"};
    case Reason::kStoreFull:
      return {Code::kUnavailable, "STORE_FULL"};
    case Reason::kShuttingDown:
      return {Code::kUnavailable, "SHUTTING_DOWN"};
  }
  return {Code::kUnknown, "UNKNOWN"};
}

}  // namespace

absl::Status Refusal(Reason reason, absl::string_view message) {
  const ReasonTraits traits = TraitsOf(reason);
  absl::Status status(traits.code, message);
  status.SetPayload(kReasonPayload, absl::Cord(traits.name));
  return status;
}

bool HasReason(const absl::Status& status, Reason reason) {
  return ReasonName(status) == TraitsOf(reason).name;
}

std::string ReasonName(const absl::Status& status) {
  const auto reason = status.GetPayload(kReasonPayload);
  return reason ? std::string{*reason} : absl::StatusCodeToString(status.code());
}

}  // namespace ballast
