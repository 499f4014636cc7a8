// Validates arbitrary requests. An input is a SolveRequest, in binary or in JSON.

#include <cstdint>

#include "ballast/v1/scheduler_service.pb.h"
#include "core/api/options_conversion.h"
#include "core/api/plan_conversion.h"
#include "core/formats/json/json_reader.h"
#include "google/protobuf/stubs/logging.h"
#include "tests/fuzz/invariants.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const google::protobuf::LogSilencer silence;
  const std::string bytes(data, data + size);
  ballast::v1::SolveRequest request;
  if (bytes.starts_with('{') ? !ballast::ReadJson(bytes, request).ok()
                             : !request.ParseFromString(bytes)) {
    return 0;
  }
  ballast::RequireSound(request.problem());

  ballast::Findings findings;
  ballast::CheckOptions(request.options(), findings);
  if (const auto problem = ballast::ToProblem(request.problem()); problem.ok()) {
    ballast::ToPlan(request.options().start_from(), *problem, ballast::UnknownIds::kRefuse, {},
                    "plan", findings);
  }
  ballast::RequireOkOrClear(findings.ToStatus());
  if (findings.error_count() == 0) ballast::ToSettings(ballast::WithDefaults(request.options()));
  return 0;
}
