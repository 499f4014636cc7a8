#pragma once

#include <stop_token>

#include "server/base/seconds.h"

namespace ballast {

// How many threads this process can run at once.
int CoreCount();

// Makes the calling thread, and those that it starts, give way to the process's other threads.
void LowerThreadPriority();

// Has the threads share two heaps for each core, where the C library would make eight. Each heap
// keeps what it once needed, so memory would creep up as threads take turns. Call it before any
// start.
void ShareHeaps();

// Waits for `duration`. Returns false, at once, if a stop is requested.
bool SleepFor(Seconds duration, const std::stop_token& stop);

}  // namespace ballast
