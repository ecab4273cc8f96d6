#include "base/machine.h"

#include <gtest/gtest.h>
#include <sched.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <thread>

#include "epsim/limits.h"

namespace epsim::test {
namespace {

std::pair<std::size_t, std::size_t> QuotaUnder(const std::map<std::string, std::string>& files) {
  const std::string root = testing::TempDir() + "epsim-quota-" + std::to_string(getpid());
  for (const auto& [path, text] : files) {
    std::filesystem::create_directories(std::filesystem::path(root + path).parent_path());
    std::ofstream(root + path) << text;
  }
  const internal::Quota quota = internal::QuotaOfControlGroups(root);
  std::filesystem::remove_all(root);
  return {quota.cores, quota.bytes};
}

TEST(MachineTest, TheLeastQuotaOfAGroupAndItsAncestorsCounts) {
  using Pair = std::pair<std::size_t, std::size_t>;
  EXPECT_EQ(QuotaUnder({}), Pair(SIZE_MAX, SIZE_MAX));
  EXPECT_EQ(QuotaUnder({{"/proc/self/cgroup", "0::/jobs/one\n"},
                        {"/sys/fs/cgroup/jobs/one/cpu.max", "250000 100000\n"},
                        {"/sys/fs/cgroup/jobs/one/memory.max", "max\n"},
                        {"/sys/fs/cgroup/jobs/cpu.max", "max 100000\n"},
                        {"/sys/fs/cgroup/jobs/memory.max", "5000\n"},
                        {"/sys/fs/cgroup/memory.max", "9000\n"}}),
            Pair(3, 5000));
  EXPECT_EQ(QuotaUnder({{"/proc/self/cgroup", "5:memory:/docker/1f\n3:cpu,cpuacct:/docker/1f\n"},
                        {"/sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"},
                        {"/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "50000\n"},
                        {"/sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "100000\n"}}),
            Pair(1, 7000));
}

TEST(MachineTest, CoresFollowTheAffinityMask) {
  std::thread([] {
    cpu_set_t mask;
    CPU_ZERO(&mask);
    CPU_SET(sched_getcpu(), &mask);
    ASSERT_EQ(sched_setaffinity(0, sizeof(mask), &mask), 0);
    EXPECT_EQ(UsableCores(), 1);
  }).join();
}

}  // namespace
}  // namespace epsim::test
