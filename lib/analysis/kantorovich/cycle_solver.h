// Tightens the bounds of one component with a cycle, given those of all that it leads to.
//
// Sweeps that round down to a multiple of a quantum raise the lower bounds, until none changes.
// Sweeps that round up go on from there; once they raise nothing, they have found upper bounds.
// Both end, within about a quantum for each step that a run stays in the component.
//
// That can take as many sweeps as steps, so policy iteration guesses where they will end. Any guess
// may start the sweeps for an upper bound. A lower one must have every value that it raises rise
// further in one step: the largest excess over the distances could not do that.
//
// If neither ends soon, solving the component in fractions gets a share of the work too.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_CYCLE_SOLVER_H_
#define EPSIM_ANALYSIS_KANTOROVICH_CYCLE_SOLVER_H_

#include <deque>
#include <optional>
#include <vector>

#include "analysis/kantorovich/policy.h"

namespace epsim::internal::kantorovich {

// From this size on, threads share a sweep in batches.
inline constexpr std::size_t kLeastPairsOfSharedCycle = 1 << 14;

class CycleSolver {
 public:
  // It takes a step for each thread of the context. `quantum` is a power of two.
  CycleSolver(const Metric& metric, Product& product, const Cycle& cycle, Cost quantum,
              std::span<Step* const> steps, Context& context);

  // If the context stops it, the bounds are as good as before.
  void Run();

 private:
  // How a guess has gone since it last started afresh.
  struct Guess {
    std::vector<Cost> values;  // By member.
    std::size_t rounds = 0;
    std::size_t most_rounds = 0;
    std::size_t rounds_near_end = 0;
    Cost residual = INT64_MAX;
  };

  std::vector<Cost>& table() {
    return rounding_ == Rounding::kUp ? product_.upper() : product_.lower();
  }
  std::vector<Cost> Read();
  void Write(std::span<const Cost> values);
  std::uint32_t* BasesOf(std::size_t member);

  template <class NewValue>
  Cost Sweep(NewValue new_value);
  bool Raise();
  bool Converge();
  bool TryFractions(std::size_t sweeps);
  bool Improve(Guess& guess, std::span<const Cost> sound);
  bool ConfirmLower(std::span<const Cost> sound);
  bool TryGuess(Guess& guess);
  Cost MarginForUpper() const;

  const Metric& metric_;
  Product& product_;
  const Cycle& cycle_;
  Cost quantum_;
  std::span<Step* const> steps_;
  Context& context_;
  Reservation memory_;
  Rounding rounding_ = Rounding::kDown;
  std::vector<Cost> upper_;  // By member: the sound ones, while the table's rise towards better.
  std::vector<std::size_t> first_basis_;  // By member, and one more; empty if none are kept.
  std::vector<std::uint32_t> bases_;
  std::optional<Policy> policy_;
  std::size_t work_of_sweep_ = 0;
  std::size_t work_of_guesses_ = 0;
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_CYCLE_SOLVER_H_
