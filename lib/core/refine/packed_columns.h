// The choices of the columns, laid out for the kernels.
#ifndef EPSIM_CORE_REFINE_PACKED_COLUMNS_H_
#define EPSIM_CORE_REFINE_PACKED_COLUMNS_H_

#include <cstdint>
#include <span>
#include <vector>

#include "core/problem/problem.h"
#include "core/refine/bit_rows.h"
#include "core/refine/kernel.h"

namespace epsim::internal {

// The kernels that this machine can run, the fastest last.
std::vector<const Kernel*> UsableKernels();

// Masses in 30 bits. Rounding down keeps the sum of two choices within an int32_t.
class CoarseScale {
 public:
  explicit CoarseScale(const MassTable& masses)
      : is_exact_(masses.all_whole() && masses.one() / masses.grain() < kCoarseOne),
        step_(is_exact_ ? masses.grain() : masses.one() / (kCoarseOne - 1) + 1) {}

  bool is_exact() const { return is_exact_; }
  // Of a deficit that a kernel gives.
  CoarseMass error() const { return is_exact_ ? 0 : 2 * kWidestInKernel; }

  CoarseMass Floor(Mass mass) const {
    return static_cast<CoarseMass>(std::min<Mass>(mass / step_, kCoarseOne + kCoarseOne / 4));
  }
  CoarseMass Ceiling(Mass mass) const { return Floor(mass + step_ - 1); }
  Mass ToMass(CoarseMass coarse) const { return coarse * step_; }

 private:
  bool is_exact_;
  Mass step_;
};

class PackedColumns {
 public:
  struct Word {
    std::uint64_t lanes = 0;        // The columns that a kernel can test.
    std::uint64_t plain_lanes = 0;  // Those of them with at most one choice for each action.
    std::vector<KernelLayer> layers;
    std::vector<std::int32_t> data;
    std::vector<std::uint32_t> target_words;
  };

  // It leaves out what the memory budget cannot spare.
  PackedColumns(const BitRows& rows, const Problem& problem, CoarseScale scale);

  static bool Fits(const Graph& graph, StateId state);

  const Word& operator[](std::size_t column_word) const { return words_[column_word]; }
  CoarseMass mass(ValueId id) const { return masses_[id]; }

 private:
  Word Pack(const Graph& graph, IdRange columns) const;

  Reservation memory_;
  std::vector<CoarseMass> masses_;  // By value.
  std::vector<Word> words_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_PACKED_COLUMNS_H_
