#pragma once

#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "ballast/v1/scheduler_service.pb.h"
#include "server/base/seconds.h"
#include "server/store/database.h"

// How jobs are written in the store's tables.

namespace ballast {

// The columns of ballast_jobs that make a job in JOB_VIEW_BASIC.
inline constexpr absl::string_view kJobColumns =
    "id, problem_name, priority, state, attempts, progress, failure,"
    " create_time, start_time, end_time, expire_time, request_id, labels";
inline constexpr int kJobColumnCount = 13;

// Reads a row that begins with kJobColumns.
absl::StatusOr<v1::Job> ReadJob(const Row& row);

v1::Job::State ReadState(const std::string& state);
std::string WriteState(v1::Job::State state);

// Fails with DATA_LOSS.
absl::Status ReadMessage(const std::string& bytes, google::protobuf::Message& message);

// A name that cannot be guessed. A job's name is also its id in the tables.
std::string NewJobName();

absl::Status JobNotFound(const std::string& name);

inline int64_t ToMicroseconds(Seconds duration) {
  return std::chrono::duration_cast<std::chrono::microseconds>(duration).count();
}

inline Seconds FromMicroseconds(int64_t count) { return std::chrono::microseconds(count); }

}  // namespace ballast
