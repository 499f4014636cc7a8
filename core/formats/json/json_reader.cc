#include "core/formats/json/json_reader.h"

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>
#include <set>
#include <vector>

#include "absl/strings/str_replace.h"
#include "core/findings/errors.h"
#include "core/formats/json/json_scalar.h"
#include "core/formats/text/encoding.h"
#include "google/protobuf/descriptor.h"

namespace ballast {
namespace {

using google::protobuf::Descriptor;
using google::protobuf::FieldDescriptor;
using google::protobuf::Message;

// An iterator that publishes how far it has come, since the parser tells positions only with its
// own errors.
struct TrackedIterator {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  reference operator*() const { return *position; }
  TrackedIterator& operator++() {
    *last_read = position++;
    return *this;
  }
  bool operator==(const TrackedIterator&) const = default;

  const char* position;
  const char** last_read;
};

const FieldDescriptor* FindField(const Descriptor& type, const std::string& key) {
  const FieldDescriptor* field = type.FindFieldByCamelcaseName(key);
  return field != nullptr ? field : type.FindFieldByName(key);
}

absl::Status UnknownField(const Descriptor& type, const std::string& key) {
  std::vector<std::string> names;
  names.reserve(type.field_count());
  for (int i = 0; i < type.field_count(); ++i) names.emplace_back(type.field(i)->json_name());
  return BadInput(type.name(), " has no field ", Quoted(key), Suggestion(key, names));
}

// Fills a message from the parser's events. Each handler returns whether to go on.
class MessageBuilder final : public nlohmann::json::json_sax_t {
 public:
  MessageBuilder(std::string_view text, Message& root, const JsonLimits& limits, LateText* late)
      : text_(text), last_read_(text.data()), root_(root), limits_(limits), late_(late) {}

  absl::Status Read() && {
    if (!nlohmann::json::sax_parse(TrackedIterator{text_.data(), &last_read_},
                                   TrackedIterator{text_.data() + text_.size(), &last_read_}, this,
                                   nlohmann::json::input_format_t::json, /*strict=*/true,
                                   /*ignore_comments=*/true)) {
      return AtLineOf(last_read_, status_);
    }
    std::ranges::stable_sort(put_off_, {}, &PutOff::turn);
    for (const PutOff& value : put_off_) {
      const absl::Status stored = late_->Store(*value.field, value.text, *value.message);
      if (!stored.ok()) return AtLineOf(value.end, At(value.path, stored));
    }
    return absl::OkStatus();
  }

  bool null() override {
    // A null field is an unset one.
    return (!open_.empty() && open_.back().kind == Kind::kMessage) ? EndValue() : Mismatch("null");
  }
  bool boolean(bool value) override {
    return Scalar({JsonScalar::Type::kBoolean, value ? "true" : "false"});
  }
  bool number_integer(int64_t value) override { return Number(absl::StrCat(value)); }
  bool number_unsigned(uint64_t value) override { return Number(absl::StrCat(value)); }
  bool number_float(double /*value*/, const std::string& text) override { return Number(text); }
  bool string(std::string& text) override {
    const bool may_be_late = late_ != nullptr && !open_.empty() && !AwaitsCollection();
    const auto turn = may_be_late ? late_->Take(*open_.back().field, text) : std::nullopt;
    if (!turn) return Scalar({JsonScalar::Type::kString, std::move(text)});
    put_off_.push_back({*turn, open_.back().message, open_.back().field, text, Path(), last_read_});
    return EndValue();
  }
  bool binary(binary_t& /*bytes*/) override { return Mismatch("binary data"); }

  bool start_object(size_t /*size*/) override {
    if (open_.empty()) return Open({Kind::kMessage, &root_});
    const Container& parent = open_.back();
    if (AwaitsCollection() && parent.field->is_map()) {
      return Open({Kind::kMap, parent.message, parent.field});
    }
    if (AwaitsCollection() || !IsJsonObject(*parent.field)) return Mismatch("an object");
    if (!Check(ClaimPlace())) return false;
    const auto& access = *parent.message->GetReflection();
    return Open({Kind::kMessage, parent.kind == Kind::kList
                                     ? access.AddMessage(parent.message, parent.field)
                                     : access.MutableMessage(parent.message, parent.field)});
  }

  bool start_array(size_t /*size*/) override {
    if (!AwaitsCollection() || open_.back().field->is_map()) return Mismatch("a list");
    return Open({Kind::kList, open_.back().message, open_.back().field});
  }

  bool end_object() override { return Close(); }
  bool end_array() override { return Close(); }

  bool key(std::string& key) override {
    Container& object = open_.back();
    if (object.kind == Kind::kMap) return MapKey(object, key);
    const Descriptor& type = *object.message->GetDescriptor();
    const FieldDescriptor* field = FindField(type, key);
    if (field == nullptr) return Check(UnknownField(type, key));
    if (!object.keys.emplace(field->name()).second) return Repeated(key);
    object.field = field;
    object.step = absl::StrCat(open_.size() > 1 ? "." : "", key);
    return true;
  }

  bool parse_error(size_t position, const std::string& token,
                   const nlohmann::json::exception& error) override {
    constexpr int kNumberOverflow = 406;  // The library's documented id.
    if (error.id == kNumberOverflow) return Check(BadInput("the number is too large"));
    if (position > text_.size()) return Check(BadInput("the JSON ends too soon (is it cut off?)"));
    const std::string_view read = text_.substr(0, last_read_ - text_.data());
    const auto column = 1 + std::ranges::count_if(read.substr(read.rfind('\n') + 1),
                                                  [](char byte) { return (byte & 0xC0) != 0x80; });
    // The library counts bytes for characters, and quotes the file at any length and unescaped.
    const std::string cause =
        absl::StrReplaceAll(error.what(), {{"; last read: '" + token + "'", ""}});
    return Check(BadInput("not valid JSON at character ", column, ": ",
                          cause.substr(cause.find(" - ") + 3),
                          ". Check the commas, brackets and straight double quotes"));
  }

 private:
  enum class Kind : uint8_t { kMessage, kList, kMap };

  // An object or list that has begun but not ended.
  struct Container {
    Kind kind;
    Message* message;                        // Where the next value goes,
    const FieldDescriptor* field = nullptr;  // and into which field.
    Message* map_owner = nullptr;
    const FieldDescriptor* map_field = nullptr;
    std::set<std::string> keys;
    std::string step;  // The part of the path that leads to an object's next value.
    int size = 0;      // Of a list.
  };

  // Text that `late_` has taken.
  struct PutOff {
    int turn;
    Message* message;
    const FieldDescriptor* field;
    std::string text;
    std::string path;
    const char* end;
  };

  bool Number(std::string text) { return Scalar({JsonScalar::Type::kNumber, std::move(text)}); }

  bool Scalar(const JsonScalar& value) {
    if (open_.empty() || AwaitsCollection()) return Mismatch(Quoted(value.text));
    const Container& parent = open_.back();
    return Check(ClaimPlace()) && Check(StoreScalar(value, *parent.field, *parent.message)) &&
           EndValue();
  }

  bool MapKey(Container& map, const std::string& key) {
    if (!map.keys.insert(key).second) return Repeated(key);
    map.step = absl::StrCat("[", Quoted(key), "]");
    const Descriptor& entry = *map.map_field->message_type();
    map.message = map.map_owner->GetReflection()->AddMessage(map.map_owner, map.map_field);
    map.field = entry.map_value();
    return Check(StoreScalar({JsonScalar::Type::kString, key}, *entry.map_key(), *map.message));
  }

  // Whether the next value is a whole repeated field.
  bool AwaitsCollection() const {
    return !open_.empty() && open_.back().kind == Kind::kMessage &&
           open_.back().field->is_repeated();
  }

  // Fails if the next value would overfill its list, or displace another member of its oneof.
  absl::Status ClaimPlace() const {
    const Container& parent = open_.back();
    if (parent.kind == Kind::kList) {
      const auto limit = limits_.max_elements.find(std::string(parent.field->full_name()));
      if (limit == limits_.max_elements.end() || parent.size < limit->second) return {};
      return BadInput("the limit is ", limit->second, " ", parent.field->json_name());
    }
    const auto* oneof = parent.field->real_containing_oneof();
    if (oneof == nullptr) return {};
    const FieldDescriptor* rival =
        parent.message->GetReflection()->GetOneofFieldDescriptor(*parent.message, oneof);
    if (rival == nullptr) return {};
    return BadInput("give either this or \"", rival->json_name(), "\", not both");
  }

  bool Open(Container container) {
    if (std::ssize(open_) >= limits_.max_nesting) {
      return Check(BadInput("the limit is ", limits_.max_nesting, " levels of nesting"));
    }
    if (container.kind == Kind::kMap) {
      container.map_owner = container.message;
      container.map_field = container.field;
    }
    open_.push_back(std::move(container));
    return true;
  }

  bool Close() {
    open_.pop_back();
    return open_.empty() || EndValue();
  }

  bool EndValue() {
    open_.back().step.clear();
    ++open_.back().size;
    return true;
  }

  bool Repeated(const std::string& key) { return Check(BadInput(Quoted(key), " is given twice")); }

  bool Mismatch(const std::string& found) {
    std::string expected = "an object";
    if (AwaitsCollection()) {
      if (!open_.back().field->is_map()) expected = "a list";
    } else if (!open_.empty()) {
      expected = ExpectedJson(*open_.back().field);
    }
    return Check(BadInput("expected ", expected, ", but found ", found));
  }

  std::string Path() const {
    std::string path;
    for (const Container& container : open_) {
      path +=
          container.kind == Kind::kList ? absl::StrCat("[", container.size, "]") : container.step;
    }
    return path;
  }

  bool Check(const absl::Status& status) {
    if (status.ok()) return true;
    const std::string path = Path();
    status_ = path.empty() ? status : At(path, status);
    return false;
  }

  absl::Status AtLineOf(const char* position, const absl::Status& status) const {
    return At(absl::StrCat("line ", LineAt(text_, position - text_.data())), status);
  }

  std::string_view text_;
  const char* last_read_;
  Message& root_;
  const JsonLimits& limits_;
  LateText* late_;
  std::vector<Container> open_;
  std::vector<PutOff> put_off_;
  absl::Status status_;
};

}  // namespace

absl::Status ReadJson(std::string_view bytes, Message& message, const JsonLimits& limits,
                      LateText* late) {
  BALLAST_ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes));
  return MessageBuilder(text, message, limits, late).Read();
}

}  // namespace ballast
