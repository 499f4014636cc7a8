#include "core/exact/packing.h"

#include <algorithm>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace ballast {
namespace {

// The search goes one call deeper for each piece. More than this are only counted.
constexpr int64_t kMostPiecesToSearch = 2'000;

// Fills one lane at a time, from the longest piece that is left until nothing more fits.
class Packer {
 public:
  Packer(std::span<const Batch> batches, Ticks window, int64_t& effort)
      : batches_(batches), window_(window), effort_(effort) {
    for (const Batch& batch : batches) {
      left_.push_back(batch.count);
      pieces_ += batch.count;
    }
  }

  // NOLINTBEGIN(misc-no-recursion): see kMostPiecesToSearch.
  bool MayFill(int lanes) {
    const auto longest = std::ranges::find_if(left_, [](int64_t count) { return count > 0; });
    if (longest == left_.end()) return true;
    const auto is_too_much = [&](const Batch& batch) { return IsTooMuch(lanes, batch.length); };
    if (IsTooMuch(lanes, 1) || std::ranges::any_of(batches_, is_too_much)) return false;
    if (pieces_ > kMostPiecesToSearch) return true;
    // A success ends the search, so whatever is met again has failed.
    int& tried = most_lanes_tried_[left_];
    if (tried >= lanes) return false;
    tried = lanes;
    return MayFillAfter(longest - left_.begin(), window_, lanes - 1);
  }

 private:
  // Puts a piece of batch `k` in a lane with this much `room`. Only shorter ones follow it there.
  bool MayFillAfter(size_t k, Ticks room, int other_lanes) {
    effort_ -= std::ssize(left_);
    if (effort_ < 0) return true;
    --left_[k];
    room -= batches_[k].length;
    bool is_full = true;
    for (size_t next = k; next < left_.size(); ++next) {
      if (left_[next] == 0 || batches_[next].length > room) continue;
      if (MayFillAfter(next, room, other_lanes)) return true;
      is_full = false;
    }
    if (is_full && MayFill(other_lanes)) return true;
    ++left_[k];
    return false;
  }
  // NOLINTEND(misc-no-recursion)

  // Counts the pieces and the lanes in whole slots of one length, which can only favour the pieces.
  bool IsTooMuch(int lanes, Ticks slot) {
    if (effort_ < 0) return false;
    effort_ -= std::ssize(left_);
    const auto slots = [slot](int64_t count, Ticks length) {
      const Ticks each = length / slot;
      return static_cast<double>(count) * static_cast<double>(each);
    };
    double needed = 0;
    for (size_t k = 0; k < left_.size(); ++k) needed += slots(left_[k], batches_[k].length);
    return needed > kWorkMargin * slots(lanes, window_);
  }

  const std::span<const Batch> batches_;
  const Ticks window_;
  int64_t& effort_;
  int64_t pieces_ = 0;
  std::vector<int64_t> left_;  // Of each batch.
  absl::flat_hash_map<std::vector<int64_t>, int> most_lanes_tried_;
};

}  // namespace

bool MayPack(std::span<const Batch> batches, int lanes, Ticks window, int64_t& effort) {
  return Packer(batches, window, effort).MayFill(lanes);
}

}  // namespace ballast
