// What this process may use of the machine. In a container that can be far less than all of it.
#ifndef EPSIM_BASE_MACHINE_H_
#define EPSIM_BASE_MACHINE_H_

#include <cstddef>
#include <cstdint>
#include <string>

namespace epsim::internal {

struct Quota {
  std::size_t cores = SIZE_MAX;
  std::size_t bytes = SIZE_MAX;
};

// The least that the process's control groups, of either version, and their ancestors allow.
// `root` comes before /proc and /sys.
Quota QuotaOfControlGroups(const std::string& root);

std::size_t UsableMemory();

}  // namespace epsim::internal

#endif  // EPSIM_BASE_MACHINE_H_
