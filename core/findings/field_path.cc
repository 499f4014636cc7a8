#include "core/findings/field_path.h"

#include <span>

#include "absl/strings/str_cat.h"
#include "core/findings/errors.h"

namespace ballast {

FieldPath FieldPath::Container() const {
  FieldPath container = *this;
  --container.size_;
  return container;
}

std::string FieldPath::ToString() const {
  std::string path;
  for (const Part& part : std::span(parts_).first(size_)) {
    if (part.index == kText) {
      path += part.text;
    } else {
      absl::StrAppend(&path, "[", part.index == kKey ? Quoted(part.text) : absl::StrCat(part.index),
                      "]");
    }
  }
  return path;
}

}  // namespace ballast
