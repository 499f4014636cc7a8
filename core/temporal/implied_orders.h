#pragma once

#include <span>
#include <vector>

#include "core/base/step_meter.h"
#include "core/model/event.h"

namespace ballast {

// The activity `to` starts no earlier than an event of another.
struct StartAfter {
  Event from;
  int to;
  bool is_doubtful;  // Whether to find out if the others imply it.
};

// Which doubtful `orders` follow from the rest, for any durations. All of those can go at once: of
// two that imply each other, a doubtful one gives way to one that is not, and otherwise the later.
//
// `ranks` gives each activity a number below the count of activities. It rises along every order,
// except that activities that must all start together share one. The work is a pass, for each 256
// events, over the ranks that their orders span. Short of time it finds fewer.
std::vector<bool> FindImpliedOrders(std::span<const StartAfter> orders, std::span<const int> ranks,
                                    StepMeter& meter);

}  // namespace ballast
