#pragma once

#include <string>
#include <unordered_map>
#include <vector>

#include "ballast/v1/comparison.pb.h"
#include "core/report/times.h"

namespace ballast::report {

// Puts a comparison into words, for the terminal and the report alike. The text holds users' names
// as they are. The comparison must outlive this.
class ChangeWords {
 public:
  // One figure of both results.
  struct Row {
    std::string subject;
    std::string before;
    std::string after;
    std::string change;  // "3 days later", or empty.
  };

  // A titled table or list. The largest change is first.
  template <typename Item>
  struct Part {
    const char* title;
    std::vector<Item> items;
  };

  explicit ChangeWords(const v1::Comparison& comparison);

  const Times& times() const { return times_; }

  // "The P90 finish is 3 days later: Mon 8 Mar 2027, not Fri 5 Mar 2027."
  std::string Answer() const;

  // How much of the plan is different, as counts.
  std::string PlanChanges() const;

  // One change of order or of mode. Empty if there is none.
  std::string Example() const;

  // The date that can be promised for each new activity that has a due date, and for each whose due
  // date no longer holds.
  const std::vector<std::string>& quotes() const { return quotes_; }
  const std::vector<std::string>& broken_promises() const { return broken_promises_; }

  // The project's own figures.
  std::vector<Row> Figures() const;

  std::vector<Part<Row>> Tables() const;
  std::vector<Part<std::string>> Lists() const;

 private:
  using Change = v1::Comparison::Change;

  Row TimeRow(const std::string& subject, const Change& time) const;
  Row LengthRow(const std::string& subject, const Change& length) const;
  std::string Name(const std::string& id) const;

  const v1::Comparison& comparison_;
  Times times_;
  std::unordered_map<std::string, std::string> names_;  // By activity id.
  std::vector<std::string> added_;
  std::vector<std::string> removed_;
  std::vector<std::string> reorderings_;
  std::vector<std::string> mode_changes_;
  std::vector<std::string> quotes_;
  std::vector<std::string> broken_promises_;
};

}  // namespace ballast::report
