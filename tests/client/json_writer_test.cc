#include "client/text/json_writer.h"

#include <gmock/gmock.h>
#include <google/protobuf/util/json_util.h>

#include <cmath>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>

#include "ballast/v1/scheduler_service.pb.h"

namespace ballast {
namespace {

std::string Written(const google::protobuf::Message& message, ZeroFields zeros) {
  std::ostringstream out;
  WriteJson(message, zeros, out);
  return out.str();
}

// Has every kind of field that the API has, with awkward values, and takes several writes.
v1::Job AwkwardJob() {
  v1::Job job;
  job.set_name("\"\\/\n\t\x01 <b> é \u2028 😀");
  job.set_priority(-2147483647 - 1);
  job.set_state(static_cast<v1::Job::State>(99));
  job.mutable_create_time()->set_nanos(5000);
  (*job.mutable_labels())["z"] = "";
  (*job.mutable_labels())["a\""] = "b";
  job.mutable_options()->set_seed(9007199254740993);
  job.mutable_options()->set_risk(0);
  job.mutable_options()->mutable_time_limit()->set_nanos(250'000'000);
  job.mutable_options()->mutable_paper()->set_extra_iterations(true);
  job.mutable_problem()->add_calendars()->add_week()->add_days(v1::WEEKDAY_FRIDAY);
  (*job.mutable_problem()->add_activities()->mutable_demands())["crew"] = 0;
  job.mutable_problem()->add_activities()->mutable_duration()->set_fixed(0);
  auto& values = *job.mutable_problem()->add_activities()->mutable_duration()->mutable_discrete();
  for (const double value : {0.1, -1e5, 1e15, 5e-324, -1.7976931348623157e308, HUGE_VAL, -HUGE_VAL,
                             std::nan(""), -0.00012345678901234567}) {
    values.add_values(value);
  }
  for (int i = 0; i < 1000; ++i) job.mutable_result()->add_activities()->set_criticality(i / 7.0);
  return job;
}

TEST(JsonWriter, SaysWhatProtobufsOwnWriterSays) {
  const v1::Job job = AwkwardJob();
  for (const ZeroFields zeros : {ZeroFields::kPrint, ZeroFields::kOmit}) {
    google::protobuf::util::JsonPrintOptions options;
#if GOOGLE_PROTOBUF_VERSION >= 5026000
    options.always_print_fields_with_no_presence = zeros == ZeroFields::kPrint;
#else
    options.always_print_primitive_fields = zeros == ZeroFields::kPrint;
#endif
    std::string expected;
    ASSERT_TRUE(google::protobuf::util::MessageToJsonString(job, &expected, options).ok());
    EXPECT_EQ(nlohmann::json::diff(nlohmann::json::parse(expected),
                                   nlohmann::json::parse(Written(job, zeros))),
              nlohmann::json::array());
  }
}

TEST(JsonWriter, IndentsSortsMapsAndEscapesWhatATerminalWouldActOn) {
  v1::Plan plan;
  plan.add_start_rules()->set_delay(100000);
  plan.add_start_rules();
  for (const char* id : {"c", "a", "b"}) (*plan.mutable_modes())[id] = "";
  plan.add_priorities("\x1b[2J<\u009b");
  EXPECT_EQ(Written(plan, ZeroFields::kOmit), R"({
 "startRules": [
  {
   "delay": 100000
  },
  {}
 ],
 "modes": {
  "a": "",
  "b": "",
  "c": ""
 },
 "priorities": [
  "\u001b[2J\u003c\u009b"
 ]
}
)");
}

}  // namespace
}  // namespace ballast
