#pragma once

#include <optional>
#include <span>
#include <vector>

#include "core/model/problem.h"

namespace ballast {

// Where a block keeps the delays of risk events: in the rows after the activities'.
//
// An event has a row of its own, unless rare events far outnumber the activities. The least of
// those are then *pooled*: each activity that they strike has one row for the sum of their delays,
// and one for the sum of their shares. Immutable.
class EventRows {
 public:
  explicit EventRows(const Problem& problem);

  // Of a whole block, the activities' included.
  int row_count() const { return row_count_; }

  // Nothing if it is pooled.
  std::optional<int> RowOf(int event) const {
    return rows_[event] == kNone ? std::nullopt : std::optional(rows_[event]);
  }

  std::span<const int> pooled() const { return pooled_; }

  // The pools are the last rows.
  int first_pool() const { return first_pool_; }
  std::optional<int> PoolOf(int activity, bool is_relative) const;

 private:
  static constexpr int kNone = -1;

  std::vector<int> pooled_;
  std::vector<int> rows_;   // By event.
  std::vector<int> pools_;  // Two for each activity.
  int first_pool_ = 0;
  int row_count_;
};

}  // namespace ballast
