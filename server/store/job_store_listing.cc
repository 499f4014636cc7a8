// Listing a tenant's jobs: filters and pages.

#include <limits>
#include <set>
#include <utility>
#include <vector>

#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/findings/errors.h"
#include "google/protobuf/util/time_util.h"
#include "server/store/job_rows.h"
#include "server/store/job_store.h"

namespace ballast {
namespace {

// A place in a tenant's list of jobs, which stays valid if the job there is deleted.
struct ListPosition {
  int64_t create_time = std::numeric_limits<int64_t>::max();
  std::string name;
};

std::string PageTokenAfter(const v1::Job& job) {
  const int64_t time = google::protobuf::util::TimeUtil::TimestampToMicroseconds(job.create_time());
  return absl::WebSafeBase64Escape(absl::StrCat(time, " ", job.name()));
}

absl::StatusOr<ListPosition> ReadPageToken(const std::string& token) {
  ListPosition position;
  if (token.empty()) return position;
  std::string text;
  if (absl::WebSafeBase64Unescape(token, &text)) {
    const std::pair<std::string, std::string> parts = absl::StrSplit(text, ' ');
    position.name = parts.second;
    if (absl::SimpleAtoi(parts.first, &position.create_time) && IsJobName(position.name)) {
      return position;
    }
  }
  return BadField("page_token", "is not one that ListJobs returned");
}

absl::StatusOr<std::string> ConditionOnState(const v1::ListJobsRequest& request) {
  if (request.states().empty()) return "";
  std::set<std::string> names;  // Sorted, so that there are few statements to prepare.
  for (const int state : request.states()) {
    if (!v1::Job::State_IsValid(state) || state == v1::Job::STATE_UNSPECIFIED) {
      return BadField("states", absl::StrCat(state, " is not a job's state"));
    }
    names.insert(WriteState(static_cast<v1::Job::State>(state)));
  }
  return absl::StrCat(" AND state IN ('", absl::StrJoin(names, "', '"), "')");
}

}  // namespace

absl::StatusOr<v1::ListJobsResponse> JobStore::List(const std::string& tenant,
                                                    const v1::ListJobsRequest& request) {
  BALLAST_ASSIGN_OR_RETURN(const ListPosition after, ReadPageToken(request.page_token()));
  BALLAST_ASSIGN_OR_RETURN(std::string conditions, ConditionOnState(request));
  Parameters parameters = {tenant, after.create_time, after.name, request.page_size() + 1};
  std::vector<std::string> labels;
  labels.reserve(request.labels().size());  // `parameters` points into it.
  for (const auto& [key, value] : request.labels()) {
    parameters.emplace_back(labels.emplace_back(WriteLabel(key, value)));
    // The one way to find a text within another that both databases spell alike.
    absl::StrAppend(&conditions, " AND replace(labels, $", parameters.size(), ", '') <> labels");
  }
  const std::string sql =
      absl::StrCat("SELECT ", kJobColumns,
                   " FROM ballast_jobs WHERE tenant = $1 AND (create_time, id) < ($2, $3)",
                   conditions, " ORDER BY create_time DESC, id DESC LIMIT $4");
  BALLAST_ASSIGN_OR_RETURN(const Rows rows, Read(sql, parameters));

  v1::ListJobsResponse page;
  for (const Row& row : rows) {
    if (page.jobs_size() == request.page_size()) {
      page.set_next_page_token(PageTokenAfter(*page.jobs().rbegin()));
      break;
    }
    BALLAST_ASSIGN_OR_RETURN(*page.add_jobs(), ReadJob(row));
  }
  return page;
}

}  // namespace ballast
