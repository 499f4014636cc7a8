// Feeds arbitrary bytes to every reader, and validates what they make of them.

#include <cstdint>

#include "core/formats/json/json_reader.h"
#include "tests/fuzz/invariants.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  ballast::v1::ImportProblemRequest request;
  request.set_content(data, size);
  if (size % 8 == 0) request.set_instance("1");
  if (size % 8 == 1) (*request.mutable_capacities())["crew"] = 2;
  if (size % 8 == 2) request.set_coefficient_of_variation(0.2);
  if (size % 8 == 3) request.set_foresee(true);
  if (size % 8 == 4) (*request.mutable_columns())["3"] = "predecessors";
  if (size % 8 == 5) request.add_settings(request.content().substr(0, size / 2));
  if (size % 8 == 6) request.set_estimates(request.content().substr(size / 2));
  if (size % 8 == 7) (*request.mutable_rows())["3"] = "summary";
  ballast::ImportSoundly(request);

  ballast::v1::Result result;
  ballast::RequireOkOrClear(ballast::ReadJson(request.content(), result));
  return 0;
}
