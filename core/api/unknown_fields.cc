#include "core/api/unknown_fields.h"

#include <optional>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"

namespace ballast {
namespace {

// The path within `message`, such as ".links[3].17", where 17 is the field's number.
std::optional<std::string> FindUnknownField(const google::protobuf::Message& message) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  if (const auto& unknown = reflection.GetUnknownFields(message); !unknown.empty()) {
    return absl::StrCat(".", unknown.field(0).number());
  }
  return FindInParts(message, FindUnknownField);
}

}  // namespace

std::optional<std::string> FindInParts(const google::protobuf::Message& message, FieldFinder find) {
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  const google::protobuf::Descriptor& type = *message.GetDescriptor();
  for (int k = 0; k < type.field_count(); ++k) {
    const google::protobuf::FieldDescriptor* field = type.field(k);
    // No map holds messages, and reflection would keep a second copy of it.
    if (field->message_type() == nullptr || field->is_map()) continue;
    if (field->is_repeated()) {
      for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
        if (const auto rest = find(reflection.GetRepeatedMessage(message, field, i))) {
          return absl::StrCat(".", field->name(), "[", i, "]", *rest);
        }
      }
    } else if (reflection.HasField(message, field)) {
      if (const auto rest = find(reflection.GetMessage(message, field))) {
        return absl::StrCat(".", field->name(), *rest);
      }
    }
  }
  return std::nullopt;
}

void CheckFieldsAreKnown(const google::protobuf::Message& message, const std::string& path,
                         Findings& findings) {
  if (const std::optional<std::string> rest = FindUnknownField(message)) {
    const std::string field(absl::StripPrefix(path + *rest, "."));
    findings.Error(field.c_str(),
                   "is the number of a field that this version of Ballast does not know");
  }
}

}  // namespace ballast
