#include "core/formats/planning/mspdi/mspdi_file.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "absl/strings/numbers.h"
#include "core/findings/errors.h"
#include "core/formats/text.h"

namespace ballast::planning {
namespace {

constexpr int kMostTags = 20'000'000;
constexpr double kLongestHours = 1e7;

// The nearest task, resource or calendar around `node`.
std::string OwnerOf(pugi::xml_node node) {
  for (; !node.empty(); node = node.parent()) {
    const std::string_view kind = node.name();
    if (kind != "Task" && kind != "Resource" && kind != "Calendar" && kind != "Assignment")
      continue;
    const std::string_view name = node.child_value("Name");
    return absl::StrCat(", ", node.name(), " ", Quoted(node.child_value("UID")),
                        name.empty() ? "" : " " + Quoted(name));
  }
  return "";
}

// The parser keeps what it has read before a fault, and the last of that is where it stopped.
absl::Status ExplainSyntax(const pugi::xml_parse_result& result, pugi::xml_node last,
                           std::string_view text) {
  while (last.last_child().type() == pugi::node_element) last = last.last_child();
  const bool is_cut_off = text.find('>', result.offset + 1) == std::string_view::npos &&
                          text.rfind("</Project>") == std::string_view::npos;
  return BadInput("line ", LineAt(text, result.offset), ", element ", Quoted(last.name()),
                  OwnerOf(last), ": ",
                  is_cut_off ? "the file is cut off; save it again"
                             : absl::StrCat("this is not valid XML (", result.description(), ")"));
}

absl::Status Parse(std::string_view text, pugi::xml_document& document) {
  BALLAST_RETURN_IF_ERROR(CheckLimit(std::ranges::count(text, '<'), kMostTags, "XML tags"));
  const pugi::xml_parse_result result =
      document.load_buffer(text.data(), text.size(),
                           pugi::parse_default | pugi::parse_trim_pcdata | pugi::parse_embed_pcdata,
                           pugi::encoding_utf8);
  if (!result) return ExplainSyntax(result, document, text);
  const std::string_view root = document.document_element().name();
  if (root == "Project") return absl::OkStatus();
  if (root == "APIBusinessObjects") {
    return BadInput("P6's XML is not supported; in P6, export the project as XER");
  }
  return BadInput("the only XML that is supported is MS Project's, whose root is \"Project\" and ",
                  "not ", Quoted(root), "; save the task table as CSV");
}

}  // namespace

std::string_view XmlElement::Raw(const char* field) const { return node_.child_value(field); }

bool XmlElement::Flag(const char* field, bool otherwise) const {
  return node_.child(field).text().as_bool(otherwise);
}

int XmlElement::Code(const char* field, int otherwise) const {
  return static_cast<int>(Number(field).value_or(otherwise));
}

std::optional<double> XmlElement::Hours(const char* field) const {
  constexpr std::string_view kUnits = "DHMS";
  constexpr std::array<double, 4> kSeconds = {86'400, 3'600, 60, 1};
  std::string_view rest = Raw(field);
  if (rest.empty()) return std::nullopt;
  double seconds = 0;
  bool is_valid = rest.starts_with('P');
  for (rest.remove_prefix(1); is_valid && !rest.empty(); rest.remove_prefix(1)) {
    if (rest.starts_with('T')) continue;
    const size_t digits = std::min(rest.find_first_not_of("0123456789."), rest.size() - 1);
    const size_t unit = kUnits.find(rest[digits]);
    double count = 0;
    is_valid = unit != std::string_view::npos &&
               absl::SimpleAtod(absl::string_view(rest.data(), digits), &count);
    if (is_valid) seconds += count * kSeconds[unit];
    rest.remove_prefix(digits);
  }
  if (is_valid && seconds <= kLongestHours * 3'600) return std::round(seconds) / 3'600;
  Refuse(field, "a duration such as PT8H0M0S");
  return std::nullopt;
}

std::vector<XmlElement> XmlElement::Children(const char* name) const {
  std::vector<XmlElement> children;
  for (const pugi::xml_node child : node_.children(name)) {
    children.emplace_back(child, text_, *first_fault_);
  }
  return children;
}

std::string XmlElement::Place() const {
  return absl::StrCat("line ", LineAt(text_, node_.offset_debug()), ", element ", node_.name(),
                      OwnerOf(node_));
}

MspdiFile::MspdiFile(std::string_view text)
    : text_(text),
      first_fault_(Parse(text, document_)),
      project_(document_.document_element(), text, first_fault_) {}

}  // namespace ballast::planning
