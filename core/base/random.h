#pragma once

#include <cmath>
#include <cstdint>
#include <iterator>
#include <utility>

namespace ballast {

// A fast seeded generator (SplitMix64). Unlike those of <random> and Abseil, its draws are the same
// with every standard library and in every process, which is what makes a seed reproduce a plan.
class Random {
 public:
  // Generators with one seed and different streams are independent for all practical purposes.
  explicit Random(uint64_t seed, uint64_t stream = 0) : state_(Mix(Mix(seed) + stream)) {}

  uint64_t Bits() { return Mix(state_ += 0x9e3779b97f4a7c15); }

  // Uniform in [0, count). `count` is positive.
  int Below(int count) { return static_cast<int>(((Bits() >> 32) * count) >> 32); }

  // Uniform in [low, high].
  int Between(int low, int high) { return low + Below(high - low + 1); }

  // Uniform in [0, 1).
  double Unit() { return static_cast<double>(static_cast<int64_t>(Bits() >> 11)) * 0x1p-53; }

  double Uniform(double low, double high) { return low + (high - low) * Unit(); }

  // Exponential with mean 1.
  double Exponential() { return -std::log(1 - Unit()); }

  bool Chance(double probability) { return Unit() < probability; }

  // One element of a range that is not empty.
  template <typename Range>
  decltype(auto) Pick(Range& range) {
    return range[Below(std::ssize(range))];
  }

  template <typename Range>
  void Shuffle(Range& range) {
    for (int i = std::ssize(range) - 1; i > 0; --i) std::swap(range[i], range[Below(i + 1)]);
  }

  // A bijection that scatters nearby values; also serves as a hash.
  static constexpr uint64_t Mix(uint64_t x) {
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
    return x ^ (x >> 31);
  }

 private:
  uint64_t state_;
};

}  // namespace ballast
