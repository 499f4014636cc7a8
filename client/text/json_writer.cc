#include "client/text/json_writer.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/utf8.h"
#include "google/protobuf/util/time_util.h"

namespace ballast {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;
using google::protobuf::Reflection;

constexpr size_t kBytesInAWrite = 1 << 16;

// The value of a singular field, or one element of a list.
struct FieldValue {
  static constexpr int kSingular = -1;

  template <typename GetSingular, typename GetElement>
  auto Get(GetSingular singular, GetElement element) const {
    return index == kSingular ? (access.*singular)(message, &field)
                              : (access.*element)(message, &field, index);
  }

  const Message& AsMessage() const {
    return index == kSingular ? access.GetMessage(message, &field)
                              : access.GetRepeatedMessage(message, &field, index);
  }

  std::string AsString() const {
    return Get(&Reflection::GetString, &Reflection::GetRepeatedString);
  }

  const Reflection& access;
  const Message& message;
  const FieldDescriptor& field;
  int index = kSingular;
};

class JsonWriter {
 public:
  JsonWriter(ZeroFields zeros, std::ostream& out) : zeros_(zeros), out_(out) {}

  void Write(const Message& message) {
    AddMessage(message);
    out_ << text_ << '\n';
  }

 private:
  void AddMessage(const Message& message) {
    using google::protobuf::util::TimeUtil;
    const auto [type, access] = std::pair(message.GetDescriptor(), message.GetReflection());
    if (type->well_known_type() == Descriptor::WELLKNOWNTYPE_DURATION) {
      return AddText(TimeUtil::ToString(dynamic_cast<const google::protobuf::Duration&>(message)));
    }
    if (type->well_known_type() == Descriptor::WELLKNOWNTYPE_TIMESTAMP) {
      return AddText(TimeUtil::ToString(dynamic_cast<const google::protobuf::Timestamp&>(message)));
    }
    Open('{');
    for (int k = 0; k < type->field_count(); ++k) {
      const FieldValue value{*access, message, *type->field(k)};
      if (!IsShown(value)) continue;
      BeginItem();
      text_.append("\"").append(value.field.json_name()).append("\": ");
      if (!value.field.is_repeated()) {
        AddValue(value);
      } else {
        value.field.is_map() ? AddMap(value) : AddList(value);
      }
    }
    Close('}');
  }

  bool IsShown(const FieldValue& value) const {
    if (zeros_ == ZeroFields::kPrint && !value.field.has_presence()) return true;
    return value.field.is_repeated() ? value.access.FieldSize(value.message, &value.field) > 0
                                     : value.access.HasField(value.message, &value.field);
  }

  void AddList(FieldValue list) {
    Open('[');
    const int size = list.access.FieldSize(list.message, &list.field);
    for (list.index = 0; list.index < size; ++list.index) {
      BeginItem();
      AddValue(list);
    }
    Close(']');
  }

  // Every map of the API has text for its keys. A map's own order changes from run to run, which
  // would show in every diff of two outputs.
  void AddMap(FieldValue map) {
    const Descriptor& type = *map.field.message_type();
    std::vector<std::pair<std::string, const Message*>> entries;
    const int size = map.access.FieldSize(map.message, &map.field);
    for (map.index = 0; map.index < size; ++map.index) {
      const Message& entry = map.AsMessage();
      entries.emplace_back(entry.GetReflection()->GetString(entry, type.map_key()), &entry);
    }
    std::ranges::sort(entries);
    Open('{');
    for (const auto& [key, entry] : entries) {
      BeginItem();
      AddText(key);
      text_ += ": ";
      AddValue({*entry->GetReflection(), *entry, *type.map_value()});
    }
    Close('}');
  }

  void AddValue(const FieldValue& value) {
    using R = Reflection;
    switch (value.field.cpp_type()) {
      case FieldDescriptor::CPPTYPE_MESSAGE:
        return AddMessage(value.AsMessage());
      case FieldDescriptor::CPPTYPE_STRING:
        return AddText(value.field.type() == FieldDescriptor::TYPE_BYTES
                           ? absl::Base64Escape(value.AsString())
                           : value.AsString());
      case FieldDescriptor::CPPTYPE_DOUBLE:
        return AddNumber(value.Get(&R::GetDouble, &R::GetRepeatedDouble));
      case FieldDescriptor::CPPTYPE_FLOAT:
        return AddNumber(value.Get(&R::GetFloat, &R::GetRepeatedFloat));
      case FieldDescriptor::CPPTYPE_INT32:
        return AddNumber(value.Get(&R::GetInt32, &R::GetRepeatedInt32));
      case FieldDescriptor::CPPTYPE_UINT32:
        return AddNumber(value.Get(&R::GetUInt32, &R::GetRepeatedUInt32));
      case FieldDescriptor::CPPTYPE_INT64:
        return AddText(absl::StrCat(value.Get(&R::GetInt64, &R::GetRepeatedInt64)));
      case FieldDescriptor::CPPTYPE_UINT64:
        return AddText(absl::StrCat(value.Get(&R::GetUInt64, &R::GetRepeatedUInt64)));
      case FieldDescriptor::CPPTYPE_BOOL:
        text_ += value.Get(&R::GetBool, &R::GetRepeatedBool) ? "true" : "false";
        return;
      case FieldDescriptor::CPPTYPE_ENUM:
        const int number = value.Get(&R::GetEnumValue, &R::GetRepeatedEnumValue);
        const auto* known = value.field.enum_type()->FindValueByNumber(number);
        return known != nullptr ? AddText(known->name()) : AddNumber(number);
    }
  }

  // In the fewest digits that read back exactly, and with an exponent where printf's %g has one.
  void AddNumber(double number) {
    if (std::isnan(number)) return AddText("NaN");
    if (std::isinf(number)) return AddText(number > 0 ? "Infinity" : "-Infinity");
    const double size = std::abs(number);
    const bool is_plain = size == 0 || (size >= 1e-4 && size < 1e15);
    std::array<char, 32> digits;
    text_.append(digits.begin(),
                 std::to_chars(digits.begin(), digits.end(), number,
                               is_plain ? std::chars_format::fixed : std::chars_format::scientific)
                     .ptr);
  }

  // What a terminal or a web page would act on is escaped too.
  void AddText(std::string_view text) {
    text_ += '"';
    const auto is_plain = [](char c) { return absl::ascii_isalnum(c) || c == '_'; };
    const size_t plain = std::ranges::find_if_not(text, is_plain) - text.begin();
    text_ += text.substr(0, plain);  // Most texts are ids and names of fields.
    text.remove_prefix(plain);
    while (!text.empty()) {
      const auto [bytes, code] = TakeCharacter(text);
      if (!code) {
        text_ += "\uFFFD";
      } else if (*code == '"' || *code == '\\' || *code == '\n') {
        text_ += {'\\', *code == '\n' ? 'n' : bytes.front()};
      } else if (IsControl(*code) || *code == '<' || *code == '>') {
        absl::StrAppendFormat(&text_, "\\u%04x", uint32_t{*code});
      } else {
        text_ += bytes;
      }
    }
    text_ += '"';
  }

  void Open(char bracket) {
    text_ += bracket;
    ++depth_;
    is_empty_ = true;
  }

  void BeginItem() {
    if (text_.size() >= kBytesInAWrite) {
      out_ << text_;
      text_.clear();
    }
    if (!std::exchange(is_empty_, false)) text_ += ',';
    BeginLine();
  }

  void Close(char bracket) {
    --depth_;
    if (!std::exchange(is_empty_, false)) BeginLine();
    text_ += bracket;
  }

  void BeginLine() {
    text_ += '\n';
    text_.append(depth_, ' ');
  }

  const ZeroFields zeros_;
  std::ostream& out_;
  std::string text_;  // Not yet written.
  int depth_ = 0;
  bool is_empty_ = false;  // Whether the innermost list or object has no item yet.
};

}  // namespace

void WriteJson(const Message& message, ZeroFields zeros, std::ostream& out) {
  JsonWriter(zeros, out).Write(message);
}

}  // namespace ballast
