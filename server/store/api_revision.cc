#include "server/store/api_revision.h"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

#include "ballast/v1/options.pb.h"
#include "ballast/v1/problem.pb.h"
#include "google/protobuf/duration.pb.h"

namespace ballast {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// Release 1.0 numbered each type's fields or values without a gap, up to these. They never change.
template <typename Type>
bool IsNumberOfFirstRelease(const Type* type, int number) {
  static const std::map<const void*, int> kHighest = {
      {v1::Problem::descriptor(), 9},
      {v1::Resource::descriptor(), 3},
      {v1::Activity::descriptor(), 12},
      {v1::Distribution::descriptor(), 7},
      {v1::Distribution::Normal::descriptor(), 2},
      {v1::Distribution::Lognormal::descriptor(), 2},
      {v1::Distribution::Uniform::descriptor(), 2},
      {v1::Distribution::ThreePoint::descriptor(), 3},
      {v1::Distribution::Discrete::descriptor(), 2},
      {v1::Link::descriptor(), 6},
      {v1::LinkType_descriptor(), 4},
      {v1::Correlation::descriptor(), 2},
      {v1::RiskEvent::descriptor(), 4},
      {v1::SolveOptions::descriptor(), 10},
      {v1::Method_descriptor(), 2},
      {v1::Bound_descriptor(), 5},
      {v1::PaperOptions::descriptor(), 5},
      {v1::PaperOptions::Chaining_descriptor(), 3},
      {v1::Plan::descriptor(), 2},
      {v1::Edge::descriptor(), 2},
      {v1::StartRule::descriptor(), 4},
      {v1::StartRule::Kind_descriptor(), 3},
      {google::protobuf::Duration::descriptor(), 2},
  };
  const auto found = kHighest.find(type);
  return found != kHighest.end() && number <= found->second;
}

bool FitsFirstRelease(const Message& message);

// `field` is set in `message`.
bool FitsFirstRelease(const Message& message, const FieldDescriptor* field) {
  if (!IsInFirstRelease(*field)) return false;
  const google::protobuf::Reflection& reflection = *message.GetReflection();
  // In 1.0, no list or map holds enums, and no map holds messages.
  if (field->enum_type() != nullptr) return IsInFirstRelease(*reflection.GetEnum(message, field));
  if (field->message_type() == nullptr || field->is_map()) return true;
  if (!field->is_repeated()) return FitsFirstRelease(reflection.GetMessage(message, field));
  for (int i = 0; i < reflection.FieldSize(message, field); ++i) {
    if (!FitsFirstRelease(reflection.GetRepeatedMessage(message, field, i))) return false;
  }
  return true;
}

bool FitsFirstRelease(const Message& message) {
  std::vector<const FieldDescriptor*> fields;
  message.GetReflection()->ListFields(message, &fields);
  return std::ranges::all_of(
      fields, [&](const FieldDescriptor* field) { return FitsFirstRelease(message, field); });
}

// Adds the fields and enum values that `type` can hold, at any depth.
void CollectParts(const Descriptor& type, std::set<const void*>& parts) {
  for (int i = 0; i < type.field_count(); ++i) {
    const FieldDescriptor* field = type.field(i);
    if (!parts.insert(field).second) return;
    if (field->message_type() != nullptr) CollectParts(*field->message_type(), parts);
    if (const auto* values = field->enum_type()) {
      for (int k = 0; k < values->value_count(); ++k) parts.insert(values->value(k));
    }
  }
}

}  // namespace

int OwnApiRevision() {
  static const int kRevision = [] {
    std::set<const void*> parts;
    CollectParts(*v1::Problem::descriptor(), parts);
    CollectParts(*v1::SolveOptions::descriptor(), parts);
    return static_cast<int>(parts.size());
  }();
  return kRevision;
}

int ApiRevisionFor(const Message& message) {
  return FitsFirstRelease(message) ? 0 : OwnApiRevision();
}

bool IsInFirstRelease(const FieldDescriptor& field) {
  return IsNumberOfFirstRelease(field.containing_type(), field.number());
}

bool IsInFirstRelease(const google::protobuf::EnumValueDescriptor& value) {
  return IsNumberOfFirstRelease(value.type(), value.number());
}

}  // namespace ballast
