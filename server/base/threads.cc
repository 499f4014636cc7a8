#include "server/base/threads.h"

#include <malloc.h>
#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <condition_variable>
#include <fstream>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_split.h"

namespace ballast {
namespace {

// Nothing if there is none, which version 2 writes as "max" and version 1 as -1.
std::optional<double> QuotaOfGroup(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::optional(quota / period) : std::nullopt;
}

}  // namespace

int CoreCount() {
  cpu_set_t cores;
  const double count = sched_getaffinity(0, sizeof cores, &cores) == 0
                           ? CPU_COUNT(&cores)
                           : std::max(1U, std::thread::hardware_concurrency());
  const double quota = CpuQuota("/proc/self/cgroup", "/sys/fs/cgroup").value_or(count);
  return static_cast<int>(std::min(count, std::ceil(quota)));
}

std::optional<double> CpuQuota(const std::filesystem::path& membership,
                               const std::filesystem::path& root) {
  std::optional<double> least;
  std::ifstream lines(membership);
  for (std::string line; std::getline(lines, line);) {
    // "4:cpu,cpuacct:/group" in version 1, and "0::/group" in version 2.
    const std::vector<std::string> fields = absl::StrSplit(line, absl::MaxSplits(':', 2));
    if (fields.size() < 3) continue;
    const std::vector<std::string> controllers = absl::StrSplit(fields[1], ',');
    if (!fields[1].empty() && std::ranges::count(controllers, "cpu") == 0) continue;
    for (auto group = std::filesystem::path(fields[2]).relative_path();;
         group = group.parent_path()) {
      if (const std::optional<double> quota = QuotaOfGroup(root / fields[1] / group)) {
        least = std::min(*quota, least.value_or(*quota));
      }
      if (group.empty()) break;
    }
  }
  return least;
}

void LowerThreadPriority() {
  // On Linux, niceness belongs to a thread. If the call fails, only latency suffers.
  constexpr int kExtraNiceness = 10;
  setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + kExtraNiceness);
}

void ShareHeaps() { mallopt(M_ARENA_MAX, 2 * CoreCount()); }

bool SleepFor(Seconds duration, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, duration, [] { return false; });
  return !stop.stop_requested();
}

}  // namespace ballast
