#include "core/formats/sheet/roles.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <span>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/formats/sheet/row.h"
#include "core/formats/text/dates.h"
#include "core/formats/text/numbers.h"

namespace ballast::tables {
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

// Tables of estimates and of risks know these words first, and then those below that they can use.
constexpr auto kSpellingsOfSideTables = std::to_array<Spellings>({
    {Role::kActivities, "activities",
     "activities activity activityid activityids tasks task taskid taskids taskcode activitycode "
     "affectedactivities impactedactivities affectedtasks appliesto"},
    {Role::kActivities, "activities", "id uid uniqueid", "", -1},
    {Role::kRemark, "remark", "name taskname activityname description"},
});

constexpr auto kSpellingsOfRisks = std::to_array<Spellings>({
    {Role::kId, "id", "id riskid riskno riskref ref no"},
    {Role::kName, "name", "risk name riskname title risktitle"},
    {Role::kName, "name", "description riskdescription riskevent", "", -1},
    {Role::kProbability, "probability",
     "probability prob chance likelihood probabilityofoccurrence"},
    {Role::kMostLikely, "most likely", "delay scheduleimpact timeimpact", "impact", -1},
    {Role::kRemark, "remark", "expecteddelay expectedvalue expectedimpact"},
});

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
    {Role::kOtherMachine, "alternative machine", "",
     "alternativemachine alternatemachine altmachine altmachines alternativeworkcentre "
     "alternateworkcenter"},
    {Role::kMachine, "machine", "",
     "machine machines workcenter workcentre mc equipment station line *machine *workcent "
     "*workstation"},
    {Role::kFamily, "family", "",
     "family setupgroup setupclass product colour color material grade recipe *family"},
    {Role::kWeight, "weight", "", "weight penalty *weight *penalty"},
    {Role::kQuantity, "quantity", "",
     "quantity qty pieces pcs batchsize lotsize nooff numberoff *qty *quantity"},
    {Role::kPercentComplete, "% complete", "",
     "%complete percentcomplete pctcomplete complete% %done percentdone duration%complete "
     "activity%complete progress done complete completed finished status activitystatus "
     "taskstatus"},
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
    {Role::kConstraint, "constraint", "", "constraint constrainttype primaryconstraint"},
    {Role::kOutlineLevel, "outline level", "outlinelevel", "level indent wbslevel"},
    {Role::kOutlineNumber, "outline number", "", "outlinenumber *outline *wbs"},
    {Role::kParent, "parent", "", "parent *parent"},
    {Role::kRowType, "activity type", "", "activitytype summary issummary *type"},
    {Role::kActive, "active", "active include included"},
    {Role::kCalendar, "calendar", "", "calendar shift shifts *calendar"},
    {Role::kOnBreak, "on break", "", "onbreak"},
    {Role::kDistribution, "distribution", "distribution", "shape"},
    {Role::kDuration, "duration", "duration dur time originalduration plannedduration estimate",
     "normaltime normalduration activitytime tasktime processingtime processtime proctime runtime "
     "operationtime estimatedtime timerequired te *duration *timeperpiece *timeperpart "
     "*timeperunit cycletime run machinetime totaltime"},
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
    {Role::kConstraintDate, "constraint date", "", "constraintdate primaryconstraintdate"},
    {Role::kComputed, "computed", "",
     "computed es ef ls lf tf te earliestfinish earlystart earlyfinish latestart latefinish "
     "*slack "
     "*float *critical"},
    {Role::kRemark, "remark", "",
     "remark remarks notes note customer taskmode work effort phase zone area floor sprint week "
     "month year wave value rate rank score points risk version revision section category class "
     "rev drawingrev issue page w wk day "
     "*comment *price *budget *amount *prio *baseline *crash *storypoint *actual *manhour "
     "*labor *labour *count *numberof"},
    {Role::kIgnored, "ignore", "", "ignore"},
});

// The words for one subject, arranged for looking up.
struct Vocabulary {
  explicit Vocabulary(Subject subject) {
    if (subject == Subject::kRisks) Add(kSpellingsOfRisks);
    if (subject != Subject::kTasks) Add(kSpellingsOfSideTables);
    for (const Spellings& entry : kSpellings) {
      if (subject == Subject::kTasks ||
          (entry.role >= Role::kDistribution && entry.role <= Role::kVariance))
        Add({&entry, 1});
    }
  }

  void Add(std::span<const Spellings> entries) {
    for (const Spellings& entry : entries) {
      for (const std::string_view word : SplitList(entry.sure, " ")) sure.emplace(word, &entry);
      for (const std::string_view word : SplitList(entry.hints, " ")) {
        if (word[0] == '*') {
          stems.emplace_back(word.substr(1), entry.role);
        } else {
          hints[std::string{word}].push_back(entry.role);
        }
      }
    }
  }

  std::optional<Role> Find(const std::string& keyword) const {
    const auto found = sure.find(keyword);
    return found == sure.end() ? std::nullopt : std::optional(found->second->role);
  }

  std::map<std::string, const Spellings*> sure;
  std::map<std::string, std::vector<Role>> hints;
  std::vector<std::pair<std::string_view, Role>> stems;
};

const Vocabulary& VocabularyOf(Subject subject) {
  static const std::array all = {Vocabulary(Subject::kTasks), Vocabulary(Subject::kEstimates),
                                 Vocabulary(Subject::kRisks)};
  return all[subject == Subject::kSettings ? 0 : static_cast<int>(subject)];
}

// Takes out of `text` the first run of its words for which `take` says so.
template <typename Take>
void TakeWords(std::string& text, Take take) {
  const std::vector<std::string_view> words = SplitList(text, " _,;-");
  for (const size_t count : {2, 1}) {
    for (size_t k = 0; k + count <= words.size(); ++k) {
      const std::string_view run(words[k].data(),
                                 words[k + count - 1].data() + words[k + count - 1].size());
      if (!take(run, k + count == words.size())) continue;
      text.erase(run.data() - text.data(), run.size());
      return;
    }
  }
}

// How many pieces "per piece" or "per 100" is for.
std::optional<double> PiecesIn(const std::string& word) {
  if (IsOneOf(word, " per10 per100 per1000 ")) return std::stod(word.substr(3));
  if (IsOneOf(word, " perpiece perpart perunit perpc perpcs peritem pereach perea each ")) return 1;
  return std::nullopt;
}

// Of "P90", "90th percentile" or "median".
std::optional<double> PercentileIn(const std::string& word) {
  std::string digits =
      absl::StrReplaceAll(word, {{"thpercentile", ""}, {"percentile", ""}, {"median", "50"}});
  if (digits.starts_with('p')) digits.erase(0, 1);
  if (digits == word || !IsOneOf(digits, " 5 05 10 15 20 25 50 75 80 85 90 95 99 "))
    return std::nullopt;
  return std::stod(digits) / 100;
}

// Takes out what only qualifies a heading: "per piece", a unit, and a percentile.
void TakeQualifiers(Heading& heading, HeaderMeaning& meaning) {
  if (IsOneOf(Folded(heading.note), " h:mm hh:mm h:mm:ss hh:mm:ss ")) heading.note = "hours";
  if (IsOneOf(Folded(heading.note), " m:ss mm:ss ")) heading.note = "minutes";
  for (std::string* text : {&heading.note, &heading.title}) {
    *text = absl::StrReplaceAll(*text, {{"/", " per "}});
    if (text->size() > 1 && text->ends_with('%') && !absl::ascii_isdigit(text->rbegin()[1]))
      text->insert(text->size() - 1, " ");
    TakeWords(*text, [&](std::string_view run, bool /*is_last*/) {
      const std::optional<double> pieces = PiecesIn(Keyword(run));
      if (pieces) meaning.pieces = pieces;
      return pieces.has_value();
    });
    TakeWords(*text, [&](std::string_view run, bool /*is_last*/) {
      const std::optional<double> percentile = PercentileIn(Keyword(run));
      if (percentile) meaning.percentile = percentile;
      return percentile.has_value();
    });
    // In a title, "min" is the minimum, and a letter alone is no unit.
    TakeWords(*text, [&](std::string_view run, bool is_last) {
      const bool is_unit =
          meaning.unit.empty() && FindUnit(run) != nullptr &&
          (text == &heading.note || (is_last && (Keyword(run) != "min" || meaning.pieces)));
      if (is_unit) meaning.unit = run;
      return is_unit;
    });
  }
}

// Reads "Optimistic", "Optimistic duration", "optimistic_days", "Duration (optimistic)" and so on.
std::optional<Role> SureRole(const Heading& heading, const HeaderMeaning& meaning,
                             const Vocabulary& words) {
  const std::string keyword = Keyword(heading.title);
  const bool is_bare_time =
      keyword.empty() &&
      (meaning.percentile || (meaning.unit.size() > 3 && IsTimeUnit(meaning.unit)) ||
       (meaning.pieces && !meaning.unit.empty()));
  std::optional<Role> role = is_bare_time ? Role::kDuration : words.Find(keyword);
  if (role == Role::kDuration && Keyword(heading.note).size() > 1) {
    return words.Find(Keyword(heading.note)).value_or(Role::kDuration);
  }
  if (role) return role;
  for (const std::string filler :
       {"duration", "time", "estimate", "scheduleimpact", "impact", "delay"}) {
    const size_t found = keyword.find(filler);
    if (found == std::string::npos) continue;
    role = words.Find(std::string(keyword).erase(found, filler.size()));
    if (role > Role::kDuration) return role;
  }
  role = words.Find(WithoutNumber(keyword));
  return HoldsLinks(role) ? role : std::nullopt;
}

void AddHints(const std::string& keyword, const Vocabulary& words, HeaderMeaning& meaning) {
  if (const auto found = words.hints.find(WithoutNumber(keyword)); found != words.hints.end()) {
    meaning.hints = found->second;
    meaning.full_hints = static_cast<int>(meaning.hints.size());
  }
  for (const auto& [stem, role] : words.stems) {
    if (keyword.find(stem) != std::string::npos && !meaning.Hints(role))
      meaning.hints.push_back(role);
  }
}

// A percentile says which point of an estimate it is. Of two for one end, the outer is read.
void SettlePercentile(const std::string& note, HeaderMeaning& meaning) {
  const bool is_end = meaning.role == Role::kOptimistic || meaning.role == Role::kPessimistic;
  if (int percent = 0; is_end && note.ends_with('%') && absl::ascii_isdigit(note[0]) &&
                       absl::SimpleAtoi(note.substr(0, note.size() - 1), &percent)) {
    const int from_end = meaning.role == Role::kOptimistic ? percent : 100 - percent;
    if (from_end > 0 && from_end < 50) meaning.percentile = percent / 100.0;
  }
  if (!meaning.percentile || meaning.role < Role::kDuration || meaning.role > Role::kPessimistic)
    return;
  const double off_middle = *meaning.percentile - 0.5;
  meaning.role = off_middle == 0  ? Role::kMostLikely
                 : off_middle < 0 ? Role::kOptimistic
                                  : Role::kPessimistic;
  meaning.rank = static_cast<int>(100 * std::abs(off_middle)) - 100;
}

// "P (2)" is a resource with its capacity, but "Budget (2027)" is a year's money.
HeaderMeaning MeaningWithNumber(const Heading& heading, Subject subject) {
  const bool is_year = heading.note.size() == 4 && heading.note > "2000" && heading.note < "2100";
  if (is_year && MeaningOf(heading.title, subject).Hints(Role::kRemark)) return {Role::kRemark};
  return {};
}

}  // namespace

std::string NameOf(Role role) {
  for (const std::span<const Spellings> entries :
       {std::span<const Spellings>(kSpellings), {kSpellingsOfSideTables}, {kSpellingsOfRisks}}) {
    const auto found = std::ranges::find(entries, role, &Spellings::role);
    if (found != entries.end()) return found->name;
  }
  return "demand";
}

std::vector<std::string> RoleNames() {
  std::vector<std::string> names;
  for (int k = 0; k <= static_cast<int>(Role::kConstraintDate); ++k) {
    if (static_cast<Role>(k) != Role::kDemand) names.push_back(NameOf(static_cast<Role>(k)));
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
  std::vector<std::string_view> words = SplitList(note, " :=");
  std::erase_if(words, [](std::string_view word) {
    return IsOneOf(Keyword(word), " max maximum available avail cap capacity limit ");
  });
  if (words.size() == 1 && IsDigits(words[0])) note = std::string(words[0]);
}

bool HeaderMeaning::Hints(Role hinted) const { return std::ranges::count(hints, hinted) > 0; }

bool HeaderMeaning::HintsFully(Role hinted) const {
  return std::count(hints.begin(), hints.begin() + full_hints, hinted) > 0;
}

HeaderMeaning MeaningOf(std::string_view header, Subject subject) {
  constexpr size_t kLongestHeader = 300;
  if (header == "#") return {subject == Subject::kEstimates ? Role::kRemark : Role::kId};
  if (header.size() > kLongestHeader || IsDigits(header)) return {};
  Heading heading(header);
  if (IsDigits(heading.note)) return MeaningWithNumber(heading, subject);
  // Money, scores, and the bars of a Gantt chart.
  if (IsOneOf(Folded(heading.note), " $ \u20ac \u00a3 k$ $k usd eur gbp 1-3 1-4 1-5 1-10 ") ||
      LooksLikeDate(header))
    return {Role::kRemark};
  heading.title =
      absl::StrReplaceAll(heading.title, {{"\u03c3\u00b2", "variance"}, {"\u03c3", "sigma"}});
  const bool may_be_plural = Folded(heading.note) == "s";
  const Vocabulary& words = VocabularyOf(subject);
  const std::string whole = Keyword(heading.title);
  if (absl::StrContains(whole, "cost") && !absl::StrContains(whole, "penalty"))
    return {.hints = {Role::kRemark}};
  HeaderMeaning meaning;
  TakeQualifiers(heading, meaning);
  // "Complete %" is in the vocabulary as it stands, and "Lead/lag" has no "per" in it.
  if (whole.size() > 1 && (words.sure.contains(whole) || words.hints.contains(whole)))
    heading.title = whole;
  const std::string keyword = Keyword(heading.title);
  // A word of another language may have only an O, M or P in ASCII.
  if (keyword.size() <= 1 && !std::ranges::all_of(Narrowed(heading.title), absl::ascii_isascii))
    return {.unit = meaning.unit};
  meaning.role = SureRole(heading, meaning, words);
  if (const auto sure = words.sure.find(keyword); sure != words.sure.end())
    meaning.rank = sure->second->rank;
  AddHints(keyword, words, meaning);
  SettlePercentile(heading.note, meaning);
  meaning.has_unknown_note = meaning.unit.empty() && !meaning.percentile &&
                             !Keyword(heading.note).empty() && !words.Find(Keyword(heading.note));
  const auto is_timeless = [](std::optional<Role> role) {
    return role < Role::kDuration && role != Role::kLag && role != Role::kComputed &&
           role != Role::kRemark;
  };
  if (!IsTimeUnit(meaning.unit) || !is_timeless(meaning.role)) return meaning;
  const bool hints_at_times = !std::ranges::all_of(meaning.hints, is_timeless);
  // "Predecessor(s)" is not in seconds. "Task hours" is not the task.
  if (may_be_plural && !hints_at_times) {
    meaning.unit.clear();
  } else if (meaning.role || !hints_at_times) {
    return {.unit = meaning.unit};
  }
  return meaning;
}

HeaderMeaning GivenMeaning(std::string_view word, Subject subject) {
  constexpr int kGivenRank = 2;  // Above that of any header.
  HeaderMeaning meaning = MeaningOf(Trimmed(word), subject);
  if (!meaning.role && meaning.full_hints > 0) meaning.role = meaning.hints.front();
  // Such a column adds its links to those of the others.
  meaning.rank = meaning.role == Role::kPredecessors ? 0 : kGivenRank;
  return meaning;
}

}  // namespace ballast::tables
