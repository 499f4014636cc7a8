#include "core/formats/planning/mspdi/mspdi_export.h"

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>
#include <unordered_map>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"

namespace ballast::planning {
namespace {

// A task's elements have a fixed order, in which these are the first that may follow its links.
constexpr std::array<std::string_view, 7> kAfterLinks = {
    "ActualWorkProtected", "ActualOvertimeWorkProtected",
    "ExtendedAttribute",   "Baseline",
    "OutlineCode",         "IsPublished",
    "TimephasedData"};

size_t OpeningOf(pugi::xml_node element) { return element.offset_debug() - 1; }

// Where the closing tag of an element that has children begins. None of them has its name.
size_t ClosingOf(pugi::xml_node element, std::string_view text) {
  const std::string tag = absl::StrCat("</", element.name());
  size_t offset = OpeningOf(element);
  do {
    offset = text.find(tag, offset + 1);
  } while (absl::ascii_isalnum(text[offset + tag.size()]));
  return offset;
}

size_t PlaceForLinks(pugi::xml_node task, std::string_view text) {
  pugi::xml_node next;  // The element that is to follow.
  for (const pugi::xml_node child : task.children()) {
    const std::string_view name = child.name();
    if (name == "PredecessorLink") {
      next = child.next_sibling();
    } else if (next.empty() && std::ranges::count(kAfterLinks, name) > 0) {
      next = child;
    }
  }
  return next.type() == pugi::node_element ? OpeningOf(next) : ClosingOf(task, text);
}

std::string LinkFrom(const std::string& uid) {
  return absl::StrCat("<PredecessorLink><PredecessorUID>", uid,
                      "</PredecessorUID><Type>1</Type><CrossProject>0</CrossProject>"
                      "<LinkLag>0</LinkLag><LagFormat>7</LagFormat></PredecessorLink>");
}

std::string MilestoneAfter(const std::string& predecessor, int64_t uid, int64_t row) {
  return absl::StrCat("<Task><UID>", uid, "</UID><ID>", row, "</ID><Name>", kHandoverName,
                      "</Name><Manual>0</Manual><OutlineLevel>1</OutlineLevel>"
                      "<Duration>PT0H0M0S</Duration><Milestone>1</Milestone>",
                      LinkFrom(predecessor), "</Task>");
}

}  // namespace

std::vector<Insertion> InsertionsFor(const std::vector<AddedLink>& links, const MspdiFile& file) {
  const XmlElement list = file.project().Child("Tasks");
  std::unordered_map<std::string_view, size_t> places;  // For links, by UID.
  int64_t last_uid = 0;
  int64_t last_row = 0;
  for (const XmlElement& task : list.Children("Task")) {
    if (task.Raw("UID").empty()) continue;
    places.emplace(task.Raw("UID"), PlaceForLinks(task.node(), file.text()));
    last_uid = std::max<int64_t>(last_uid, task.node().child("UID").text().as_int());
    // A link may name a task that is not in the file, and a new one must not be taken for that.
    for (const pugi::xml_node link : task.node().children("PredecessorLink")) {
      last_uid = std::max<int64_t>(last_uid, link.child("PredecessorUID").text().as_int());
    }
    last_row = std::max<int64_t>(last_row, task.node().child("ID").text().as_int());
  }
  std::vector<Insertion> insertions;
  std::string milestones;
  for (const AddedLink& link : links) {
    std::string from = link.predecessor->key;
    if (link.needs_milestone) {
      milestones += MilestoneAfter(from, ++last_uid, ++last_row);
      from = std::to_string(last_uid);
    }
    insertions.push_back({places.at(link.successor->key), LinkFrom(from)});
  }
  if (!milestones.empty()) insertions.push_back({ClosingOf(list.node(), file.text()), milestones});
  return insertions;
}

}  // namespace ballast::planning
