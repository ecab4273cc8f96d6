// A filter in front of the step rule: the deficits of one state against 64 others at once.
//
// It works on masses of 30 bits, and tries every cut. So it serves choices of few targets, and
// leaves to the step rule whatever comes too close to the tolerance.
//
// The kernels are compiled for instructions that the machine may lack. So that no such code leaks
// into other functions, they see only plain data.
#ifndef EPSIM_CORE_REFINE_KERNEL_H_
#define EPSIM_CORE_REFINE_KERNEL_H_

#include <cstddef>
#include <cstdint>

namespace epsim::internal {

// NOLINTBEGIN(*-c-arrays)

using CoarseMass = std::int32_t;
inline constexpr CoarseMass kCoarseOne = 1 << 30;
inline constexpr CoarseMass kCoarseNever = kCoarseOne / 2 * 3;
inline constexpr std::uint32_t kWidestInKernel = 6;
inline constexpr std::uint32_t kMostChoicesInKernel = 32;
// A kernel may read this far around the bytes of a choice's arcs.
inline constexpr std::int32_t kBytesBeforeArcs = 2;
inline constexpr std::int32_t kBytesAfterArcs = 16;

// A choice of the one state.
struct KernelChoice {
  std::uint32_t action;
  std::uint32_t width;
  CoarseMass total;
  CoarseMass mass_of_set[2][8];  // For its first three targets, and for the others.
  const std::uint8_t* arcs;      // By column: the set of its targets that are related to it.
};

// For each of 64 columns at most one choice, all with one action.
struct KernelLayer {
  std::uint32_t action;
  std::uint32_t width;
  std::uint64_t lanes;  // Those that have one.
  // Rows of 64: the totals, with -1 for no choice; then for each target its columns and its masses.
  const std::int32_t* data;
};

struct KernelTask {
  const KernelChoice* choices;  // Both are sorted by action.
  std::size_t choice_count;
  const KernelLayer* layers;
  std::size_t layer_count;
  bool symmetric;
  std::uint64_t lanes;
  CoarseMass pass_limit;
  CoarseMass fail_limit;
};

struct KernelResult {
  std::uint64_t above_pass_limit;
  std::uint64_t above_fail_limit;
  CoarseMass largest;  // Of the deficits up to the pass limit; -1 if there is none.
};

struct Kernel {
  const char* name;
  // Writes 64 bytes. Bit i of byte k is bit k of words[i].
  void (*spread)(const std::uint64_t* words, std::uint32_t count, std::uint8_t* bytes);
  KernelResult (*test)(const KernelTask& task);
};

// NOLINTEND(*-c-arrays)

// Each is null if it was not compiled, and may be called only if the machine has its instructions.
const Kernel* PortableKernel();
const Kernel* Avx2Kernel();
const Kernel* Avx512Kernel();

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_KERNEL_H_
