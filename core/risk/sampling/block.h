#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <new>
#include <vector>

namespace ballast {

// Scenarios are drawn, stored and simulated in blocks of this many. A row is one quantity's value
// in each scenario of a block.
inline constexpr int kScenariosInBlock = 128;

// Rows start on a cache line, which is also the widest vector.
inline constexpr int kRowAlignment = 64;

// Aligns rows, and asks for huge pages for many of them. With small pages, the faults of a large
// problem's block take longer than simulating it.
template <typename T>
struct RowAllocator {
  using value_type = T;

  static T* allocate(size_t count) {
    void* rows = ::operator new(count * sizeof(T), AlignmentOf(count));
    if (IsHuge(count)) madvise(rows, count * sizeof(T), MADV_HUGEPAGE);
    return static_cast<T*>(rows);
  }
  static void deallocate(T* rows, size_t count) { ::operator delete(rows, AlignmentOf(count)); }

  friend bool operator==(RowAllocator, RowAllocator) = default;

 private:
  static constexpr size_t kHugePage = size_t{2} << 20;

  static bool IsHuge(size_t count) { return count * sizeof(T) >= 2 * kHugePage; }
  static std::align_val_t AlignmentOf(size_t count) {
    return std::align_val_t{IsHuge(count) ? kHugePage : kRowAlignment};
  }
};

template <typename T>
using Rows = std::vector<T, RowAllocator<T>>;

}  // namespace ballast
