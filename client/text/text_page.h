#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/report/fact.h"

namespace ballast::report {

// Lays out blocks of text for a terminal, wrapped and with a blank line between them. It makes all
// text printable, and leaves out a block that is empty.
class TextPage {
 public:
  static constexpr size_t kShortList = 5;

  struct Row {
    std::string figure;
    std::string text;
  };

  void AddParagraph(const std::string& text);
  void AddFacts(std::span<const Fact> facts);
  void AddList(const std::string& title, const std::vector<Row>& rows, size_t limit = kShortList);

  const std::string& text() const { return text_; }

 private:
  void AddLine(const std::string& lead, const std::string& text);

  std::string text_;
};

}  // namespace ballast::report
