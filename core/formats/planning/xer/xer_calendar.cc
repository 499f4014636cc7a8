// `clndr_data` nests nodes of the form (0||name(key|value|...)(children)). A node named 1 to 7
// without values is a weekday, one with a value `d` is an exception, and one with `s` and `f` is a
// period of the day before it.

#include "core/formats/planning/xer/xer_calendar.h"

#include <algorithm>
#include <map>
#include <string>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "core/findings/errors.h"

namespace ballast::planning {
namespace {

constexpr absl::CivilDay kDayZero(1899, 12, 30);

// Reads one node into `calendar`. `day` is where its periods go.
absl::Status ReadNode(std::string_view name, const std::string& body, StatedCalendar& calendar,
                      Periods*& day) {
  std::map<std::string, std::string> values = absl::StrSplit(body, '|');
  if (values.contains("d")) {
    int number = 0;
    if (!absl::SimpleAtoi(values["d"], &number)) return BadInput(Quoted(body), " is not a day");
    day = &(calendar.exceptions[kDayZero + number] = {});
  } else if (!values["s"].empty() && !values["f"].empty()) {
    if (day == nullptr || !AddPeriod(values["s"], values["f"], *day)) {
      return BadInput(Quoted(body), " is not a period of a day");
    }
  } else if (body.empty() && name.size() == 1 && name[0] >= '1' && name[0] <= '7') {
    day = &calendar.week[name[0] - '1'].emplace();
  }
  return absl::OkStatus();
}

absl::Status ReadNodes(std::string_view data, StatedCalendar& calendar) {
  if (std::ranges::count(data, '(') > std::ranges::count(data, ')')) {
    return BadInput("its clndr_data is cut off");
  }
  Periods* day = nullptr;
  for (size_t bars = data.find("||"); bars != std::string_view::npos; bars = data.find("||")) {
    data.remove_prefix(bars + 2);
    const size_t open = data.find('(');
    const size_t close = data.find(')', open);
    if (close == std::string_view::npos) return BadInput("its clndr_data is cut off");
    const std::string body(data.substr(open + 1, close - open - 1));
    BALLAST_RETURN_IF_ERROR(ReadNode(data.substr(0, open), body, calendar, day));
    data.remove_prefix(close);
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<StatedCalendar> ReadXerCalendar(const XerRow& row) {
  StatedCalendar calendar{.name = row.Name("clndr_name")};
  BALLAST_RETURN_IF_ERROR(At(absl::StrCat("calendar ", Quoted(calendar.name), " of table CALENDAR"),
                             ReadNodes(row.Raw("clndr_data"), calendar)));
  return calendar;
}

}  // namespace ballast::planning
