#include "core/formats/table/table_links.h"

#include <algorithm>
#include <map>
#include <set>
#include <span>
#include <string>
#include <utility>

#include "core/findings/errors.h"
#include "core/formats/table/link_columns.h"
#include "proto/accessors.h"

namespace ballast {
namespace {

class LinkAdder {
 public:
  LinkAdder(LinkSources sources, TimeStyle& times, v1::Problem& problem, TableFindings& findings)
      : sources_(std::move(sources)),
        columns_(sources_.columns),
        times_(times),
        problem_(problem),
        findings_(findings) {}

  void Add() {
    IndexRows();
    const absl::StatusOr<std::vector<LinkColumn>> link_columns = FindLinkColumns(columns_);
    if (!findings_.Check(link_columns.status())) return;
    // The predecessors have the last word, so the successors are read after them.
    for (const Role role : {Role::kPredecessors, Role::kSuccessors}) {
      std::map<int, const LinkColumn*> wanted;
      for (const LinkColumn& column : *link_columns) {
        if (column.role == role) wanted[column.ids] = &column;
      }
      for (const auto& [row, activity] : activities_) AddLinksOf(*row, wanted);
    }
    AddArrows();
    AddRoutes();
  }

 private:
  static constexpr int kNoActivity = -1;

  void IndexRows() {
    const int id_column = columns_[Role::kId];
    const auto claim = [&](const std::string& id, const CsvRow* row) {
      const auto [first, is_new] = ids_.emplace(id, row);
      if (is_new) return;
      findings_.Check(*row,
                      BadInput(Quoted(id), " is already the id of row ", first->second->number));
    };
    for (int i = 0; i < std::ssize(sources_.groups); ++i) {
      const RowGroup& group = sources_.groups[i];
      if (!group.id.empty()) claim(group.id, group.rows.front());
      for (const CsvRow* row : group.rows) activities_[row] = i;
    }
    for (const CsvRow* row : sources_.outline.others()) {
      activities_[row] = kNoActivity;
      if (!(*row)[id_column].empty()) claim((*row)[id_column], row);
    }
    // A choice may have an id of its own, and to follow an order is to follow its last step.
    for (auto group = sources_.groups.rbegin(); group != sources_.groups.rend(); ++group) {
      for (const CsvRow* row : group->rows) {
        if (!(*row)[id_column].empty()) ids_.emplace((*row)[id_column], row);
      }
      if (!group->order.empty() && !columns_.Has(Role::kSuccessors))
        ids_.emplace(group->order, group->rows.front());
    }
    if (sources_.naming) ids_ = *std::move(sources_.naming);
  }

  void AddLinksOf(const CsvRow& row, const std::map<int, const LinkColumn*>& wanted) {
    for (const CsvRow::Cell& cell : row.cells) {
      const auto found = wanted.find(cell.column);
      if (found == wanted.end() || is_full_) continue;
      const LinkColumn& column = *found->second;
      const bool is_spare = column.role == Role::kSuccessors && columns_.Has(Role::kPredecessors);
      LinkCell parsed = ParseLinkCell(cell.text, ids_, times_.numbers().decimal_mark());
      if (!parsed.ok() && is_spare) {
        findings_.WarnOf(row, kLeftOut,
                         "its successors cannot be read, so only the predecessors count");
      } else if (!parsed.ok()) {
        findings_.Check(
            row, cell.column,
            findings_.Shows(cell.column) ? ExplainLinkCell(parsed, ids_) : BadInput(""));
      } else if (ReadTypesAndLags(row, column, parsed.links, findings_)) {
        for (const CellLink& link : parsed.links)
          findings_.Check(row, cell.column, AddStated(row, link, column, is_spare));
      }
    }
  }

  absl::Status AddStated(const CsvRow& row, const CellLink& stated, const LinkColumn& column,
                         bool is_spare) {
    const CsvRow* from = column.role == Role::kPredecessors ? stated.row : &row;
    const CsvRow* to = column.role == Role::kPredecessors ? &row : stated.row;
    if (is_spare && IsLinked(from, to)) return absl::OkStatus();
    if (is_spare)
      findings_.WarnOf(
          row, v1::Finding::CODE_INCONSISTENT,
          "it has a successor that does not list it as a predecessor; the link is kept");
    if (stated.may_be_list) {
      findings_.Warn(kAssumed, columns_.Place(row, column.ids), ": ", Quoted(stated.entry),
                     " is read as one link with a lag; ",
                     "if it names several activities, put semicolons between them");
    }
    v1::Link link;
    link.set_type(stated.type.value_or(column.usual_type.value_or(v1::LINK_TYPE_FINISH_TO_START)));
    const absl::StatusOr<bool> is_elapsed =
        ReadLag(stated.lag, columns_.Meaning(column.lag).unit, times_, link);
    if (!is_elapsed.ok()) return At(Quoted(stated.entry), is_elapsed.status());
    if (!*is_elapsed && (link.min_lag() != 0 || link.has_max_lag()))
      link.set_calendar(sources_.calendars.IdFor(""));
    return AddLink(from, to, link);
  }

  // Any of an activity's rows stands for its first.
  const CsvRow* FirstRow(const CsvRow* row) const {
    const auto found = activities_.find(row);
    return found == activities_.end() || found->second == kNoActivity
               ? row
               : sources_.groups[found->second].rows.front();
  }

  bool IsLinked(const CsvRow* from, const CsvRow* to) const {
    return linked_.contains({FirstRow(from), FirstRow(to)});
  }

  // A summary starts with the first of its activities and finishes with the last, so only a least
  // time after its finish or before its start holds for each of them.
  absl::StatusOr<std::vector<int>> ActivitiesOf(const CsvRow* row, bool is_barred) const {
    std::span<const CsvRow* const> rows(&row, 1);
    if (sources_.outline.TypeOf(row) == RowType::kSummary) {
      const std::string name = Quoted((*row)[columns_[Role::kId]]);
      rows = sources_.outline.Under(row);
      if (rows.empty())
        return BadInput(name, " is a summary, but no column \"Outline level\" says of what");
      if (is_barred) {
        return BadInput(name, " is a summary, so a link can only leave its finish or enter ",
                        "its start, with no maximum; link one of its activities instead");
      }
    }
    std::vector<int> activities;
    for (const CsvRow* member : rows) {
      const auto found = activities_.find(member);
      if (found != activities_.end() && found->second != kNoActivity)
        activities.push_back(found->second);
    }
    return activities;
  }

  absl::Status AddLink(const CsvRow* from, const CsvRow* to, v1::Link link) {
    const Outline& outline = sources_.outline;
    if (outline.TypeOf(from) == RowType::kEffort || outline.TypeOf(to) == RowType::kEffort)
      return absl::OkStatus();
    if (!linked_[{FirstRow(from), FirstRow(to)}].insert(link.SerializeAsString()).second)
      return absl::OkStatus();
    BALLAST_ASSIGN_OR_RETURN(const auto predecessors,
                             ActivitiesOf(from, LeavesStart(link) || link.has_max_lag()));
    BALLAST_ASSIGN_OR_RETURN(const auto successors,
                             ActivitiesOf(to, !EntersStart(link) || link.has_max_lag()));
    const absl::Status fits =
        CheckLimit(problem_.links_size() + std::ssize(predecessors) * std::ssize(successors),
                   sources_.max_links, "links");
    is_full_ = !fits.ok();
    BALLAST_RETURN_IF_ERROR(fits);
    const bool names_summary =
        outline.TypeOf(from) != RowType::kWork || outline.TypeOf(to) != RowType::kWork;
    for (const int predecessor : predecessors) {
      for (const int successor : successors) {
        link.set_predecessor(sources_.groups[predecessor].id);
        link.set_successor(sources_.groups[successor].id);
        if (names_summary && predecessor == successor) {
          return BadInput("this links ", Quoted(link.successor()), " with a summary that holds it");
        }
        *problem_.add_links() = link;
      }
    }
    return absl::OkStatus();
  }

  // A link that the table states between the two, as for an overlap, takes the place of this.
  void AddImplied(const CsvRow* from, const CsvRow* to) {
    v1::Link link;
    link.set_type(v1::LINK_TYPE_FINISH_TO_START);
    if (!is_full_ && !IsLinked(from, to)) findings_.Check(*to, AddLink(from, to, link));
  }

  void AddArrows() {
    std::map<std::string_view, std::vector<const CsvRow*>> ending_in;
    for (const RowGroup& group : sources_.groups) {
      const std::string& event = (*group.rows[0])[columns_[Role::kToEvent]];
      if (!event.empty()) ending_in[event].push_back(group.rows[0]);
    }
    for (const RowGroup& group : sources_.groups) {
      const auto before = ending_in.find((*group.rows[0])[columns_[Role::kFromEvent]]);
      if (before == ending_in.end() || is_full_) continue;
      for (const CsvRow* row : before->second) AddImplied(row, group.rows[0]);
    }
  }

  void AddRoutes() {
    const std::vector<RowGroup>& groups = sources_.groups;
    for (size_t i = 1; i < groups.size(); ++i) {
      if (!groups[i].order.empty() && groups[i].order == groups[i - 1].order)
        AddImplied(groups[i - 1].rows[0], groups[i].rows[0]);
    }
  }

  LinkSources sources_;
  const Columns& columns_;
  TimeStyle& times_;
  v1::Problem& problem_;
  TableFindings& findings_;
  RowsById ids_;
  std::map<const CsvRow*, int> activities_;  // In the order of the rows.
  // The bytes of each link between two rows, without its ends.
  std::map<std::pair<const CsvRow*, const CsvRow*>, std::set<std::string>> linked_;
  bool is_full_ = false;
};

}  // namespace

void AddTableLinks(LinkSources sources, TimeStyle& times, v1::Problem& problem,
                   TableFindings& findings) {
  LinkAdder(std::move(sources), times, problem, findings).Add();
}

}  // namespace ballast
