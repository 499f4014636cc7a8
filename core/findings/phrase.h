#pragma once

#include <concepts>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "ballast/v1/finding.pb.h"

namespace ballast {

// An option that would settle the matter. It adds no words: the command has flags for it, and other
// callers have fields. proto/ballast/v1/finding.proto gives the meaning of each part.
struct Cure {
  std::string option;
  std::string key;
  std::string value;
};

// Words for people, with the places and cures that a program needs kept beside them.
struct Phrase {
  Phrase() = default;
  // NOLINTBEGIN(google-explicit-constructor): words alone are a phrase.
  Phrase(std::string words) : text(std::move(words)) {}
  Phrase(const char* words) : text(words) {}
  // NOLINTEND(google-explicit-constructor)

  // Each piece is text, a number, a `Cure`, another phrase, a finding or an error.
  template <typename... Pieces>
  static Phrase Of(const Pieces&... pieces) {
    Phrase phrase;
    (phrase.Append(pieces), ...);
    return phrase;
  }

  template <std::convertible_to<absl::AlphaNum> Words>
  void Append(const Words& words) {
    absl::StrAppend(&text, words);
  }
  void Append(const Cure& cure) { cures.push_back(cure); }
  void Append(const Phrase& other);
  void Append(const v1::Finding& finding);
  void Append(const absl::Status& error);

  v1::Finding ToFinding(v1::Finding::Severity severity, v1::Finding::Code code) const;

  // INVALID_ARGUMENT, whose `ErrorsOf` is this.
  absl::Status ToStatus() const;

  std::string text;
  std::vector<int> rows;
  std::vector<std::string> activities;
  std::string resource;
  std::vector<Cure> cures;
};

// Places, which add no words.
Phrase InRow(int number);
Phrase OfActivity(const std::string& id);
Phrase OfResource(const std::string& id);

}  // namespace ballast
