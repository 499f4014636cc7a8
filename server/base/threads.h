#pragma once

#include <filesystem>
#include <optional>
#include <stop_token>

#include "server/base/seconds.h"

namespace ballast {

// How many threads this process can run at once, given its affinity and its CPU quota.
int CoreCount();

// The least CPU quota, in cores, of a process's control groups and those above them. `membership`
// is its file like /proc/self/cgroup, and the groups of either version are mounted at `root`.
std::optional<double> CpuQuota(const std::filesystem::path& membership,
                               const std::filesystem::path& root);

// Makes the calling thread, and those that it starts, give way to the process's other threads.
void LowerThreadPriority();

// Has the threads share two heaps for each core, where the C library would make eight. Each heap
// keeps what it once needed, so memory would creep up as threads take turns. Call it before any
// start.
void ShareHeaps();

// Waits for `duration`. Returns false, at once, if a stop is requested.
bool SleepFor(Seconds duration, const std::stop_token& stop);

}  // namespace ballast
