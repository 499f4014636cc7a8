#pragma once

#include <cstdint>
#include <span>

#include "core/exact/difference_network.h"

namespace ballast {

// Sums of work are rounded, so an excess must be clear of that.
inline constexpr double kWorkMargin = 1 + 1e-9;

// So many pieces of work of one length, which is positive.
struct Batch {
  Ticks length;
  int64_t count;
};

// Whether the pieces may be shared out whole among `lanes` so that none has more than `window` to
// do. This is bin packing, and false is a proof. Pieces of one length are not told apart, and nor
// are lanes, so many pieces of a few lengths are as easy as a few.
//
// `batches` are in order of falling length. The steps taken come off `effort`, and the answer is
// true if that runs out.
bool MayPack(std::span<const Batch> batches, int lanes, Ticks window, int64_t& effort);

}  // namespace ballast
