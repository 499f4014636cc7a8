#pragma once

#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "core/formats/planning/record.h"

namespace ballast::planning {

// An element whose children are its fields. It may be absent, and then has none.
class XmlElement final : public Record {
 public:
  XmlElement(pugi::xml_node node, std::string_view text, absl::Status& first_fault)
      : Record(first_fault), node_(node), text_(text) {}

  std::string_view Raw(const char* field) const override;

  // Whether the field is true, or else `otherwise` if it is absent.
  bool Flag(const char* field, bool otherwise = false) const;

  // A code such as a type, or `otherwise` if it is absent.
  int Code(const char* field, int otherwise) const;

  // A duration such as "PT8H0M0S".
  std::optional<double> Hours(const char* field) const;

  XmlElement Child(const char* name) const { return {node_.child(name), text_, *first_fault_}; }
  std::vector<XmlElement> Children(const char* name) const;

  pugi::xml_node node() const { return node_; }

 private:
  std::string Place() const override;

  pugi::xml_node node_;
  std::string_view text_;  // Of the whole file.
};

// A file of MS Project's XML (MSPDI). Entities that it declares are not expanded. The text outlives
// it.
class MspdiFile {
 public:
  explicit MspdiFile(std::string_view text);

  // The first fault of the file's syntax, or of any element that has been read.
  const absl::Status& status() const { return first_fault_; }

  std::string_view text() const { return text_; }
  const XmlElement& project() const { return project_; }

 private:
  std::string_view text_;
  pugi::xml_document document_;
  absl::Status first_fault_;
  XmlElement project_;
};

}  // namespace ballast::planning
