#include "core/formats/planning/xml_file.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/time/time.h"
#include "core/formats/text/encoding.h"

namespace ballast::planning {
namespace {

constexpr int kMostTags = 40'000'000;
constexpr double kLongestHours = 1e7;

// The nearest task, resource or calendar around `node`.
std::string OwnerOf(pugi::xml_node node) {
  for (; !node.empty(); node = node.parent()) {
    for (const char* field : {"UID", "Id", "ObjectId"}) {
      const std::string_view id = node.child_value(field);
      if (id.empty() || node == node.root().first_child()) continue;
      const std::string_view name = node.child_value("Name");
      const std::string tag = Quoted(node.name());
      return absl::StrCat(", ", tag.substr(1, tag.size() - 2), " ", Quoted(id),
                          name.empty() ? "" : " " + Quoted(name));
    }
  }
  return "";
}

absl::Status Parse(std::string_view text, pugi::xml_document& document) {
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ranges::count(text, '<'), kMostTags, "XML tags"));
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(),
                           pugi::parse_default | pugi::parse_trim_pcdata | pugi::parse_embed_pcdata,
                           pugi::encoding_utf8);
  if (result) return absl::OkStatus();
  // The parser keeps what it has read before a fault, and the last of that is where it stopped.
  pugi::xml_node last = document;
  while (last.last_child().type() == pugi::node_element) last = last.last_child();
  const bool is_cut_off =
      text.rfind(absl::StrCat("</", document.document_element().name(), ">")) == std::string::npos;
  return BadInput("line ", LineAt(text, result.offset), ", element ", Quoted(last.name()),
                  OwnerOf(last), ": ",
                  is_cut_off ? "the file is cut off; save it again"
                             : absl::StrCat("this is not valid XML (", result.description(), ")"));
}

}  // namespace

std::optional<double> XmlElement::Hours(const char* field) const {
  if (Raw(field).empty()) return std::nullopt;
  std::string text =
      absl::StrReplaceAll(absl::AsciiStrToLower(std::string(Raw(field))), {{"p", ""}, {"t", ""}});
  const size_t days = text.find('d') + 1;  // Abseil has no such unit.
  absl::Duration whole_days;
  absl::Duration rest;
  const bool is_read =
      (days == 0 || absl::ParseDuration(text.substr(0, days - 1) + "h", &whole_days)) &&
      (days == text.size() || absl::ParseDuration(text.substr(days), &rest));
  const double hours = absl::ToDoubleHours(absl::Floor(24 * whole_days + rest, absl::Seconds(1)));
  if (is_read && hours >= 0 && hours <= kLongestHours) return hours;
  Refuse(field, "a duration such as PT8H0M0S");
  return std::nullopt;
}

std::vector<XmlElement> XmlElement::Children(const char* name) const {
  std::vector<XmlElement> children;
  for (const pugi::xml_node child : node_.children(name)) children.push_back(At(child));
  return children;
}

// The parser keeps no offset for it, but only blanks and comments lie between it and the next tag.
size_t XmlElement::Closing() const {
  pugi::xml_node next = node_.next_sibling();
  while (!next.empty() && next.type() != pugi::node_element) next = next.next_sibling();
  size_t end = text_.size();
  if (!next.empty()) {
    end = At(next).Opening();
  } else if (node_.parent().type() == pugi::node_element) {
    end = At(node_.parent()).Closing();
  }
  return text_.rfind(absl::StrCat("</", node_.name()), end - 1);
}

Splice XmlElement::Removal() const {
  return {.offset = Opening(), .removed = text_.find('>', Closing()) + 1 - Opening()};
}

std::string XmlElement::Place() const {
  return absl::StrCat("line ", LineAt(text_, node_.offset_debug()), ", element ", node_.name(),
                      OwnerOf(node_));
}

Records RecordsOf(const std::vector<XmlElement>& elements) {
  Records records;
  for (const XmlElement& element : elements) records.push_back(&element);
  return records;
}

XmlFile::XmlFile(std::string_view text)
    : first_fault_(Parse(text, document_)),
      root_(document_.document_element(), text, first_fault_) {}

}  // namespace ballast::planning
