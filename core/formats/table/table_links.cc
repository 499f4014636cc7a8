#include "core/formats/table/table_links.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_replace.h"
#include "core/formats/schedule/durations.h"
#include "core/formats/table/link_columns.h"
#include "proto/accessors.h"

namespace ballast::tables {
namespace {

class LinkAdder {
 public:
  LinkAdder(OpenTasks& table, const Outline& outline, const std::vector<RowGroup>& groups,
            StatedSchedule& schedule)
      : table_(table),
        columns_(table.columns),
        findings_(table.findings),
        outline_(outline),
        groups_(groups),
        schedule_(schedule) {}

  void Add(std::optional<RowsById> naming) {
    if (schedule_.rows.empty()) return;
    IndexRows();
    if (naming) ids_ = *std::move(naming);
    const absl::StatusOr<std::vector<LinkColumn>> link_columns = FindLinkColumns(columns_);
    if (!findings_.Check(link_columns.status())) return;
    // The predecessors have the last word, so the successors are read after them.
    for (const Role role : {Role::kPredecessors, Role::kSuccessors}) {
      std::map<int, const LinkColumn*> wanted;
      for (const LinkColumn& column : *link_columns) {
        if (column.role == role) wanted[column.ids] = &column;
      }
      for (const auto& entry : positions_) AddLinksOf(*entry.first, wanted);
    }
    if (!has_plain_lag_ && plus_.empty()) findings_.Check(doubtful_plus_);
    AddArrows();
    AddRoutes();
  }

 private:
  void IndexRows() {
    const int id_column = columns_[Role::kId];
    const auto claim = [&](const std::string& id, const Row* row) {
      const auto [first, is_new] = ids_.emplace(id, row);
      if (is_new) return;
      findings_.Check(*row,
                      BadInput(Quoted(id), " is already the id of row ", first->second->number));
    };
    for (int i = 0; i < std::ssize(groups_); ++i) {
      const RowGroup& group = groups_[i];
      if (!group.id.empty()) claim(group.id, group.rows.front());
      for (const Row* row : group.rows) positions_[row] = i;
    }
    for (int i = static_cast<int>(groups_.size()); const Row* row : outline_.others()) {
      positions_[row] = i++;
      if (!(*row)[id_column].empty()) claim((*row)[id_column], row);
    }
    // A choice may have an id of its own, and to follow an order is to follow its last step.
    for (auto group = groups_.rbegin(); group != groups_.rend(); ++group) {
      for (const Row* row : group->rows) {
        if (!(*row)[id_column].empty()) ids_.emplace((*row)[id_column], row);
      }
      if (!group->order.empty() && !columns_.Has(Role::kSuccessors))
        ids_.emplace(group->order, group->rows.front());
    }
  }

  void AddLinksOf(const Row& row, const std::map<int, const LinkColumn*>& wanted) {
    for (const Row::Cell& cell : row.cells) {
      const auto found = wanted.find(cell.column);
      if (found == wanted.end() || is_full_) continue;
      const LinkColumn& column = *found->second;
      const bool is_spare = column.role == Role::kSuccessors && columns_.Has(Role::kPredecessors);
      const std::string text =
          plus_ == "and" ? absl::StrReplaceAll(cell.text, {{"+", ";"}}) : cell.text;
      LinkCell parsed = ParseLinkCell(text, ids_, table_.times.numbers().decimal_mark());
      // MS Project cuts a long list short, and the predecessors have all that it would say.
      if (is_spare && text.ends_with("...")) continue;
      if (!parsed.ok()) {
        findings_.Check(
            row, cell.column,
            findings_.Shows(cell.column) ? ExplainLinkCell(parsed, ids_) : BadInput(""));
      } else if (ReadTypesAndLags(row, column, parsed.links, findings_)) {
        for (const CellLink& link : parsed.links)
          findings_.Check(row, cell.column, AddStated(row, link, column, is_spare));
      }
    }
  }

  absl::Status AddStated(const Row& row, const CellLink& stated, const LinkColumn& column,
                         bool is_spare) {
    const Row* from = column.role == Role::kPredecessors ? stated.row : &row;
    const Row* to = column.role == Role::kPredecessors ? &row : stated.row;
    if (is_spare && IsLinked(from, to)) return absl::OkStatus();
    if (is_spare)
      findings_.NoteOf(row, kAssumed, "a successor that does not list it is linked too");
    has_plain_lag_ |= !stated.may_be_list && stated.entry.find('+') != std::string_view::npos;
    if (stated.may_be_list && doubtful_plus_.ok()) {
      doubtful_plus_ =
          BadInput(columns_.Place(row, column.ids), ": ", Quoted(stated.entry),
                   " is ambiguous: it could be one link with a lag, or two links; say which",
                   CureBySetting("Plus=lag"), CureBySetting("Plus=and"));
    }
    v1::Link link;
    link.set_type(stated.type.value_or(column.usual_type.value_or(v1::LINK_TYPE_FINISH_TO_START)));
    BALLAST_RETURN_IF_ERROR(At(Quoted(stated.entry), SetLag(stated.lag, column.lag, from, link)));
    return AddLink(from, to, link);
  }

  absl::Status SetLag(std::string_view lag, int column, const Row* from, v1::Link& link) {
    const v1::Activity& before = schedule_.rows[PositionOf(from)].activity;
    if (lag.find('%') != std::string_view::npos && !before.has_duration()) {
      return BadInput("a lag in per cent needs a predecessor with one duration");
    }
    BALLAST_ASSIGN_OR_RETURN(const bool is_elapsed,
                             ReadLag(lag, columns_.Meaning(column).unit,
                                     NominalOf(before.duration()), table_.times, link));
    if (!is_elapsed && (link.min_lag() != 0 || link.has_max_lag()))
      link.set_calendar(table_.calendars.IdFor(""));
    return absl::OkStatus();
  }

  // A row that has none has an error of its own already.
  int PositionOf(const Row* row) const { return positions_.contains(row) ? positions_.at(row) : 0; }

  bool IsLinked(const Row* from, const Row* to) const {
    return linked_.contains({PositionOf(from), PositionOf(to)});
  }

  absl::Status CheckSummary(const Row* row, const Row* other, const v1::Link& link) const {
    if (outline_.TypeOf(row) != RowType::kSummary) return absl::OkStatus();
    const std::string name = Quoted((*row)[columns_[Role::kId]]);
    if (!outline_.HasMembers(row)) {
      return BadInput(name, " is a summary, but no column says of what",
                      Cure{"columns", "", "outline level"}, CureForRows({row->number}, "work"));
    }
    if (link.has_max_lag())
      return BadInput(name, " is a summary, so its links cannot have a maximum");
    while (other != nullptr && other != row) other = outline_.ParentOf(other);
    return other == nullptr
               ? absl::OkStatus()
               : BadInput("this links the summary ", name, " with a row that it holds");
  }

  absl::Status AddLink(const Row* from, const Row* to, const v1::Link& link) {
    if (!linked_[{PositionOf(from), PositionOf(to)}].insert(link.SerializeAsString()).second)
      return absl::OkStatus();
    BALLAST_RETURN_IF_ERROR(CheckSummary(from, to, link));
    BALLAST_RETURN_IF_ERROR(CheckSummary(to, from, link));
    schedule_.relations.push_back({PositionOf(from), PositionOf(to), link});
    absl::Status fits =
        CheckLimit(std::ssize(schedule_.relations), table_.limits.max_links, "links");
    is_full_ = !fits.ok();
    return fits;
  }

  // A link that the table states between the two, as for an overlap, takes the place of this.
  void AddImplied(const Row* from, const Row* to, v1::Link link = {}) {
    if (is_full_ || IsLinked(from, to)) return;
    link.set_type(v1::LINK_TYPE_FINISH_TO_START);
    findings_.Check(*to, AddLink(from, to, link));
  }

  void AddArrows() {
    std::map<std::string_view, std::vector<const Row*>> ending_in;
    for (const RowGroup& group : groups_) {
      const std::string& event = (*group.rows[0])[columns_[Role::kToEvent]];
      if (!event.empty()) ending_in[event].push_back(group.rows[0]);
    }
    for (const RowGroup& group : groups_) {
      const auto before = ending_in.find((*group.rows[0])[columns_[Role::kFromEvent]]);
      if (before == ending_in.end() || is_full_) continue;
      for (const Row* row : before->second) AddImplied(row, group.rows[0]);
    }
  }

  bool Follows(size_t i) const {
    return i > 0 && i < groups_.size() && !groups_[i].order.empty() &&
           groups_[i].order == groups_[i - 1].order;
  }

  // Whether a row has a lag in `column`, and no link of its own to have it.
  bool HasLoneLag(const Row& row, int column) const {
    return !SaysNotApplicable(row[column]) && NumberIn(row[column]) != 0 &&
           std::ranges::all_of(columns_.links(), [&](int links) { return SaysNone(row[links]); });
  }

  // A lag is the wait before its step, unless first steps have one and no last step does.
  void AddWaits(int column, std::vector<v1::Link>& waits) {
    bool is_on_first = false;
    bool is_on_last = false;
    for (size_t i = 0; i < groups_.size(); ++i) {
      is_on_first |= !Follows(i) && HasLoneLag(*groups_[i].rows[0], column);
      is_on_last |= !Follows(i + 1) && HasLoneLag(*groups_[i].rows[0], column);
    }
    for (size_t i = 0; i < groups_.size(); ++i) {
      const Row& row = *groups_[i].rows[0];
      if (!HasLoneLag(row, column)) continue;
      if (groups_[i].order.empty()) {
        findings_.Doubt(
            row,
            "it has a lag but no link, so it may be work that waits for nothing, or lack its link",
            {"work", "ignore"});
        continue;
      }
      const size_t next = is_on_first && !is_on_last ? i + 1 : i;
      v1::Link wait;
      findings_.Check(row, column,
                      SetLag(Narrowed(row[column]), column,
                             groups_[Follows(next) ? next - 1 : next].rows[0], wait));
      const auto most = [](const v1::Link& link) {
        return link.has_max_lag() ? link.max_lag() : link.min_lag();
      };
      if (wait.has_max_lag() || waits[next].has_max_lag())
        wait.set_max_lag(most(wait) + most(waits[next]));
      wait.set_min_lag(wait.min_lag() + waits[next].min_lag());
      waits[next] = wait;
    }
  }

  void AddRoutes() {
    std::vector<v1::Link> waits(groups_.size());
    for (const int column : columns_.All(Role::kLag)) AddWaits(column, waits);
    for (size_t i = 0; i < groups_.size(); ++i) {
      if (Follows(i)) {
        AddImplied(groups_[i - 1].rows[0], groups_[i].rows[0], waits[i]);
      } else if (v1::Activity& first = schedule_.rows[i].activity; waits[i].min_lag() > 0) {
        first.set_earliest_start(first.earliest_start() + waits[i].min_lag());
      }
    }
  }

  OpenTasks& table_;
  const Columns& columns_;
  TableFindings& findings_;
  const Outline& outline_;
  const std::vector<RowGroup>& groups_;
  StatedSchedule& schedule_;
  const std::string plus_ = table_.settings.WordOf(Setting::Kind::kPlus);
  RowsById ids_;
  std::map<const Row*, int> positions_;  // In the schedule. It is in the order of the rows.
  // The bytes of each link between two of those.
  absl::flat_hash_map<std::pair<int, int>, std::set<std::string>> linked_;
  absl::Status doubtful_plus_;  // About the first link such as "1+2".
  bool has_plain_lag_ = false;  // Whether another shows that "+" begins a lag.
  bool is_full_ = false;
};

}  // namespace

void AddTableLinks(OpenTasks& table, const Outline& outline, const std::vector<RowGroup>& groups,
                   std::optional<RowsById> naming, StatedSchedule& schedule) {
  LinkAdder(table, outline, groups, schedule).Add(std::move(naming));
}

}  // namespace ballast::tables
