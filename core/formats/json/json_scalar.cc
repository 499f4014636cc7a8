#include "core/formats/json/json_scalar.h"

#include <cmath>
#include <limits>
#include <optional>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "core/findings/errors.h"
#include "google/protobuf/descriptor.h"
#include "google/protobuf/util/json_util.h"

namespace ballast {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::EnumDescriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

template <typename T>
using Setter = void (Reflection::*)(Message*, const FieldDescriptor*, T) const;

std::optional<double> ToDouble(const JsonScalar& value) {
  double number = 0;
  return absl::SimpleAtod(value.text, &number) ? std::optional(number) : std::nullopt;
}

template <typename Integer>
std::optional<Integer> ToInteger(const JsonScalar& value) {
  if (Integer exact = 0; absl::SimpleAtoi(value.text, &exact)) return exact;
  const std::optional<double> number = ToDouble(value);  // Such as 2.0 or 1e6.
  using Range = std::numeric_limits<Integer>;
  if (!number || *number != std::trunc(*number) || *number < static_cast<double>(Range::min()) ||
      *number >= std::ldexp(1.0, Range::digits)) {
    return std::nullopt;
  }
  return static_cast<Integer>(*number);
}

std::optional<bool> ToBool(const JsonScalar& value) {
  if (value.type != JsonScalar::Type::kBoolean) return std::nullopt;
  return value.text == "true";
}

std::optional<std::string> ToString(const JsonScalar& value) {
  return value.type == JsonScalar::Type::kString ? std::optional(value.text) : std::nullopt;
}

// A value's name without the prefix that it shares with the zero value, PREFIX_UNSPECIFIED.
std::string ShortName(const EnumDescriptor& type, int index) {
  const absl::string_view prefix = absl::StripSuffix(type.value(0)->name(), "UNSPECIFIED");
  return std::string(absl::StripPrefix(type.value(index)->name(), prefix));
}

std::optional<int> ToEnum(const JsonScalar& value, const EnumDescriptor& type) {
  if (value.type == JsonScalar::Type::kNumber) {
    const std::optional<int> number = ToInteger<int>(value);
    return number && type.FindValueByNumber(*number) != nullptr ? number : std::nullopt;
  }
  for (int i = 0; i < type.value_count(); ++i) {
    if (absl::EqualsIgnoreCase(value.text, type.value(i)->name()) ||
        absl::EqualsIgnoreCase(value.text, ShortName(type, i))) {
      return type.value(i)->number();
    }
  }
  return std::nullopt;
}

// Durations and timestamps are strings, which Protocol Buffers' own parser reads.
bool StoreTime(const JsonScalar& value, const FieldDescriptor& field, Message& message) {
  if (IsJsonObject(field) || value.type != JsonScalar::Type::kString ||
      value.text.find_first_not_of("0123456789+-.:TZs") != std::string::npos) {
    return false;
  }
  const Reflection& access = *message.GetReflection();
  Message* time = field.is_repeated() ? access.AddMessage(&message, &field)
                                      : access.MutableMessage(&message, &field);
  return google::protobuf::util::JsonStringToMessage(absl::StrCat("\"", value.text, "\""), time)
      .ok();
}

bool TryToStore(const JsonScalar& value, const FieldDescriptor& field, Message& message) {
  const auto store = [&]<typename T>(std::optional<T> parsed, Setter<T> set, Setter<T> add) {
    if (!parsed) return false;
    const Setter<T> setter = field.is_repeated() ? add : set;
    (message.GetReflection()->*setter)(&message, &field, *std::move(parsed));
    return true;
  };
  switch (field.type()) {
    case FieldDescriptor::TYPE_DOUBLE:
      return store(ToDouble(value), &Reflection::SetDouble, &Reflection::AddDouble);
    case FieldDescriptor::TYPE_INT32:
      return store(ToInteger<int32_t>(value), &Reflection::SetInt32, &Reflection::AddInt32);
    case FieldDescriptor::TYPE_INT64:
      return store(ToInteger<int64_t>(value), &Reflection::SetInt64, &Reflection::AddInt64);
    case FieldDescriptor::TYPE_UINT64:
      return store(ToInteger<uint64_t>(value), &Reflection::SetUInt64, &Reflection::AddUInt64);
    case FieldDescriptor::TYPE_BOOL:
      return store(ToBool(value), &Reflection::SetBool, &Reflection::AddBool);
    case FieldDescriptor::TYPE_STRING:
      return store(ToString(value), &Reflection::SetString, &Reflection::AddString);
    case FieldDescriptor::TYPE_ENUM:
      return store(ToEnum(value, *field.enum_type()), &Reflection::SetEnumValue,
                   &Reflection::AddEnumValue);
    case FieldDescriptor::TYPE_MESSAGE:
      return StoreTime(value, field, message);
    default:
      return false;  // No message that is kept in a file has another type.
  }
}

std::string ExpectedEnum(const EnumDescriptor& type) {
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) names.push_back(ShortName(type, i));
  return absl::StrCat("one of ", absl::StrJoin(names, ", "));
}

std::string ExpectedMessage(const Descriptor& type) {
  switch (type.well_known_type()) {
    case Descriptor::WELLKNOWNTYPE_DURATION:
      return "seconds, such as \"1.5s\"";
    case Descriptor::WELLKNOWNTYPE_TIMESTAMP:
      return "a time, such as \"2030-01-31T12:00:00Z\"";
    default:
      if (type.field_count() == 0) return "an object";
      return absl::StrCat("an object, such as {\"", type.field(0)->json_name(), "\": ...}");
  }
}

}  // namespace

absl::Status StoreScalar(const JsonScalar& value, const FieldDescriptor& field, Message& message) {
  if (TryToStore(value, field, message)) return absl::OkStatus();
  const bool is_plain = value.type != JsonScalar::Type::kString && value.text.size() <= 32;
  return BadInput("expected ", ExpectedJson(field), ", but found ",
                  is_plain ? value.text : Quoted(value.text));
}

bool IsJsonObject(const FieldDescriptor& field) {
  return field.message_type() != nullptr &&
         field.message_type()->well_known_type() == Descriptor::WELLKNOWNTYPE_UNSPECIFIED;
}

std::string ExpectedJson(const FieldDescriptor& field) {
  switch (field.cpp_type()) {
    case FieldDescriptor::CPPTYPE_DOUBLE:
      return "a number";
    case FieldDescriptor::CPPTYPE_INT32:
      return "a whole number of at most 2147483647";
    case FieldDescriptor::CPPTYPE_BOOL:
      return "true or false";
    case FieldDescriptor::CPPTYPE_STRING:
      return "text in quotes";
    case FieldDescriptor::CPPTYPE_ENUM:
      return ExpectedEnum(*field.enum_type());
    case FieldDescriptor::CPPTYPE_MESSAGE:
      return ExpectedMessage(*field.message_type());
    default:
      return "a whole number";
  }
}

}  // namespace ballast
