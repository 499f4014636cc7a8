#include "server/store/job_rows.h"

#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "google/protobuf/util/time_util.h"
#include "server/base/errors.h"
#include "server/store/labels.h"

namespace ballast {
namespace {

constexpr absl::string_view kStatePrefix = "STATE_";

}  // namespace

absl::StatusOr<v1::Job> ReadJob(const Row& row) {
  const auto time = [&row](int column) {
    return google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(row.Integer(column));
  };
  v1::Job job;
  job.set_name(row.Bytes(0));
  job.set_problem_name(row.Bytes(1));
  job.set_priority(row.Integer(2));
  job.set_state(ReadState(row.Bytes(3)));
  job.set_attempt_count(row.Integer(4));
  if (!row.IsNull(5)) BALLAST_RETURN_IF_ERROR(ReadMessage(row.Bytes(5), *job.mutable_progress()));
  job.set_failure(row.Bytes(6));
  *job.mutable_create_time() = time(7);
  if (!row.IsNull(8)) *job.mutable_start_time() = time(8);
  if (!row.IsNull(9)) *job.mutable_end_time() = time(9);
  if (!row.IsNull(10)) *job.mutable_expire_time() = time(10);
  job.set_request_id(row.Bytes(11));
  *job.mutable_labels() = ReadLabels(row.Bytes(12));
  return job;
}

v1::Job::State ReadState(const std::string& state) {
  const std::string name = absl::StrCat(kStatePrefix, absl::AsciiStrToUpper(state));
  v1::Job::State read{};
  return v1::Job::State_Parse(name, &read) ? read : v1::Job::STATE_UNSPECIFIED;
}

std::string WriteState(v1::Job::State state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::Job::State_Name(state), kStatePrefix));
}

absl::Status ReadMessage(const std::string& bytes, google::protobuf::Message& message) {
  if (message.ParseFromString(bytes)) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat("the stored ", message.GetTypeName(), " is corrupt"));
}

std::string NewJobName() {
  thread_local std::random_device random;
  return absl::StrFormat("jobs/%08x%08x%04x", random(), random(), random() & 0xffff);
}

absl::Status JobNotFound(const std::string& name) {
  return Refusal(Reason::kJobNotFound, absl::StrCat("there is no job named ", name));
}

}  // namespace ballast
