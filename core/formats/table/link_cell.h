#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "ballast/v1/problem.pb.h"
#include "core/formats/sheet/table_cells.h"

namespace ballast::tables {

// One entry of a cell, taken apart.
struct CellLink {
  std::string_view entry;
  const Row* row = nullptr;  // That it names.
  std::optional<v1::LinkType> type;
  std::string lag;           // As typed, with its sign, and perhaps a range.
  bool may_be_list = false;  // Whether the lag is also an id, as in "1+2".
};

struct LinkCell {
  bool ok() const { return unknown.empty() && ambiguous.empty(); }

  std::vector<CellLink> links;
  std::string_view unknown;    // The first entry that names no row.
  std::string_view ambiguous;  // An entry whose comma may or may not be a decimal mark.
};

// Takes apart a cell such as "A; B SS+2; C FS+1..4". `decimal_mark` is 0 if it is not known.
LinkCell ParseLinkCell(std::string_view text, const RowsById& ids, char decimal_mark);

// What is wrong with a cell that is not ok. It looks at every id.
absl::Status ExplainLinkCell(const LinkCell& cell, const RowsById& ids);

// Reads "SS", "Start-to-Start" or "SS+2" into a link that names no row.
std::optional<CellLink> ParseLinkType(std::string_view text);

}  // namespace ballast::tables
