#include "base/machine.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <thread>

#include "base/out_of_memory.h"
#include "epsim/limits.h"

namespace epsim {
namespace internal {
namespace {

// The numbers that a file starts with, or 0. No limit is spelt "max" or -1.
std::pair<std::int64_t, std::int64_t> NumbersIn(const std::string& path) {
  std::pair<std::int64_t, std::int64_t> numbers;
  std::ifstream(path) >> numbers.first >> numbers.second;
  return numbers;
}

void LimitByGroup(const std::string& folder, Quota& quota) {
  for (const char* const name : {"/memory.max", "/memory.limit_in_bytes"}) {
    if (const std::int64_t bytes = NumbersIn(folder + name).first; bytes > 0)
      quota.bytes = std::min(quota.bytes, static_cast<std::size_t>(bytes));
  }
  for (const auto& [time, period] : {NumbersIn(folder + "/cpu.max"),
                                     {NumbersIn(folder + "/cpu.cfs_quota_us").first,
                                      NumbersIn(folder + "/cpu.cfs_period_us").first}}) {
    if (time > 0 && period > 0)
      quota.cores = std::min(quota.cores, static_cast<std::size_t>((time - 1) / period + 1));
  }
}

// Read once, as that takes longer than many a call.
const Quota& OwnQuota() {
  static const Quota kQuota = QuotaOfControlGroups("");
  return kQuota;
}

}  // namespace

Quota QuotaOfControlGroups(const std::string& root) {
  Quota quota;
  std::ifstream groups(root + "/proc/self/cgroup");
  std::string id;
  std::string controllers;
  std::string path;
  while (std::getline(std::getline(std::getline(groups, id, ':'), controllers, ':'), path)) {
    std::string mount = root;
    mount.append("/sys/fs/cgroup/").append(controllers);
    // A container has its own group mounted at the top, whatever the path says.
    for (; path.starts_with('/'); path.resize(path.rfind('/'))) LimitByGroup(mount + path, quota);
    LimitByGroup(mount, quota);
  }
  return quota;
}

std::size_t UsableMemory() {
  const auto pages = sysconf(_SC_PHYS_PAGES);
  const auto page_size = sysconf(_SC_PAGESIZE);
  if (pages <= 0 || page_size <= 0) return OwnQuota().bytes;
  return std::min(OwnQuota().bytes,
                  static_cast<std::size_t>(pages) * static_cast<std::size_t>(page_size));
}

}  // namespace internal

std::size_t UsableCores() {
  std::size_t cores = std::thread::hardware_concurrency();
#ifdef __linux__
  if (cpu_set_t mask; sched_getaffinity(0, sizeof(mask), &mask) == 0)
    cores = static_cast<std::size_t>(CPU_COUNT(&mask));
#endif
  return std::clamp<std::size_t>(cores, 1, internal::Guarded(internal::OwnQuota).cores);
}

}  // namespace epsim
