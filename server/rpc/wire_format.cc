#include "server/rpc/wire_format.h"

#include <array>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "core/findings/errors.h"
#include "google/protobuf/io/coded_stream.h"

namespace ballast {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::io::CodedInputStream;

// A field begins with a tag: its number, then three bits for how its value is written. See
// https://protobuf.dev/programming-guides/encoding. Groups, types 3 and 4, are not in proto3.
enum WireType : uint8_t { kVarint = 0, kEightBytes = 1, kLengthPrefixed = 2, kFourBytes = 5 };
int FieldNumberOf(uint32_t tag) { return static_cast<int>(tag >> 3); }
WireType WireTypeOf(uint32_t tag) { return static_cast<WireType>(tag & 7); }

bool SkipValue(CodedInputStream& input, WireType type) {
  uint64_t number = 0;
  int length = 0;
  switch (type) {
    case kVarint:
      return input.ReadVarint64(&number);
    case kEightBytes:
      return input.Skip(8);
    case kLengthPrefixed:
      return input.ReadVarintSizeAsInt(&length) && input.Skip(length);
    case kFourBytes:
      return input.Skip(4);
  }
  return false;
}

absl::Status Malformed() {
  return absl::InvalidArgumentError(
      "the request is not a valid message, or holds text that is not UTF-8");
}

// Counts the fields of a serialised message without keeping any.
class Census {
 public:
  Census(absl::string_view bytes, const Limits& limits)
      : input_(reinterpret_cast<const uint8_t*>(bytes.data()), std::ssize(bytes)),
        kinds_{{{v1::Activity::descriptor(), "activities", limits.max_activities},
                {v1::Link::descriptor(), "links", limits.max_links},
                {v1::Resource::descriptor(), "resources", limits.max_resources}}},
        // Generous room for each one's demands, labels, edges and rules.
        max_parts_(1000 + 40 * int64_t{limits.max_activities} + 2 * int64_t{limits.max_links} +
                   limits.max_resources) {}

  absl::Status CountMessage(const Descriptor& type) {
    while (const uint32_t tag = input_.ReadTag()) {
      BALLAST_RETURN_IF_ERROR(
          CountField(type.FindFieldByNumber(FieldNumberOf(tag)), WireTypeOf(tag)));
    }
    return input_.ConsumedEntireMessage() ? absl::OkStatus() : Malformed();
  }

 private:
  struct Kind {
    const Descriptor* type;
    const char* plural;
    int limit;
    int count = 0;
  };

  // `field` is null if it is unknown.
  absl::Status CountField(const FieldDescriptor* field, WireType wire_type) {
    const bool is_message =
        field != nullptr && field->message_type() != nullptr && wire_type == kLengthPrefixed;
    const bool takes_memory = is_message || field == nullptr || field->is_repeated();
    if (takes_memory && ++parts_ > max_parts_) {
      return absl::InvalidArgumentError(absl::StrCat("the request has more than the limit of ",
                                                     max_parts_, " messages and list items"));
    }
    if (is_message) return CountNested(*field->message_type());
    return SkipValue(input_, wire_type) ? absl::OkStatus() : Malformed();
  }

  absl::Status CountNested(const Descriptor& type) {
    for (Kind& kind : kinds_) {
      if (kind.type == &type && ++kind.count > kind.limit) {
        return BadField(kind.plural, absl::StrCat("there are more than the limit of ", kind.limit));
      }
    }
    int length = 0;
    if (!input_.ReadVarintSizeAsInt(&length)) return Malformed();
    const CodedInputStream::Limit outer = input_.PushLimit(length);
    // No message contains itself, so this goes only so deep.
    BALLAST_RETURN_IF_ERROR(CountMessage(type));
    input_.PopLimit(outer);
    return absl::OkStatus();
  }

  CodedInputStream input_;
  std::array<Kind, 3> kinds_;
  const int64_t max_parts_;
  int64_t parts_ = 0;
};

}  // namespace

absl::Status ParseRequest(absl::string_view bytes, const Limits& limits,
                          google::protobuf::Message& request) {
  BALLAST_RETURN_IF_ERROR(Census(bytes, limits).CountMessage(*request.GetDescriptor()));
  return request.ParseFromArray(bytes.data(), std::ssize(bytes)) ? absl::OkStatus() : Malformed();
}

}  // namespace ballast
