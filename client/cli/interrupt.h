#pragma once

#include <csignal>
#include <stop_token>
#include <thread>

namespace ballast::cli {

// While it lives, Ctrl-C is a stop request, and a second Ctrl-C ends the process. Only one may live
// at a time.
class InterruptHandler {
 public:
  InterruptHandler();
  ~InterruptHandler();

  std::stop_token token() const { return interrupted_.get_token(); }

 private:
  std::stop_source interrupted_;
  struct sigaction previous_ {};
  std::jthread relay_;  // Stop callbacks make RPCs, which a signal handler must not.
};

}  // namespace ballast::cli
