#pragma once

#include <string>

#include "absl/time/time.h"
#include "ballast/client.h"

namespace ballast::cli {

// "2.1 s  improving  finish 1,042  lag risk 3.1%  120,000 iterations". The finish is a date if
// the job comes with a problem that has a start date.
std::string DescribeProgress(const v1::Job& job);

// Shows a job's progress on standard error: on a terminal as one live line, which is erased at the
// end, and elsewhere as plain lines that come ever less often.
class ProgressDisplay {
 public:
  // A stream's jobs come without their `problem`. It outlives this.
  explicit ProgressDisplay(bool quiet,
                           const v1::Problem& problem = v1::Problem::default_instance());
  ProgressDisplay(const ProgressDisplay&) = delete;
  ProgressDisplay& operator=(const ProgressDisplay&) = delete;
  ~ProgressDisplay() { Erase(); }

  // Valid while this lives.
  JobObserver observer();

 private:
  void Show(const v1::Job& job);
  void Erase();

  const v1::Problem& problem_;
  const bool quiet_;
  const bool live_;
  bool on_screen_ = false;
  absl::Duration interval_ = absl::Milliseconds(250);
  absl::Time next_line_;
};

}  // namespace ballast::cli
