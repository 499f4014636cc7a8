#include "server/base/threads.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <optional>
#include <string>

namespace ballast {
namespace {

class CpuQuotaTest : public testing::Test {
 protected:
  void TearDown() override { std::filesystem::remove_all(root_); }

  void Write(const std::string& name, const std::string& content) const {
    std::filesystem::create_directories((root_ / name).parent_path());
    std::ofstream(root_ / name) << content;
  }

  std::optional<double> Quota() const { return CpuQuota(root_ / "membership", root_); }

 private:
  std::filesystem::path root_ = testing::TempDir() + "cgroup" + std::to_string(getpid());
};

TEST_F(CpuQuotaTest, IsTheLeastOnTheWayToTheRoot) {
  EXPECT_EQ(Quota(), std::nullopt);
  Write("membership", "0::/pods/ours\n");
  Write("pods/ours/cpu.max", "max 100000\n");
  EXPECT_EQ(Quota(), std::nullopt);
  Write("pods/cpu.max", "150000 100000\n");
  Write("cpu.max", "400000 100000\n");
  EXPECT_EQ(Quota(), 1.5);
}

TEST_F(CpuQuotaTest, IsReadFromVersionOneToo) {
  Write("membership", "5:cpuset:/\n4:cpu,cpuacct:/docker/ours\n");
  Write("cpu,cpuacct/cpu.cfs_period_us", "100000\n");
  Write("cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(Quota(), std::nullopt);
  Write("cpu,cpuacct/cpu.cfs_quota_us", "300000\n");
  EXPECT_EQ(Quota(), 3);
}

}  // namespace
}  // namespace ballast
