#include "core/findings/phrase.h"

#include <algorithm>

#include "ballast/errors.h"
#include "core/base/limits.h"
#include "core/base/utf8.h"

namespace ballast {
namespace {

constexpr size_t kMostPlaces = 20;

bool CanBeId(const std::string& text) { return text.size() <= Limits::kLongestId && IsUtf8(text); }

template <typename Items, typename List>
void AddSome(const Items& items, List& list) {
  list.Add(items.begin(), items.begin() + std::min(items.size(), kMostPlaces));
}

}  // namespace

void Phrase::Append(const Phrase& other) {
  text += other.text;
  rows.insert(rows.end(), other.rows.begin(), other.rows.end());
  activities.insert(activities.end(), other.activities.begin(), other.activities.end());
  cures.insert(cures.end(), other.cures.begin(), other.cures.end());
  if (resource.empty()) resource = other.resource;
}

void Phrase::Append(const v1::Finding& finding) {
  text += finding.description();
  rows.insert(rows.end(), finding.rows().begin(), finding.rows().end());
  for (const v1::Cure& cure : finding.cures())
    Append(Cure{cure.option(), cure.key(), cure.value()});
}

// Its message has the words of all its errors.
void Phrase::Append(const absl::Status& error) {
  const size_t size = text.size();
  for (const v1::Finding& finding : ErrorsOf(error)) Append(finding);
  text.resize(size);
  Append(error.message());
}

v1::Finding Phrase::ToFinding(v1::Finding::Severity severity, v1::Finding::Code code) const {
  v1::Finding finding;
  finding.set_description(text);
  finding.set_severity(severity);
  finding.set_code(code);
  AddSome(rows, *finding.mutable_rows());
  AddSome(activities, *finding.mutable_activities());
  finding.set_resource(resource);
  for (const auto& [option, key, value] : cures) {
    v1::Cure& added = *finding.add_cures();
    added.set_option(option);
    added.set_key(key);
    added.set_value(value);
  }
  return finding;
}

absl::Status Phrase::ToStatus() const {
  absl::Status status = absl::InvalidArgumentError(text);
  if (rows.empty() && cures.empty()) return status;
  return WithErrors(status, {ToFinding(v1::Finding::SEVERITY_ERROR, v1::Finding::CODE_INVALID)});
}

Phrase InRow(int number) {
  Phrase place;
  place.rows = {number};
  return place;
}

Phrase OfActivity(const std::string& id) {
  Phrase place;
  if (CanBeId(id)) place.activities = {id};
  return place;
}

Phrase OfResource(const std::string& id) {
  Phrase place;
  if (CanBeId(id)) place.resource = id;
  return place;
}

}  // namespace ballast
