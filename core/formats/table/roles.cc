#include "core/formats/table/roles.h"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/formats/table/csv.h"
#include "core/formats/text/numbers.h"

namespace ballast {
namespace {

// Headers are compared as `Keyword` writes them. Among the hints, "*word" matches any header that
// holds the word.
struct Spellings {
  Role role;
  const char* name;
  const char* sure;
  const char* hints = "";
  int rank = 0;
};

constexpr auto kSpellings = std::to_array<Spellings>({
    {Role::kId, "id", "id taskid activityid code taskcode activitycode no nr number taskno",
     "key issuekey uid uniqueid wbs wbsid wbscode ref row sno slno srno act activityno"},
    {Role::kId, "id", "jobid", "", -1},
    {Role::kName, "name", "name taskname activityname title"},
    {Role::kName, "name", "jobname", "", -1},
    {Role::kTask, "task", "task tasks activity activities"},
    {Role::kTask, "task", "job", "", -1},
    {Role::kDescription, "description", "description taskdescription activitydescription"},
    {Role::kOrder, "order", "",
     "order orderid orderno ordernumber workorder wo productionorder job jobid jobno jobnumber "
     "jobname batch lot part partno product item *order"},
    {Role::kStep, "step", "",
     "step op operation seq sequence stage task taskid *step *operation *opno *opseq *order"},
    {Role::kActualMachine, "actual machine", "", "actualmachine machineused"},
    {Role::kMachine, "machine", "",
     "machine machines workcenter workcentre mc equipment station line *machine *workcent "
     "*workstation"},
    {Role::kFamily, "family", "",
     "family setupgroup setupclass product colour color material grade recipe *family"},
    {Role::kWeight, "weight", "", "weight penalty *weight *penalty"},
    {Role::kQuantity, "quantity", "", "quantity qty pieces pcs batchsize lotsize *qty *quantity"},
    {Role::kPercentComplete, "% complete", "",
     "%complete percentcomplete pctcomplete complete% %done percentdone duration%complete "
     "activity%complete"},
    {Role::kLinkType, "link type", "", "linktype type relation relationship"},
    {Role::kLag, "lag", "", "lag minlag lagtime leadlag laglead delay offset *lag"},
    {Role::kPredecessors, "predecessors",
     "predecessors predecessor preds pred immediatepredecessors immediatepredecessor "
     "predecessorids dependson dependencies dependency after precededby",
     "fs ss ff sf prec *pred *preced *depend *prereq *blockedby *after *follow *requires *waits "
     "*previous"},
    {Role::kSuccessors, "successors", "successors successor immediatesuccessors",
     "*succ *followedby *precedes *blocks *dependents *next"},
    // Primavera's plain lists leave out the types and the lags.
    {Role::kPredecessors, "predecessors", "predecessordetails", "", 1},
    {Role::kSuccessors, "successors", "successordetails", "", 1},
    {Role::kFromEvent, "from event", "", "fromevent from i tail fromnode startnode startevent"},
    {Role::kToEvent, "to event", "", "toevent to j head tonode endnode endevent"},
    {Role::kResources, "resources", "resources resource resourcenames demands"},
    {Role::kOutlineLevel, "outline level", "outlinelevel", "level indent wbslevel"},
    {Role::kOutlineNumber, "outline number", "", "outlinenumber *outline *wbs"},
    {Role::kParent, "parent", "", "parent *parent"},
    {Role::kRowType, "activity type", "", "activitytype summary issummary *type"},
    {Role::kActive, "active", "active"},
    {Role::kCalendar, "calendar", "", "calendar shift shifts *calendar"},
    {Role::kOnBreak, "on break", "", "onbreak"},
    {Role::kDistribution, "distribution", "distribution"},
    {Role::kDuration, "duration", "duration dur time originalduration plannedduration estimate",
     "normaltime normalduration activitytime tasktime processingtime processtime proctime runtime "
     "operationtime estimatedtime timerequired te *duration *timeperpiece *timeperpart "
     "*timeperunit"},
    {Role::kDuration, "duration", "scheduledduration", "", -1},
    {Role::kDuration, "duration", "atcompletionduration", "", -2},
    {Role::kOptimistic, "optimistic", "optimistic min minimum low best bestcase o",
     "a to opt *optimi *shortest *best *lower"},
    {Role::kMostLikely, "most likely", "mostlikely likely mode ml m",
     "tm *likel *probabl *realis *typical"},
    {Role::kPessimistic, "pessimistic", "pessimistic max maximum high worst worstcase p",
     "b tp pess *pessimi *longest *worst *upper"},
    {Role::kMean, "mean", "mean average avg expected"},
    {Role::kDeviation, "std dev",
     "stddev stdev std sd sigma deviation standarddeviation stddeviation"},
    {Role::kVariance, "variance", "", "variance var durationvariance timevariance"},
    {Role::kRemaining, "remaining", "remaining", "remdur remduration timeleft daysleft hoursleft"},
    {Role::kSetUp, "set-up", "", "setup setuptime *setup"},
    {Role::kEarliestStart, "earliest start", "earlieststart notbefore release",
     "releasedate releasetime ready readydate readytime arrival arrivaltime"},
    {Role::kLatestStart, "latest start", "lateststart startby"},
    {Role::kLatestFinish, "latest finish", "latestfinish finishby"},
    {Role::kDue, "due", "due deadline", "duedate duetime dueby deliverydate promisedate"},
    {Role::kActualStart, "actual start", "actualstart", "actualstartdate actualstarttime started"},
    {Role::kActualFinish, "actual finish", "actualfinish",
     "actualend actualfinishdate actualenddate finished"},
    {Role::kComputed, "computed", "",
     "computed es ef ls lf tf te earliestfinish earlystart earlyfinish latestart latefinish "
     "*slack "
     "*float *critical"},
    {Role::kRemark, "remark", "", "remark remarks notes note customer taskmode *comment *cost"},
    {Role::kIgnored, "ignore", "", "ignore"},
});

// The table above, arranged for looking up.
struct SpellingIndex {
  SpellingIndex() {
    for (const Spellings& entry : kSpellings) {
      for (const absl::string_view word : absl::StrSplit(entry.sure, ' ', absl::SkipEmpty())) {
        sure.emplace(word, &entry);
      }
      for (const absl::string_view word : absl::StrSplit(entry.hints, ' ', absl::SkipEmpty())) {
        if (word[0] == '*') {
          stems.emplace_back(word.substr(1), entry.role);
        } else {
          hints[std::string{word}].push_back(entry.role);
        }
      }
    }
  }

  std::map<std::string, const Spellings*> sure;
  std::map<std::string, std::vector<Role>> hints;
  std::vector<std::pair<absl::string_view, Role>> stems;
};

const SpellingIndex& KnownSpellings() {
  static const SpellingIndex index;
  return index;
}

const Spellings* FindSpellings(const std::string& keyword) {
  const auto found = KnownSpellings().sure.find(keyword);
  return found == KnownSpellings().sure.end() ? nullptr : found->second;
}

std::optional<Role> FindRole(const std::string& keyword) {
  const Spellings* spellings = FindSpellings(keyword);
  return spellings == nullptr ? std::nullopt : std::optional(spellings->role);
}

// "days", from "Duration (days)", "Duration (working days)" or "duration_days". It is removed.
std::string TakeUnit(Heading& heading) {
  if (IsTimeUnit(heading.note)) return std::exchange(heading.note, "");
  if (std::string word = heading.note.substr(heading.note.rfind(' ') + 1);
      IsTimeUnit(word) && Keyword(word) != "min") {
    heading.note.resize(heading.note.size() - word.size());
    return word;
  }
  const size_t last_word = heading.title.find_last_of(" _") + 1;
  std::string word = heading.title.substr(last_word);
  if (!IsTimeUnit(word) || Keyword(word) == "min") return "";
  heading.title.resize(last_word);
  return word;
}

// "predecessor", from "predecessor2".
std::string WithoutNumber(const std::string& keyword) {
  return keyword.substr(0, keyword.find_last_not_of("0123456789") + 1);
}

// Reads "Optimistic", "Optimistic duration", "optimistic_days", "Duration (optimistic)" and so on.
std::optional<Role> SureRole(const Heading& heading, const std::string& unit) {
  const std::string keyword = Keyword(heading.title);
  std::optional<Role> role =
      keyword.empty() && unit.size() > 3 ? Role::kDuration : FindRole(keyword);
  if (role == Role::kDuration && Keyword(heading.note).size() > 1) {
    return FindRole(Keyword(heading.note)).value_or(Role::kDuration);
  }
  if (role) return role;
  for (const std::string filler : {"duration", "time", "estimate"}) {
    const size_t found = keyword.find(filler);
    if (found == std::string::npos) continue;
    role = FindRole(std::string(keyword).erase(found, filler.size()));
    if (role > Role::kDuration) return role;
  }
  role = FindRole(WithoutNumber(keyword));
  return role == Role::kPredecessors || role == Role::kSuccessors ? role : std::nullopt;
}

void AddHints(const std::string& keyword, HeaderMeaning& meaning) {
  const SpellingIndex& index = KnownSpellings();
  if (const auto found = index.hints.find(WithoutNumber(keyword)); found != index.hints.end()) {
    meaning.hints = found->second;
    meaning.full_hints = static_cast<int>(meaning.hints.size());
  }
  for (const auto& [stem, role] : index.stems) {
    if (absl::StrContains(keyword, stem) && !meaning.Hints(role)) meaning.hints.push_back(role);
  }
}

}  // namespace

std::string NameOf(Role role) {
  return std::ranges::find(kSpellings, role, &Spellings::role)->name;
}

std::vector<std::string> RoleNames() {
  std::vector<std::string> names;
  for (const Spellings& entry : kSpellings) {
    if (entry.rank == 0) names.emplace_back(entry.name);
  }
  return names;
}

Heading::Heading(std::string_view typed) : title(typed) {
  const std::string plain =
      absl::StrReplaceAll(std::string(typed), {{"\uff08", "("}, {"\uff09", ")"}});  // Full-width.
  const std::string_view text = plain;
  const size_t open = text.find_last_of("([");
  if (open == std::string_view::npos || open == 0 ||
      !(text.ends_with(')') || text.ends_with(']'))) {
    return;
  }
  title = Trimmed(text.substr(0, open));
  note = Narrowed(Trimmed(text.substr(open + 1, text.size() - open - 2)));
}

bool HeaderMeaning::Hints(Role hinted) const { return std::ranges::count(hints, hinted) > 0; }

bool HeaderMeaning::HintsFully(Role hinted) const {
  return std::count(hints.begin(), hints.begin() + full_hints, hinted) > 0;
}

HeaderMeaning MeaningOf(std::string_view header) {
  if (header == "#") return {Role::kId};
  Heading heading(header);
  if (heading.title == "\u03c3") heading.title = "sigma";
  if (heading.title == "\u03c3\u00b2") heading.title = "variance";
  const bool may_be_plural = absl::EqualsIgnoreCase(heading.note, "s");
  HeaderMeaning meaning{.unit = TakeUnit(heading)};
  const std::string keyword = Keyword(heading.title);
  // A word of another language may have only an O, M or P in ASCII.
  const bool is_foreign =
      keyword.size() == 1 && !std::ranges::all_of(Narrowed(heading.title), absl::ascii_isascii);
  // "P (2)" is a resource with its capacity.
  const bool has_capacity = !heading.note.empty() && WithoutNumber(heading.note).empty();
  if (is_foreign || has_capacity) return {};

  meaning.role = SureRole(heading, meaning.unit);
  if (const Spellings* spellings = FindSpellings(keyword)) meaning.rank = spellings->rank;
  AddHints(keyword, meaning);
  const auto is_timeless = [](std::optional<Role> role) {
    return role < Role::kDuration && role != Role::kLag && role != Role::kComputed;
  };
  if (meaning.unit.empty() || !is_timeless(meaning.role)) return meaning;
  const bool hints_at_times = !std::ranges::all_of(meaning.hints, is_timeless);
  // "Predecessor(s)" is not in seconds. "Task hours" is not the task.
  if (may_be_plural && !hints_at_times) {
    meaning.unit.clear();
  } else if (meaning.role || !hints_at_times) {
    return {};
  }
  return meaning;
}

}  // namespace ballast
