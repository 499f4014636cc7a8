#include "server/rpc/wire_format.h"

#include <array>
#include <cstdint>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "google/protobuf/io/coded_stream.h"
#include "google/protobuf/wire_format_lite.h"

namespace ballast {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::internal::WireFormatLite;
using google::protobuf::io::CodedInputStream;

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
          CountField(type.FindFieldByNumber(WireFormatLite::GetTagFieldNumber(tag)), tag));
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
  absl::Status CountField(const FieldDescriptor* field, uint32_t tag) {
    const auto wire_type = WireFormatLite::GetTagWireType(tag);
    if (wire_type == WireFormatLite::WIRETYPE_START_GROUP) return Malformed();  // Not in proto3.
    const bool is_message = field != nullptr && field->message_type() != nullptr &&
                            wire_type == WireFormatLite::WIRETYPE_LENGTH_DELIMITED;
    const bool takes_memory = is_message || field == nullptr || field->is_repeated();
    if (takes_memory && ++parts_ > max_parts_) {
      return absl::InvalidArgumentError(absl::StrCat("the request has more than the limit of ",
                                                     max_parts_, " messages and list items"));
    }
    if (is_message) return CountNested(*field->message_type());
    return WireFormatLite::SkipField(&input_, tag) ? absl::OkStatus() : Malformed();
  }

  absl::Status CountNested(const Descriptor& type) {
    for (Kind& kind : kinds_) {
      if (kind.type == &type && ++kind.count > kind.limit) {
        return absl::InvalidArgumentError(
            absl::StrCat(kind.plural, ": there are more than the limit of ", kind.limit));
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
