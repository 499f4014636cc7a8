#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/findings/phrase.h"
#include "core/formats/sheet/choices.h"
#include "core/formats/sheet/roles.h"
#include "core/formats/sheet/row.h"

namespace ballast::tables {

// The roles that `row` lacks to be the header of a table of `subject`.
std::vector<Role> MissingRoles(const Row& row, Subject subject, const Choices& choices);

// What to add to an error about the durations under `header`, if its rows may be whole orders.
std::string AdviceOnStepsInColumns(const Row& header);

// An error if `id` is too long. This cannot wait for validation, because a table's reader copies an
// id into every link or demand that has it.
absl::Status CheckIdSize(std::string_view id);

// The columns of a table, and the role of each.
class Columns {
 public:
  // With the roles that the user gives, and those that the headers leave in no doubt.
  static absl::StatusOr<Columns> Of(Row header, Subject subject, const Choices& choices);

  const Row& header() const { return header_; }
  bool Has(Role role) const { return !All(role).empty(); }

  // The first column with that role, or one that is empty in every row.
  int operator[](Role role) const { return Has(role) ? All(role).front() : -1; }

  // From left to right.
  const std::vector<int>& All(Role role) const;

  // Those of the predecessors, and then those of the successors.
  std::vector<int> links() const;

  // The columns that hold times, by role.
  std::map<Role, int> times() const;

  // The column of the single or middle duration.
  int middle() const;

  std::optional<Role> RoleOf(int column) const;
  const HeaderMeaning& Meaning(int column) const;
  bool IsGiven(int column) const;

  // Replaces the role that the column had.
  void Assign(int column, std::optional<Role> role);

  // Lets a task's or a name's column stand in for a missing id or name.
  void FillIdAndName();

  // `row 3, column "Duration"`, and `column "Duration"`.
  Phrase Place(const Row& row, int column) const;
  std::string Name(int column) const;

  // The option that gives the column this role, with `note` in brackets.
  Cure CureBy(int column, Role role, const std::string& note = "") const;

 private:
  struct Column {
    HeaderMeaning meaning;
    bool is_given = false;
    std::optional<Role> role;
  };

  Columns(Row header, Subject subject) : header_(std::move(header)), subject_(subject) {}

  absl::Status AssignSureRoles();
  absl::Status AssignHintedDuration();
  const Column& At(int column) const;

  Row header_;
  Subject subject_;
  std::map<int, Column> columns_;
  std::map<Role, std::vector<int>> by_role_;
};

}  // namespace ballast::tables
