// What stands between a caller or an operator and the service: settings, tokens and parsing.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <cstdlib>

#include "server/base/text.h"
#include "server/daemon/command_line.h"
#include "server/rpc/wire_format.h"
#include "server/security/tokens.h"

namespace ballast {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

absl::StatusOr<Settings> Read(std::vector<const char*> arguments) {
  arguments.insert(arguments.begin(), "ballastd");
  const auto command = ReadCommandLine(std::ssize(arguments), arguments.data());
  if (!command.ok()) return command.status();
  return std::get<Settings>(*command);
}

std::string ErrorOf(const std::vector<const char*>& arguments) {
  const absl::StatusOr<Settings> settings = Read(arguments);
  return std::string((settings.ok() ? CheckSettings(*settings) : settings.status()).message());
}

TEST(SettingsTest, NoArgumentsMeanLoopbackAndSqlite) {
  EXPECT_EQ(ErrorOf({}), "");
  EXPECT_EQ(Read({})->listen, "127.0.0.1:50051");
  EXPECT_EQ(Read({})->store, "sqlite:ballast.db");
}

TEST(SettingsTest, AVariableSetsAFlagAndIsCheckedLikeOneButTheFlagWins) {
  setenv("BALLAST_MAX_JOB_TIME", "1h30m", 1);
  setenv("BALLAST_ALLOW_INSECURE", "false", 1);
  EXPECT_EQ(Read({})->max_job_time, Seconds(5400));
  EXPECT_FALSE(Read({})->allow_insecure);
  EXPECT_EQ(Read({"--max-job-time", "2d"})->max_job_time, Seconds(172800));
  setenv("BALLAST_MAX_JOB_TIME", "soon", 1);
  EXPECT_THAT(ErrorOf({}), HasSubstr("BALLAST_MAX_JOB_TIME"));
  unsetenv("BALLAST_MAX_JOB_TIME");
  unsetenv("BALLAST_ALLOW_INSECURE");
}

TEST(SettingsTest, ABadValueNamesItsFlag) {
  for (const auto& [flag, value] : {std::pair("--workers", "-1"),
                                    {"--workers", "1.5"},
                                    {"--lease", "nan"},
                                    {"--lease", "0"},
                                    {"--retention", "inf"},
                                    {"--log-level", "loud"},
                                    {"--listen", "50051"},
                                    {"--listen", "127.0.0.1:65536"},
                                    {"--metrics-listen", "127.0.0.1:80,81"},
                                    {"--tls-cert", "cert.pem"},
                                    {"--tls-client-ca", "ca.pem"}}) {
    EXPECT_THAT(ErrorOf({flag, value}), HasSubstr(flag)) << value;
  }
}

TEST(SettingsTest, AMisspeltFlagIsNamedWithoutItsValue) {
  EXPECT_THAT(ErrorOf({"--stor=postgresql://u:hunter2@db"}),
              AllOf(HasSubstr("--stor"), Not(HasSubstr("hunter2"))));
  EXPECT_THAT(ErrorOf({"postgresql://u:hunter2@db"}),
              AllOf(HasSubstr("--help"), Not(HasSubstr("hunter2"))));
}

TEST(SettingsTest, ListeningBeyondLoopbackTakesTlsAndTokensOrAnExplicitFlag) {
  for (const char* open : {"--listen=0.0.0.0:1", "--listen=[::]:1", "--listen=192.0.2.1:1"}) {
    EXPECT_THAT(ErrorOf({open}), HasSubstr("--allow-insecure"));
    EXPECT_NE(ErrorOf({open, "--tokens-file=t"}), "");
    EXPECT_NE(ErrorOf({open, "--tls-cert=c", "--tls-key=k"}), "");
    EXPECT_EQ(ErrorOf({open, "--tls-cert=c", "--tls-key=k", "--tokens-file=t"}), "");
    EXPECT_EQ(ErrorOf({open, "--allow-insecure"}), "");
  }
  for (const char* closed : {"--listen=127.0.0.2:1", "--listen=[::1]:1", "--listen=localhost:1"}) {
    EXPECT_EQ(ErrorOf({closed}), "");
  }
}

TEST(TokensTest, EachTokenStandsForItsTenantHoweverTheFileWasSaved) {
  Tokens tokens;
  ASSERT_TRUE(tokens
                  .Load("\xEF\xBB\xBF# Tokens\r\n\r\nacme  0123456789abcdef\r\n"
                        "globex\tfedcba9876543210 \r\nacme 0123456789abcdef-next")
                  .ok());
  EXPECT_EQ(tokens.Authenticate("Bearer 0123456789abcdef").value().name, "acme");
  EXPECT_EQ(tokens.Authenticate("Bearer 0123456789abcdef-next").value().name, "acme");
  EXPECT_EQ(tokens.Authenticate("bearer fedcba9876543210").value().name, "globex");
  for (const char* header : {"", "Bearer ", "0123456789abcdef", "Bearer 0123456789abcde",
                             "Bearer 0123456789ABCDEF", "Basic 0123456789abcdef", "Bearer acme"}) {
    EXPECT_TRUE(absl::IsUnauthenticated(tokens.Authenticate(header).status())) << header;
  }
}

TEST(TokensTest, ATenantHasNeighboursOnlyIfTheFileNamesAnother) {
  Tokens tokens;
  ASSERT_TRUE(tokens.Load("acme 0123456789abcdef\nacme 0123456789abcdef-next").ok());
  EXPECT_FALSE(tokens.Authenticate("Bearer 0123456789abcdef")->has_neighbours);
  ASSERT_TRUE(tokens.Load("acme 0123456789abcdef\nglobex fedcba9876543210").ok());
  EXPECT_TRUE(tokens.Authenticate("Bearer 0123456789abcdef")->has_neighbours);
}

TEST(TokensTest, ABadFileNamesTheLineQuotesNothingAndLeavesTheOldTokens) {
  Tokens tokens;
  ASSERT_TRUE(tokens.Load("acme 0123456789abcdef").ok());
  for (const std::string line : {"secret-secret-secret", "acme secret", "a b secret-secret-secret",
                                 "secret/secret secret-secret-secret", "b secret-secret-first"}) {
    EXPECT_THAT(tokens.Load("a secret-secret-first\n" + line).ToString(),
                AllOf(HasSubstr("line 2"), Not(HasSubstr("secret"))));
  }
  EXPECT_FALSE(tokens.Load("# Nobody\n").ok());
  EXPECT_TRUE(tokens.Authenticate("Bearer 0123456789abcdef").ok());
}

TEST(ParseRequestTest, ALimitIsCheckedBeforeAnythingIsParsed) {
  v1::CreateJobRequest request;
  for (int i = 0; i < 3; ++i) request.mutable_job()->mutable_problem()->add_activities();
  const std::string bytes = request.SerializeAsString();
  v1::CreateJobRequest parsed;
  EXPECT_EQ(ParseRequest(bytes, {.max_activities = 2}, parsed).message(),
            "activities: there are more than the limit of 2");
  EXPECT_FALSE(parsed.has_job());
  EXPECT_TRUE(ParseRequest(bytes, {.max_activities = 3}, parsed).ok());
  EXPECT_EQ(parsed.job().problem().activities_size(), 3);
}

TEST(ParseRequestTest, PartsWithNoLimitOfTheirOwnAreCountedToo) {
  v1::EvaluatePlanRequest request;
  for (int i = 0; i < 5000; ++i) request.mutable_plan()->add_edges();
  const Limits limits = {.max_activities = 10, .max_links = 10, .max_resources = 10};
  EXPECT_THAT(ParseRequest(request.SerializeAsString(), limits, request).ToString(),
              HasSubstr("messages and list items"));
}

TEST(ParseRequestTest, ARequestCutOffAnywhereIsRefused) {
  v1::SolveRequest request;
  request.mutable_problem()->add_activities()->set_id("pour");
  const std::string bytes = request.SerializeAsString();
  for (size_t size = 1; size < bytes.size(); ++size) {
    EXPECT_TRUE(absl::IsInvalidArgument(ParseRequest(bytes.substr(0, size), {}, request))) << size;
  }
}

TEST(ParseRequestTest, UnknownFieldsOfEveryWireTypeArePassedOverButGroupsAreRefused) {
  v1::GetJobRequest request;
  google::protobuf::UnknownFieldSet& unknown =
      *request.GetReflection()->MutableUnknownFields(&request);
  unknown.AddVarint(90, ~uint64_t{0});
  unknown.AddFixed64(91, ~uint64_t{0});
  unknown.AddLengthDelimited(92, std::string(200, '\xff'));
  unknown.AddFixed32(93, ~uint32_t{0});
  v1::GetJobRequest parsed;
  EXPECT_TRUE(ParseRequest(request.SerializeAsString(), {}, parsed).ok());
  unknown.AddGroup(94);
  EXPECT_TRUE(absl::IsInvalidArgument(ParseRequest(request.SerializeAsString(), {}, parsed)));
}

TEST(AbbreviateTest, NeverSplitsACharacter) {
  EXPECT_EQ(Abbreviate("ééé", 6), "ééé");
  EXPECT_EQ(Abbreviate("éééé", 6), "é...");
}

}  // namespace
}  // namespace ballast
