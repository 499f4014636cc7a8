#include "core/formats/json/json_reader.h"

#include "ballast/v1/result.pb.h"
#include "google/protobuf/util/json_util.h"
#include "google/protobuf/util/message_differencer.h"
#include "tests/core/formats/reading.h"

namespace ballast {
namespace {

TEST(ProblemJson, TakesBothSpellingsShortEnumsNullsAndComments) {
  EXPECT_EQ(Read(R"(// A slab.
      {"time_unit": "h", "deadline": null, "resources": [{"id": "crew", "capacity": 4.0}],
       "activities": [{"id": "a", "duration": {"fixed": 0}, "demands": {"crew": "3"},
                       "earliestStart": 0, "labels": {"my_key": "x"}}],
       "links": [{"type": "start_To_finish", "min_lag": -1.5e0, "maxLag": 0},
                 {"type": "LINK_TYPE_START_TO_START"}, {"type": 3}]})"),
            Stated(R"(time_unit: "h" resources { id: "crew" capacity: 4 }
                activities { id: "a" duration { fixed: 0 } demands { key: "crew" value: 3 }
                             earliest_start: 0 labels { key: "my_key" value: "x" } }
                links { type: LINK_TYPE_START_TO_FINISH min_lag: -1.5 max_lag: 0 }
                links { type: LINK_TYPE_START_TO_START }
                links { type: LINK_TYPE_FINISH_TO_FINISH })"));
}

TEST(ProblemJson, NamesTheLineAndPathOfAMisspeltFieldAndSuggestsOne) {
  EXPECT_THAT(Read("{\"activities\": [{},\n{\"duration\": {\"normal\":\n{\"stdev\": 1}}}]}"),
              IsRefusal("line 3: activities[1].duration.normal: ", "did you mean \"stddev\""));
}

TEST(ProblemJson, CountsANumberOnItsOwnLine) {
  EXPECT_THAT(Read("{\"name\": 5\n}"), IsRefusal("line 1: name: expected text in quotes"));
}

TEST(ProblemJson, RefusesWhatIsStatedTwice) {
  EXPECT_THAT(Read(R"({"timeUnit": "h", "time_unit": "d"})"), IsRefusal("given twice"));
  EXPECT_THAT(Read(R"({"activities": [{"demands": {"a": 1, "a": 2}}]})"),
              IsRefusal("activities[0].demands: \"a\" is given twice"));
  EXPECT_THAT(Read(R"({"activities": [{"duration": {"fixed": 1, "normal": {}}}]})"),
              IsRefusal("either this or \"fixed\""));
}

TEST(ProblemJson, SaysWhatKindOfValueItExpected) {
  EXPECT_THAT(Read(R"({"activities": [{"duration": 5}]})"), IsRefusal("such as {\"fixed\""));
  EXPECT_THAT(Read(R"({"activities": {}})"), IsRefusal("expected a list"));
  EXPECT_THAT(Read(R"({"activities": [null]})"), IsRefusal("activities[0]", "found null"));
  EXPECT_THAT(Read(R"({"activities": [[]]})"), IsRefusal("found a list"));
  EXPECT_THAT(Read(R"({"links": [{"type": "FS"}]})"), IsRefusal("one of FINISH_TO_START, "));
  EXPECT_THAT(Read(R"({"resources": [{"capacity": 1.5}]})"), IsRefusal("whole number"));
  EXPECT_THAT(Read(R"({"resources": [{"capacity": 2147483648}]})"), IsRefusal("at most"));
  EXPECT_THAT(Read(R"({"now": 1e999})"), IsRefusal("now: the number is too large"));
}

TEST(ProblemJson, RefusesEveryCutOffFileAndTrailingText) {
  const std::string file = R"({"activities": [{"id": "a", "duration": {"fixed": 12}}]})";
  for (size_t size = 1; size < file.size(); ++size) {
    EXPECT_THAT(Read(file.substr(0, size)), IsRefusal("line 1")) << size;
  }
  EXPECT_THAT(Read(file + "\n{}"), IsRefusal("line 2"));
}

TEST(ProblemJson, NamesTheSlipsOfWritingItByHand) {
  EXPECT_THAT(Read(R"({"name": "a",})"), IsRefusal("character 14: unexpected '}'"));
  EXPECT_THAT(Read(R"({"activities": [{},]})"), IsRefusal("unexpected ']'"));
  EXPECT_THAT(Read("{\u201cname\u201d: 1}"), IsRefusal("straight double quotes"));
  EXPECT_THAT(Read("{name: 1}"), IsRefusal("character 3: invalid literal; expected string"));
  EXPECT_THAT(Read(R"({"name": "é" "now": 1})"), IsRefusal("character 18: unexpected string"));
  EXPECT_THAT(Read("{\"name\": \"a,\n\"now\": 1}"), IsRefusal("line 1", "invalid string"));
  EXPECT_THAT(Read(R"({"name": "C:\plans"})"), IsRefusal("backslash"));
  EXPECT_THAT(Read(R"({"name": "a"}})"), IsRefusal("expected end of input"));
  EXPECT_THAT(Read(R"({"name": "a)"), IsRefusal("cut off"));
}

TEST(ProblemJson, StopsAtTheLimits) {
  const std::string file = R"({"activities": [{}, {"duration": {}}]})";
  EXPECT_EQ(Read(file, {.limits = {.max_activities = 2, .max_nesting = 4}}), Read(file));
  EXPECT_THAT(Read(file, {.limits = {.max_activities = 1}}), IsRefusal("limit is 1 activities"));
  EXPECT_THAT(Read(file, {.limits = {.max_nesting = 3}}), IsRefusal("3 levels of nesting"));
}

TEST(ReadJson, ReadsBackAResultThatProtocolBuffersPrinted) {
  v1::Result result;
  ASSERT_TRUE(google::protobuf::TextFormat::ParseFromString(
      R"(outcome: OUTCOME_PLAN_FOUND robust_makespan: 0.1 lag_risk { target_met: true }
         plan { start_rules { activity: "a" kind: KIND_WAIT_FOR_FINISH delay: 1e-7 } }
         search { elapsed { seconds: 1 nanos: 500000000 } iteration_count: 9007199254740993 }
         options { seed: 9223372036854775807 })",
      &result));
  std::string json;
  ASSERT_TRUE(google::protobuf::util::MessageToJsonString(result, &json).ok());
  v1::Result read;
  ASSERT_EQ(ReadJson(json, read), absl::OkStatus());
  EXPECT_TRUE(google::protobuf::util::MessageDifferencer::Equals(read, result));
}

}  // namespace
}  // namespace ballast
