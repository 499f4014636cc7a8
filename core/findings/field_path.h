#pragma once

#include <array>
#include <cassert>
#include <string>
#include <string_view>

namespace ballast {

// The path of a field in a request, such as `links[3].min_lag`. Every field gets one and few are at
// fault, so it keeps views of its parts, and is spelt out only on demand.
class FieldPath {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor): a literal is a path.
  FieldPath(const char* text) { Append({text}); }

  friend FieldPath operator+(FieldPath path, const char* text) { return path.Append({text}); }

  friend FieldPath Element(FieldPath list, int index);
  friend FieldPath MapEntry(FieldPath map, std::string_view key);

  // The list or the map, given the path of one of its items.
  FieldPath Container() const;

  std::string ToString() const;

 private:
  static constexpr int kText = -1;
  static constexpr int kKey = -2;

  struct Part {
    std::string_view text;
    int index = kText;  // Or kKey, or a position in a list.
  };

  FieldPath& Append(Part part) {
    assert(size_ < parts_.size());
    parts_[size_++] = part;
    return *this;
  }

  std::array<Part, 10> parts_;  // The API's deepest field has 8.
  size_t size_ = 0;
};

inline FieldPath Element(FieldPath list, int index) { return list.Append({.index = index}); }

inline FieldPath MapEntry(FieldPath map, std::string_view key) {
  return map.Append({key, FieldPath::kKey});
}

}  // namespace ballast
