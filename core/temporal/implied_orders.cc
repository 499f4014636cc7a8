#include "core/temporal/implied_orders.h"

#include <algorithm>
#include <bitset>
#include <numeric>

namespace ballast {
namespace {

constexpr int kEventsInAPass = 256;
using EventSet = std::bitset<kEventsInAPass>;

// Passes sets of events along the orders, to learn which events each rank of starts follows.
class OrderSweep {
 public:
  OrderSweep(std::span<const StartAfter> orders, std::span<const int> ranks, StepMeter& meter)
      : orders_(orders),
        ranks_(ranks),
        meter_(meter),
        sorted_(orders.size()),
        firsts_(ranks.size() + 1),
        bits_(EventCount(static_cast<int>(ranks.size())), kNoBit),
        direct_(ranks.size()),
        indirect_(ranks.size()),
        implied_(orders.size()) {
    for (const StartAfter& order : orders) ++firsts_[ranks[order.from.activity]];
    std::partial_sum(firsts_.begin(), firsts_.end(), firsts_.begin());
    targets_.resize(orders.size());
    for (int k = static_cast<int>(orders.size()) - 1; k >= 0; --k) {
      const int place = --firsts_[ranks[orders[k].from.activity]];
      sorted_[place] = k;
      targets_[place] = ranks[orders[k].to];
    }
  }

  std::vector<bool> Run() && {
    for (const int k : sorted_) {
      const StartAfter& order = orders_[k];
      if (!order.is_doubtful || bits_[IndexOf(order.from)] != kNoBit) continue;
      if (std::ssize(events_) == kEventsInAPass) Pass();
      if (meter_.is_out_of_time()) break;
      bits_[IndexOf(order.from)] = static_cast<int>(events_.size());
      events_.push_back(order.from);
    }
    if (!events_.empty()) Pass();
    return std::move(implied_);
  }

 private:
  static constexpr int kNoBit = -1;

  // Judges the doubtful orders from `events_`, which keep their bits so as not to come up again.
  void Pass() {
    const int first = ranks_[events_.front().activity];
    const auto own = std::span(sorted_).subspan(
        firsts_[first], firsts_[ranks_[events_.back().activity] + 1] - firsts_[first]);
    int last = first;
    for (const int k : own) {
      if (orders_[k].is_doubtful) last = std::max(last, ranks_[orders_[k].to]);
    }
    for (const int k : own) {
      // Through a tie, an order would seem to follow from itself.
      const int target = ranks_[orders_[k].to];
      if (target > ranks_[orders_[k].from.activity] && target <= last) Note(orders_[k], direct_);
    }
    Spread(first, last);
    Judge(own, last);
    std::fill(direct_.begin() + first, direct_.begin() + last + 1, EventSet());
    std::fill(indirect_.begin() + first, indirect_.begin() + last + 1, EventSet());
    events_.clear();
  }

  // The event's place in this pass, if it has one.
  int BitOf(Event event) const {
    const int bit = bits_[IndexOf(event)];
    return bit != kNoBit && bit < std::ssize(events_) && events_[bit] == event ? bit : kNoBit;
  }

  // What follows a finish follows its start too.
  void Note(const StartAfter& order, std::vector<EventSet>& followed) const {
    for (const Event event : {order.from, StartOf(order.from.activity)}) {
      if (const int bit = BitOf(event); bit != kNoBit) followed[ranks_[order.to]].set(bit);
    }
  }

  void Spread(int first, int last) {
    for (int rank = first; rank < last; ++rank) {
      const EventSet followed = direct_[rank] | indirect_[rank];
      if (followed.none()) continue;
      for (int place = firsts_[rank]; place < firsts_[rank + 1]; ++place) {
        const int target = targets_[place];
        if (target > rank && target <= last) indirect_[target] |= followed;
      }
    }
    meter_.Count(last - first + firsts_[last] - firsts_[first]);
  }

  // Each order that stays is noted, and then implies the later ones that say no more.
  void Judge(std::span<const int> own, int last) {
    for (const End end : {End::kFinish, End::kStart}) {
      for (const bool is_doubtful : {false, true}) {
        for (const int k : own) {
          const StartAfter& order = orders_[k];
          const int target = ranks_[order.to];
          if (order.from.end != end || order.is_doubtful != is_doubtful || target > last) continue;
          const int bit = BitOf(order.from);
          if (is_doubtful && bit != kNoBit) implied_[k] = indirect_[target][bit];
          Note(order, indirect_);
        }
      }
    }
  }

  const std::span<const StartAfter> orders_;
  const std::span<const int> ranks_;
  StepMeter& meter_;

  // The orders by the rank that they leave: their positions, and the ranks that they lead to.
  std::vector<int> sorted_;
  std::vector<int> targets_;
  std::vector<int> firsts_;  // In those two, by rank.

  std::vector<Event> events_;  // Of this pass.
  std::vector<int> bits_;      // By event.
  // By rank: the events that it follows by one order, and by a path of several.
  std::vector<EventSet> direct_;
  std::vector<EventSet> indirect_;
  std::vector<bool> implied_;
};

}  // namespace

std::vector<bool> FindImpliedOrders(std::span<const StartAfter> orders, std::span<const int> ranks,
                                    StepMeter& meter) {
  return OrderSweep(orders, ranks, meter).Run();
}

}  // namespace ballast
