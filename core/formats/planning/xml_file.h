#pragma once

#include <deque>
#include <optional>
#include <pugixml.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "core/formats/planning/record.h"
#include "core/formats/planning/splice.h"

namespace ballast::planning {

// An element whose children are its fields. It may be absent, and then has none.
class XmlElement : public Record {
 public:
  XmlElement(pugi::xml_node node, std::string_view text, absl::Status& first_fault)
      : Record(first_fault), node_(node), text_(text) {}
  virtual ~XmlElement() = default;

  std::string_view Raw(const char* field) const override { return node_.child_value(field); }

  // A code such as a type, or `otherwise` if it is absent.
  int Code(const char* field, int otherwise) const {
    return static_cast<int>(Number(field).value_or(otherwise));
  }

  // A duration such as "PT8H0M0S".
  std::optional<double> Hours(const char* field) const;

  XmlElement At(pugi::xml_node node) const { return {node, text_, *first_fault_}; }
  XmlElement Child(const char* name) const { return At(node_.child(name)); }
  std::vector<XmlElement> Children(const char* name) const;
  pugi::xml_node node() const { return node_; }

  // Offsets in the file: of its opening tag, and of its closing one. It has children.
  size_t Opening() const { return node_.offset_debug() - 1; }
  size_t Closing() const;
  Splice Removal() const;

 private:
  std::string Place() const override;

  pugi::xml_node node_;
  std::string_view text_;  // Of the whole file.
};

// They point into `elements`.
Records RecordsOf(const std::vector<XmlElement>& elements);

// Entities that the file declares are not expanded. The text outlives it.
class XmlFile {
 public:
  explicit XmlFile(std::string_view text);

  // The first fault of the file's syntax, or of any element that has been read.
  const absl::Status& status() const { return first_fault_; }
  const XmlElement& root() const { return root_; }

 private:
  pugi::xml_document document_;
  absl::Status first_fault_;
  XmlElement root_;
};

}  // namespace ballast::planning
