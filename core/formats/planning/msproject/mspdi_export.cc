#include "core/formats/planning/msproject/mspdi_export.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_join.h"
#include "core/formats/planning/msproject/mspdi_task.h"
#include "core/formats/text/words.h"

namespace ballast::planning {
namespace {

constexpr int kText30 = 188'744'016;  // As a FieldID. Text11 to Text29 count up to it.
constexpr int kText11 = kText30 - 19;

// A task's elements have a fixed order. These may follow its custom fields, and those its links.
constexpr char kAfterFields[] =
    " Baseline OutlineCode IsPublished StatusManager CommitmentStart CommitmentFinish "
    "CommitmentType TimephasedData Project ";
constexpr char kAfterLinks[] =
    " ActualWorkProtected ActualOvertimeWorkProtected ExtendedAttribute ";

bool IsMark(const XmlElement& field) { return field.Raw("Value").starts_with(kExportMark); }

// Where a new child of `task` goes: after the last of its `kind`, or else in its turn.
size_t PlaceFor(std::string_view kind, const XmlElement& task) {
  pugi::xml_node next;
  for (const pugi::xml_node child : task.node().children()) {
    const bool follows = IsOneOf(child.name(), kAfterFields) ||
                         (kind == "PredecessorLink" && IsOneOf(child.name(), kAfterLinks));
    if (child.name() == kind) next = child.next_sibling();
    if (child.name() != kind && follows && next.empty()) next = child;
  }
  return next.type() == pugi::node_element ? task.At(next).Opening() : task.Closing();
}

std::string LinkFrom(const std::string& uid, bool from_start = false, double lag = 0) {
  return absl::StrCat("<PredecessorLink><PredecessorUID>", uid, "</PredecessorUID><Type>",
                      from_start ? 3 : 1, "</Type><CrossProject>0</CrossProject><LinkLag>",
                      std::lround(lag * kTenthsOfAMinuteInAnHour),
                      "</LinkLag><LagFormat>7</LagFormat></PredecessorLink>");
}

std::string MarkOf(const std::set<std::string>& uids, int field) {
  if (uids.empty()) return "";
  return absl::StrCat("<ExtendedAttribute><FieldID>", field, "</FieldID><Value>", kExportMark,
                      ": links from UID ", absl::StrJoin(uids, " "),
                      "</Value></ExtendedAttribute>");
}

// The last text field that the planner has no use for.
absl::StatusOr<int> FreeField(const XmlElement& project, const std::vector<XmlElement>& tasks) {
  std::set<int> used;
  for (const XmlElement& field :
       project.Child("ExtendedAttributes").Children("ExtendedAttribute")) {
    if (!field.Raw("Alias").empty() || !field.Raw("Formula").empty())
      used.insert(field.Code("FieldID", 0));
  }
  for (const XmlElement& task : tasks) {
    for (const XmlElement& field : task.Children("ExtendedAttribute")) {
      if (!IsMark(field)) used.insert(field.Code("FieldID", 0));
    }
  }
  for (int field = kText30; field >= kText11; --field) {
    if (!used.contains(field)) return field;
  }
  return BadInput("the added links cannot be marked, as Text11 to Text30 are all in use");
}

// What changes in one task.
struct TaskChange {
  std::string links;
  std::set<std::string> marked;  // The predecessors, by UID.
  std::set<std::string> removed;
};

void Apply(TaskChange change, const XmlElement& task, int field, std::vector<Splice>& splices) {
  for (const XmlElement& link : task.Children("PredecessorLink")) {
    if (change.removed.contains(link.Text("PredecessorUID"))) splices.push_back(link.Removal());
  }
  for (const std::string_view uid : ExportedPredecessors(task)) {
    if (!change.removed.contains(std::string(uid))) change.marked.emplace(uid);
  }
  for (const XmlElement& old : task.Children("ExtendedAttribute")) {
    if (IsMark(old)) splices.push_back(old.Removal());
  }
  splices.push_back({PlaceFor("PredecessorLink", task), change.links});
  splices.push_back({PlaceFor("ExtendedAttribute", task), MarkOf(change.marked, field)});
}

}  // namespace

std::set<std::string_view> ExportedPredecessors(const XmlElement& task) {
  std::set<std::string_view> uids;
  for (const XmlElement& field : task.Children("ExtendedAttribute")) {
    if (!IsMark(field)) continue;
    std::ranges::copy_if(SplitList(field.Raw("Value"), " "), std::inserter(uids, uids.end()),
                         IsDigits);
  }
  return uids;
}

absl::StatusOr<std::vector<Splice>> SplicesFor(const Changes& changes, const ToolFile& file,
                                               const XmlElement& project) {
  const std::vector<XmlElement> tasks = project.Child("Tasks").Children("Task");
  BALLAST_ASSIGN_OR_RETURN(const int field, FreeField(project, tasks));
  int64_t last_row = LastKeyOf(RecordsOf(tasks), "ID");
  int64_t last_uid = LastKeyOf(RecordsOf(tasks), "UID");
  // A link may name a task that is not in the file, and a new one must not be taken for that.
  for (const XmlElement& task : tasks) {
    last_uid = std::max(last_uid,
                        LastKeyOf(RecordsOf(task.Children("PredecessorLink")), "PredecessorUID"));
  }
  std::map<std::string_view, TaskChange> by_uid;
  std::string milestones;
  for (const AddedLink& link : changes.added) {
    std::string from = link.predecessor->key;
    if (!IsDigits(from)) return BadInput("the UID ", Quoted(from), " is not a number");
    std::string element = LinkFrom(from, link.from_start, link.lag);
    if (link.needs_milestone) {
      absl::StrAppend(&milestones, "<Task><UID>", ++last_uid, "</UID><ID>", ++last_row,
                      "</ID><Name>", kHandoverName,
                      "</Name><Manual>0</Manual><OutlineLevel>1</OutlineLevel>"
                      "<Duration>PT0H0M0S</Duration><Milestone>1</Milestone>",
                      element, MarkOf({from}, field), "</Task>");
      element = LinkFrom(from = absl::StrCat(last_uid));
    }
    by_uid[link.successor->key].links += element;
    by_uid[link.successor->key].marked.insert(from);
  }
  for (const ToolLink* link : changes.removed) {
    by_uid[file.tasks[link->successor].key].removed.insert(file.tasks[link->predecessor].key);
  }
  std::vector<Splice> splices = {{project.Child("Tasks").Closing(), milestones}};
  for (const XmlElement& task : tasks) {
    const auto change = by_uid.extract(task.Raw("UID"));
    if (!change) continue;
    if (task.Raw("Name") == kHandoverName) {
      splices.push_back(task.Removal());
    } else {
      Apply(change.mapped(), task, field, splices);
    }
  }
  return splices;
}

}  // namespace ballast::planning
