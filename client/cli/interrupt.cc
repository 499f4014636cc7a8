#include "client/cli/interrupt.h"

#include <semaphore.h>
#include <unistd.h>

#include <atomic>
#include <cstdint>
#include <ctime>

#include "client/cli/exit_status.h"

namespace ballast::cli {
namespace {

// timeout(1) and some wrappers deliver one interrupt twice.
constexpr int64_t kEchoMilliseconds = 250;

sem_t wake_relay;
std::atomic<int64_t> first_interrupt = 0;

void OnInterrupt(int /*signal*/) {
  timespec time{};
  clock_gettime(CLOCK_MONOTONIC, &time);
  const int64_t now = time.tv_sec * 1'000 + time.tv_nsec / 1'000'000;
  if (int64_t first = 0; first_interrupt.compare_exchange_strong(first, now)) {
    sem_post(&wake_relay);
  } else if (now - first > kEchoMilliseconds) {
    _exit(static_cast<int>(ExitStatus::kInterrupted));
  }
}

}  // namespace

InterruptHandler::InterruptHandler() {
  sem_init(&wake_relay, /*pshared=*/0, /*value=*/0);
  relay_ = std::jthread([this] {
    while (sem_wait(&wake_relay) != 0) continue;  // The signal itself can break the wait.
    if (first_interrupt != 0) interrupted_.request_stop();
  });
  struct sigaction action {};
  action.sa_handler = OnInterrupt;
  action.sa_flags = SA_RESTART;
  sigaction(SIGINT, &action, &previous_);
}

InterruptHandler::~InterruptHandler() {
  sigaction(SIGINT, &previous_, nullptr);
  sem_post(&wake_relay);
}

}  // namespace ballast::cli
