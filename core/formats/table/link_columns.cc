#include "core/formats/table/link_columns.h"

#include <algorithm>
#include <set>
#include <string>

#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"

namespace ballast::tables {
namespace {

std::string NumberInHeader(const Columns& columns, int column) {
  const std::string word = Keyword(columns.header()[column]);
  return word.substr(word.find_last_not_of("0123456789") + 1);
}

LinkColumn& OwnerOf(int column, const Columns& columns, std::vector<LinkColumn>& all) {
  const std::string number = NumberInHeader(columns, column);
  LinkColumn* owner = &all.front();
  for (LinkColumn& links : all) {
    if (!number.empty() && number == NumberInHeader(columns, links.ids)) return links;
    if (links.ids < column) owner = &links;
  }
  return *owner;
}

// A value for each of `count` links, or none. A comma in a lone link's lag is a decimal mark.
absl::StatusOr<std::vector<std::string_view>> ValuesFor(size_t count, std::string_view cell) {
  if (SaysNotApplicable(cell) || count == 0) return std::vector<std::string_view>();
  std::vector<std::string_view> values = SplitList(cell, ";\n");
  if (values.size() == 1 && count > 1) values = SplitList(cell, ",");
  if (values.size() == 1) values.resize(count, std::string_view(values.front()));
  if (values.size() == count) return values;
  return BadInput("it has ", values.size(), " values for ", count, " links");
}

absl::Status SetTypes(std::string_view cell, std::vector<CellLink>& links) {
  BALLAST_ASSIGN_OR_RETURN(const auto values, ValuesFor(links.size(), cell));
  for (size_t i = 0; i < values.size(); ++i) {
    const std::optional<CellLink> stated = ParseLinkType(values[i]);
    if (!stated) return BadInput("expected FS, SS, FF or SF, but found ", Quoted(values[i]));
    if (links[i].type && links[i].type != stated->type)
      return BadInput(Quoted(links[i].entry), " has another type");
    links[i].type = stated->type;
    if (links[i].lag.empty()) links[i].lag = stated->lag;
  }
  return absl::OkStatus();
}

absl::Status SetLags(std::string_view cell, std::vector<CellLink>& links) {
  BALLAST_ASSIGN_OR_RETURN(const auto values, ValuesFor(links.size(), cell));
  for (size_t i = 0; i < values.size(); ++i) {
    const std::optional<Quantity> lag = GuessQuantity(values[i]);
    if (lag && lag->number == 0) continue;
    const std::optional<Quantity> own = GuessQuantity(links[i].lag);
    if (!links[i].lag.empty() && !(lag && own && lag->number == own->number)) {
      return BadInput(Quoted(links[i].entry), " has another lag");
    }
    links[i].lag = Narrowed(values[i]);
  }
  return absl::OkStatus();
}

absl::StatusOr<TimeSpan> ReadSigned(std::string_view text, std::string_view unit, double whole,
                                    TimeStyle& times) {
  text = Trimmed(text);
  const bool is_negative = text.starts_with('-');
  if (is_negative || text.starts_with('+')) text = Trimmed(text.substr(1));
  BALLAST_ASSIGN_OR_RETURN(const Quantity stated, times.numbers().ReadQuantity(text));
  BALLAST_ASSIGN_OR_RETURN(TimeSpan span, stated.unit == &kPercent
                                              ? TimeSpan{whole * stated.number / 100}
                                              : times.ReadSpan(text, unit));
  if (is_negative) span.length = 0 - span.length;
  return span;
}

}  // namespace

std::optional<v1::LinkType> TypeInHeader(std::string_view header) {
  const std::string joined =
      absl::StrReplaceAll(Folded(header), {{" to ", "to"}, {"-to-", "to"}, {"_to_", "to"}});
  // "Predecessors (as in 3 SS+2)" only shows how to write one.
  if (joined.find('+') != std::string::npos || joined.find("e.g") != std::string::npos)
    return std::nullopt;
  std::set<v1::LinkType> types;
  for (const std::string_view word : SplitList(joined, " _-/,;()[]")) {
    if (const std::optional<CellLink> link = ParseLinkType(word)) types.insert(*link->type);
  }
  return types.size() == 1 ? std::optional(*types.begin()) : std::nullopt;
}

absl::StatusOr<std::vector<LinkColumn>> FindLinkColumns(const Columns& columns) {
  constexpr int kMostLinkColumns = 500;
  std::vector<LinkColumn> all;
  for (const int column : columns.links()) {
    all.push_back({.role = *columns.RoleOf(column),
                   .ids = column,
                   .usual_type = TypeInHeader(columns.header()[column])});
  }
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(all), kMostLinkColumns, "columns of links"));
  std::ranges::sort(all, {}, &LinkColumn::ids);
  for (const Role role : {Role::kLinkType, Role::kLag}) {
    for (const int column : columns.All(role)) {
      const Phrase place = columns.Place(columns.header(), column);
      if (all.empty() && role == Role::kLag && columns.Has(Role::kOrder)) continue;
      if (all.empty()) return BadInput(place, ": there is no column of links for it");
      LinkColumn& owner = OwnerOf(column, columns, all);
      int& beside = role == Role::kLag ? owner.lag : owner.type;
      if (beside >= 0) {
        return BadInput(place, ": ", columns.Name(owner.ids), " already has its ", NameOf(role),
                        " in ", columns.Name(beside), "; if one holds something else, say so",
                        columns.CureBy(column, Role::kIgnored));
      }
      beside = column;
    }
  }
  return all;
}

bool ReadTypesAndLags(const Row& row, const LinkColumn& column, std::vector<CellLink>& links,
                      TableFindings& findings) {
  const bool has_types = findings.Check(row, column.type, SetTypes(row[column.type], links));
  return findings.Check(row, column.lag, SetLags(row[column.lag], links)) && has_types;
}

absl::StatusOr<bool> ReadLag(std::string_view lag, std::string_view unit, double whole,
                             TimeStyle& times, v1::Link& link) {
  const size_t dots = lag.find("..");
  TimeSpan least;
  if (!lag.substr(0, dots).empty()) {
    BALLAST_ASSIGN_OR_RETURN(least, ReadSigned(lag.substr(0, dots), unit, whole, times));
    link.set_min_lag(least.length);
  }
  if (dots == std::string_view::npos) return least.is_elapsed;
  if (lag.find("...") != std::string_view::npos)
    return BadInput("a range has two dots, as in 1..4");
  BALLAST_ASSIGN_OR_RETURN(const TimeSpan most,
                           ReadSigned(lag.substr(dots + 2), unit, whole, times));
  if (most.length < least.length) return BadInput("the minimum lag is above the maximum");
  if (least.length != 0 && most.length != 0 && least.is_elapsed != most.is_elapsed) {
    return BadInput("both ends of a range must be elapsed times, or neither");
  }
  link.set_max_lag(most.length);
  return least.is_elapsed || most.is_elapsed;
}

}  // namespace ballast::tables
