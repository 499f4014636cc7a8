#include "core/formats/planning/planning_file.h"

#include <algorithm>
#include <memory>
#include <utility>

#include "absl/strings/ascii.h"
#include "core/formats/planning/date_check.h"
#include "core/formats/planning/msproject/mspdi_export.h"
#include "core/formats/planning/msproject/mspdi_reader.h"
#include "core/formats/planning/p6/p6_export.h"
#include "core/formats/planning/p6/p6_reader.h"
#include "core/formats/planning/p6/pmxml_file.h"
#include "core/formats/planning/p6/xer_file.h"
#include "core/formats/planning/work_left.h"
#include "core/formats/text/encoding.h"
#include "proto/accessors.h"

namespace ballast {
namespace planning {
namespace {

// The first visible ASCII characters, whatever the encoding and its mark.
std::string FirstLetters(std::string_view bytes) {
  std::string letters;
  std::ranges::copy_if(bytes.substr(0, 256), std::back_inserter(letters), absl::ascii_isgraph);
  return letters;
}

bool IsXer(std::string_view bytes) { return FirstLetters(bytes).starts_with("ERMHDR"); }

// A file as far as an import and an export both take it. Each part refers to those before it.
struct OpenFile {
  absl::Status Open(std::string_view bytes, const v1::ImportProblemRequest& request,
                    const Limits& limits) {
    BALLAST_ASSIGN_OR_RETURN(decoded, Decode(bytes, request.encoding()));
    BALLAST_ASSIGN_OR_RETURN(file, Read(request, limits));
    BALLAST_RETURN_IF_ERROR(CheckLimit(std::ssize(file.pools), limits.max_resources, "resources"));
    BALLAST_ASSIGN_OR_RETURN(keeper, Timekeeper::Of(file));
    BALLAST_ASSIGN_OR_RETURN(scheduled, ForwardPass(file, *keeper, rules));
    BALLAST_ASSIGN_OR_RETURN(levelling, ChooseLevelling(scheduled, *keeper, request, findings));
    if (!request.as_scheduled())
      rules = {.as_scheduled = false, .is_levelled = levelling.is_levelled};
    return absl::OkStatus();
  }

  absl::StatusOr<ToolFile> Read(const v1::ImportProblemRequest& request, const Limits& limits) {
    if (IsXer(decoded.text))
      return ReadP6(*(p6 = OpenXer(decoded.text)), request, limits, findings);
    BALLAST_RETURN_IF_ERROR(xml.emplace(decoded.text).status());
    const std::string_view root = xml->root().node().name();
    if (root == "APIBusinessObjects")
      return ReadP6(*(p6 = OpenPmxml(*xml)), request, limits, findings);
    if (root != "Project") {
      return BadInput("only the XML of P6 and of MS Project is supported, and this has the root ",
                      Quoted(root), "; save a task table as .xlsx or CSV");
    }
    if (!request.projects().empty()) return BadInput("a file from MS Project has only one project");
    return ReadMspdi(*xml, limits, findings);
  }

  Findings findings;
  Decoded decoded;
  std::optional<XmlFile> xml;
  std::unique_ptr<P6File> p6;
  ToolFile file;
  std::optional<Timekeeper> keeper;
  Reading scheduled;
  Levelling levelling;
  Rules rules;  // Of the plan.
};

// Says where the plan's reading parts from the tool's.
void NoteDifferences(OpenFile& open) {
  if (open.rules.as_scheduled) return;
  const Cure cure{"as_scheduled", "", "true"};
  if (const int count = open.scheduled.overridden_links; count > 0) {
    open.findings.Note(kAssumed, "links that a fixed date overrides in ", open.file.tool_name(),
                       " are kept, and the date is a due date (", count, ")", cure);
  }
  if (const auto count = std::ranges::count_if(
          open.file.links, [&](const ToolLink& link) { return open.rules.SetsAside(link); });
      count > 0) {
    open.findings.Note(kLeftOut, "the links of an earlier export are set aside (", count, ")",
                       cure);
  }
  for (int i = 0; i < std::ssize(open.file.tasks); ++i) {
    const ToolTask& task = open.file.tasks[i];
    if (!task.has_work_left()) continue;
    const Placement& before = open.scheduled.placements[i];
    const double now = open.keeper->TimeOf(open.file.status_date, 0);
    if (open.keeper->Between(before.work.calendar, before.start, now) > 0) {
      open.findings.NoteOf(
          task.Instance(), kAssumed,
          Phrase::Of("work that is left before the status date moves to that date", cure));
    }
  }
}

}  // namespace
}  // namespace planning

bool IsPlanningFile(std::string_view bytes) {
  const std::string letters = planning::FirstLetters(bytes);
  return planning::IsXer(bytes) || letters.starts_with("<?xml") ||
         letters.starts_with("<Project") || letters.starts_with("<APIBusinessObjects");
}

absl::StatusOr<ProblemFile> ReadPlanningFile(const v1::ImportProblemRequest& request,
                                             const Limits& limits, const NominalFinishes& engine) {
  planning::OpenFile open;
  BALLAST_RETURN_IF_ERROR(open.Open(request.content(), request, limits));
  open.p6.reset();  // Only an export needs the file's own rows, and they are large.
  open.xml.reset();
  open.decoded = {};
  NoteDifferences(open);
  if (const auto finishes = engine(TakeProblem(open.scheduled, *open.keeper, {}))) {
    const std::string check =
        CheckStoredDates(open.scheduled, *finishes, *open.keeper, open.findings);
    open.findings.Note(v1::Finding::CODE_DATE_CHECK, check);
  }
  BALLAST_ASSIGN_OR_RETURN(planning::Reading planned,
                           ForwardPass(open.file, *open.keeper, open.rules));
  return ProblemFile{TakeProblem(planned, *open.keeper, open.levelling), std::move(open.findings)};
}

absl::StatusOr<v1::ExportPlanResponse> ExportPlan(const v1::ExportPlanRequest& request,
                                                  const Limits& limits) {
  if (!IsPlanningFile(request.content())) {
    return BadInput("a plan can be exported only into a file from P6 or MS Project");
  }
  BALLAST_RETURN_IF_ERROR(CheckLimit(request.plan().edges_size(), limits.max_links, "edges"));
  planning::OpenFile open;
  BALLAST_RETURN_IF_ERROR(open.Open(request.content(), request.options(), limits));
  if (Encode(open.decoded) != request.content()) {
    return BadInput("the file is not all ", open.decoded.encoding,
                    ", so its text would change; name its encoding",
                    Cure{"encoding", "", "windows-1252"});
  }
  Findings findings;
  BALLAST_ASSIGN_OR_RETURN(const planning::Reading planned,
                           ForwardPass(open.file, *open.keeper, open.rules));
  BALLAST_ASSIGN_OR_RETURN(
      const planning::Changes changes,
      ChangesFor(request.plan(), planned, open.levelling, open.rules, *open.keeper, findings));
  BALLAST_ASSIGN_OR_RETURN(auto splices, open.p6 != nullptr
                                             ? SplicesFor(changes, *open.p6)
                                             : SplicesFor(changes, open.file, open.xml->root()));
  v1::ExportPlanResponse response;
  response.set_content(
      Encode({Spliced(open.decoded.text, std::move(splices)), open.decoded.encoding}));
  response.set_link_count(static_cast<int>(changes.added.size()));
  for (const v1::Finding& finding : findings.All()) AddFinding(finding, response);
  return response;
}

}  // namespace ballast
