#pragma once

#include <optional>
#include <string>

#include "ballast/v1/problem.pb.h"
#include "core/api/id_index.h"
#include "core/findings/findings.h"

namespace ballast {

// Checks the ids that a problem gives, and those that it refers to. Both arguments outlive it.
class ProblemIds {
 public:
  ProblemIds(const v1::Problem& problem, Findings& findings);

  const IdIndex& resources() const { return resources_; }
  const IdIndex& activities() const { return activities_; }
  const IdIndex& calendars() const { return calendars_; }

  void CheckText(const FieldPath& field, const std::string& text) const;

  // Checks the id of the item at `position` of the list that `ids` indexes. `path` is the item's.
  void CheckId(const std::string& id, const IdIndex& ids, int position,
               const FieldPath& path) const;

  // Each gives the position, or reports at `field` that there is none.
  std::optional<int> FindActivity(const std::string& id, const FieldPath& field) const;
  std::optional<int> FindResource(const std::string& id, const FieldPath& field) const;

  // An empty id is valid, and names no calendar.
  void CheckCalendar(const std::string& id, const FieldPath& field) const;

 private:
  template <typename Items>
  std::optional<int> Find(const char* kind, const std::string& id, const IdIndex& ids,
                          const Items& items, const FieldPath& field) const;

  const v1::Problem& problem_;
  Findings& findings_;
  const IdIndex resources_;
  const IdIndex activities_;
  const IdIndex calendars_;
};

}  // namespace ballast
