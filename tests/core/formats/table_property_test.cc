// A table of any kind, with one thing changed, is the same problem, says what it now says, or is
// refused. Its workbook reads alike.

#include <random>

#include "ballast/core.h"
#include "tests/core/formats/reading.h"
#include "tests/core/formats/workbooks.h"

namespace ballast {
namespace {

using Cells = std::vector<std::vector<std::string>>;

constexpr char kPlainPlan[] =
    "Start,2027-03-01\nID,Duration (days),Pred,crew (2)\nA,2,,1\nB,3,A,1\nC,4,B,1\n";

struct GoodTable {
  enum class Slot : uint8_t { kContent, kEstimates, kRisks, kOwnSettings };

  Slot slot;
  std::string above;
  std::string rows;  // The first is the header, but for settings.
  // The columns that the table could lack, and still give no earlier date.
  std::vector<std::string> spare;
};

std::vector<GoodTable> GoodTables() {
  using enum GoodTable::Slot;
  return {
      {kContent,
       "",
       "ID,Name,Min,Mode,Max,Distribution,Pred,crew "
       "(2),Due\n1,Dig,1,2,4,pert,,1,\n2,Pour,2,3,5,pert,1,2,\n3,Cure,4,5,9,triangular,1;2,,300",
       {"Name", "Due"}},
      {kContent,
       "",
       "Task,Mean,SD,Pred,Type,Lag,Resources,crew "
       "(2),Active\nA,3,1,,,,crew,,Yes\nB,4,2,A,SS,2,crew:2,,No\nC,5,1.5,B,FF,7,,1,Yes",
       {"Active"}},
      {kContent, "Now,4\n",
       "ID,Duration,Successors,Actual start,Remaining,Outline level,Earliest "
       "start\nP,9,C,,,1,\nA,5,B,1,3,2,\nB,4,,,,2,6\nC,2,,,,1,"},
      {kContent,
       "Changeovers,red,blue\nred,0,1\nblue,2,0\n",
       "Order,Step,Machine,Time,Family,Due\nGear,10,Saw,3,red,900\nGear,20,Lathe,4,red,900\nGear,"
       "20,Mill,6,red,900\nPin,10,Saw,2,blue,700\nPin,20,Mill,5,blue,700",
       {"Due"}},
      {kContent, "Start,2027-03-01\nWorking week,Mon-Fri\nWorking week (site),Mon-Sat,7-17\n",
       "ID,Duration (days),Pred,Calendar,On break,Earliest "
       "start\nA,2,,site,,\nB,1,A,,avoid,2027-03-12\nC,3,B,site,,"},
      {kEstimates, "",
       "Activities,Distribution,Low,Most likely,High\n*,pert,90%,100%,130%\nB,triangular,2 days,3 "
       "days,9 days"},
      {kEstimates, "", "ID,P10 (days),P50 (days),P90 (days)\nA,1.5,2,3\nC,3,4,6"},
      {kRisks,
       "Register\n",
       "ID,Risk,Probability,Activities,Best case,Most likely,Worst case\nR1,Rain,30%,A;B,1 day,2 "
       "days,5 days\nR2,Slow,0.5,*,5%,10%,30%",
       {"ID", "Risk"}},
      {kOwnSettings, "",
       "Working week,Mon-Fri,08:00-16:00\nPublic "
       "holidays,2027-03-02..2027-03-05,2027-03-08\nCapacity (crew),0,2027-03-09..2027-03-10"},
  };
}

Cells CellsOf(const std::string& csv) {
  Cells cells;
  for (const absl::string_view row : absl::StrSplit(csv, '\n'))
    cells.push_back(absl::StrSplit(row, ','));
  return cells;
}

// Nothing if it is refused. What only people read is left out.
std::optional<v1::Problem> Imported(const GoodTable& table, const Cells& cells,
                                    bool as_workbook = false) {
  std::string file = table.above;
  for (const auto& row : cells) file += absl::StrJoin(row, ",") + "\n";
  if (as_workbook) file = WorkbookOf({{"Sheet1", file}});
  v1::ImportProblemRequest request;
  request.set_content(table.slot == GoodTable::Slot::kContent ? file : kPlainPlan);
  if (table.slot == GoodTable::Slot::kEstimates) request.set_estimates(file);
  if (table.slot == GoodTable::Slot::kRisks) request.set_risks(file);
  if (table.slot == GoodTable::Slot::kOwnSettings) request.add_settings(file);
  absl::StatusOr<v1::ImportProblemResponse> response = ImportProblem(request);
  if (!response.ok()) return std::nullopt;
  v1::Problem problem = response->problem();
  problem.clear_findings();
  return problem;
}

// Without ids, which a table may take from another column.
std::string SubstanceOf(std::optional<v1::Problem> problem) {
  if (!problem) return "refused";
  std::map<std::string, std::string> numbers;
  for (v1::Activity& activity : *problem->mutable_activities()) {
    activity.set_id(numbers[activity.id()] = absl::StrCat(numbers.size()));
    activity.clear_name();
  }
  for (v1::RiskEvent& risk : *problem->mutable_risk_events()) {
    risk.clear_id();
    risk.clear_name();
  }
  for (v1::Link& link : *problem->mutable_links()) {
    link.set_predecessor(numbers.at(link.predecessor()));
    link.set_successor(numbers.at(link.successor()));
  }
  return TextOf(*problem);
}

Cells Without(int column, Cells cells) {
  for (auto& row : cells) row.erase(row.begin() + column);
  return cells;
}

class TableProperty : public testing::Test {
 protected:
  // `cells` are refused, or read as one of `right`.
  void ExpectOneOf(const GoodTable& table, const Cells& cells, const std::vector<Cells>& right) {
    const std::string read = SubstanceOf(Imported(table, cells));
    const auto is_read = [&](const Cells& other) {
      return SubstanceOf(Imported(table, other)) == read;
    };
    EXPECT_TRUE(read == "refused" || std::ranges::any_of(right, is_read))
        << testing::PrintToString(cells);
    EXPECT_EQ(SubstanceOf(Imported(table, cells, /*as_workbook=*/true)), read)
        << testing::PrintToString(cells);
    ++(read == "refused" ? refused_ : read_);
  }

  void TearDown() override {
    EXPECT_GT(refused_, 5);
    EXPECT_GT(read_, 5);
  }

  std::mt19937 random_{26};
  int refused_ = 0;
  int read_ = 0;
};

TEST_F(TableProperty, AColumnUnderAnUnknownHeaderIsNeverLost) {
  for (const GoodTable& table : GoodTables()) {
    const Cells good = CellsOf(table.rows);
    ASSERT_TRUE(Imported(table, good)) << table.rows;
    const bool is_of_settings = table.slot == GoodTable::Slot::kOwnSettings;
    for (int k = 0; k < (is_of_settings ? std::ssize(good) : std::ssize(good[0])); ++k) {
      for (const char* header : {"Spalte", "x", "\u5217"}) {
        Cells cells = good;
        const std::string old = std::exchange(is_of_settings ? cells[k][0] : cells[0][k], header);
        const bool is_spare = std::ranges::count(table.spare, old) > 0;
        ExpectOneOf(table, cells, {good, is_spare ? Without(k, good) : good});
      }
    }
  }
}

TEST_F(TableProperty, AnAddedColumnChangesNothing) {
  const std::vector<std::string> headers = {"Spalte", "Info", "Type", "Stage",
                                            "Colour", "To",   "Cost", "b"};
  for (const GoodTable& table : GoodTables()) {
    for (int trial = 0; trial < 40 && table.slot != GoodTable::Slot::kOwnSettings; ++trial) {
      Cells cells = CellsOf(table.rows);
      const auto column = static_cast<int>(random_() % cells[0].size());
      const auto kind = random_() % 4;
      for (size_t row = 0; row < cells.size(); ++row) {
        const std::vector<std::string> fillings = {
            absl::StrCat(random_() % 9), absl::StrCat("remark ", row),
            row % 2 == 0 ? "east" : "west", absl::StrCat(random_() % 9000, ".5")};
        cells[row].insert(cells[row].begin() + column,
                          row == 0 ? headers[random_() % headers.size()] : fillings[kind]);
      }
      ExpectOneOf(table, cells, {CellsOf(table.rows)});
    }
  }
}

TEST_F(TableProperty, ABlankColumnIsOneThatIsNotThere) {
  for (const GoodTable& table : GoodTables()) {
    const Cells good = CellsOf(table.rows);
    for (int k = 0; k < std::ssize(good[0]) && table.slot != GoodTable::Slot::kOwnSettings; ++k) {
      Cells cells = good;
      for (size_t row = 1; row < cells.size(); ++row) cells[row][k].clear();
      // These say that there is a resource which nothing needs, and that nothing has started.
      if (good[0][k] != "crew (2)" && good[0][k] != "Actual start")
        ExpectOneOf(table, cells, {Without(k, good)});
    }
  }
}

TEST_F(TableProperty, ABlankCellSaysNoneOrWhatIsAboveIt) {
  for (const GoodTable& table : GoodTables()) {
    const Cells good = CellsOf(table.rows);
    for (size_t row = 1; row < good.size(); ++row) {
      for (size_t k = table.slot == GoodTable::Slot::kOwnSettings ? 1 : 0; k < good[row].size();
           ++k) {
        const auto with = [&](const std::string& text) {
          Cells cells = good;
          cells[row][k] = text;
          return cells;
        };
        Cells shorter = good;
        shorter[row].erase(shorter[row].begin() + static_cast<int>(k));
        ExpectOneOf(table, with(""), {with("-"), with(good[row - 1][k]), shorter, good});
      }
    }
  }
}

}  // namespace
}  // namespace ballast
