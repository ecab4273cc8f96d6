// What a solver keeps for models on demand: the cut of the last question, and plain solvers of its
// own kind that bound the answer from both sides.
#ifndef EPSIM_SOLVER_CUT_FRONT_H_
#define EPSIM_SOLVER_CUT_FRONT_H_

#include "epsim/solver.h"
#include "solver/call_guard.h"
#include "solver/cut_sequence.h"

namespace epsim::internal {

// With this, all cuts before the last cost a third of it.
inline constexpr std::size_t kGrowthOfCuts = 4;

// Turns off all that leans on labels being equal or different, which a wildcard's are not.
inline Tuning FitForWildcards(Tuning tuning) {
  tuning.envelope = tuning.lasting_envelope = tuning.attractors = tuning.traps = false;
  tuning.shortcut = tuning.split_evidence = tuning.state_values = tuning.scout = false;
  return tuning;
}

template <class Inner>
class CutFront {
 public:
  using Make = std::function<std::unique_ptr<Inner>(const std::vector<Model>&, const Tuning&)>;

  CutFront(const EditLog& log, const CutPlan& plan, const Tuning& tuning, Make make,
           Context& context)
      : cuts_(log, plan, context), tuning_(tuning), make_(std::move(make)), context_(context) {}

  const CutPlan& plan() const { return cuts_.plan(); }
  bool is_exact() const { return cuts_.is_exact(); }
  std::size_t size() const { return cuts_.size(); }
  bool TryToFinish() { return cuts_.TryToFinish(); }
  std::size_t layers() const { return cuts_.layers(); }
  const ModelCut& cut() { return cuts_.cut(); }

  // For upper bounds and for lower ones. They are one if the cut is exact.
  Inner& Cautious() {
    if (!cautious_) cautious_ = make_(cut().models(), tuning_);
    return *cautious_;
  }
  Inner& Hopeful() {
    if (is_exact()) return Cautious();
    if (!hopeful_) hopeful_ = make_(cut().HopefulModels(), FitForWildcards(tuning_));
    return *hopeful_;
  }

  // Calls round() on ever larger cuts, until it returns true or the cut was exact.
  template <class Round>
  void Deepen(Round round) {
    for (cuts_.Start(); !EndsWith(round) && !is_exact();) {
      cuts_.Grow(growth);
      cautious_.reset();
      hopeful_.reset();
    }
  }

  // Takes in what an inner solver has found, and throws its interruption.
  enum class Ends { kLower, kUpper, kBoth };
  void Narrow(std::span<const Bounds> found, Ends ends) {
    for (const std::size_t i : Ids(found.size())) {
      if (ends != Ends::kUpper) known[i].lower = std::max(known[i].lower, found[i].lower);
      if (ends != Ends::kLower) known[i].upper = std::min(known[i].upper, found[i].upper);
    }
    for (const Bounds& bounds : found) {
      if (bounds.interruption) throw Error(*bounds.interruption);
    }
  }
  // As Deepen, but it leaves `known` in `answer`, even if it throws Error.
  template <class Round>
  void DeepenInto(std::vector<Bounds>& answer, Round round) {
    const auto take = [&] { std::ranges::copy(known, answer.begin()); };
    try {
      Deepen(round);
    } catch (const Error&) {
      take();
      throw;
    }
    take();
  }

  std::vector<Bounds> known;  // By asked pair: the best of all cuts so far.
  std::size_t growth = kGrowthOfCuts;

 private:
  template <class Round>
  bool EndsWith(Round round) {
    cut();
    if (!tuning_.look_ahead || !cuts_.IsWorthLookingAhead()) return round();
    context_.SetSideWork([&, last = context_.elapsed()]() mutable {
      cuts_.LookAhead(context_.elapsed() - last);
      last = context_.elapsed();
    });
    const absl::Cleanup end = [&] { context_.SetSideWork(nullptr); };
    try {
      return round();
    } catch (const WholeIsKnown&) {
      return false;
    }
  }

  CutSequence cuts_;
  Tuning tuning_;
  Make make_;
  Context& context_;
  std::unique_ptr<Inner> cautious_;
  std::unique_ptr<Inner> hopeful_;
};

// An inner solver's warnings, as the outer one gives them.
inline std::vector<std::string> WarningsOfCut(std::vector<std::string> warnings) {
  for (std::string& warning : warnings) warning.insert(0, "in the states explored so far, ");
  return warnings;
}

}  // namespace epsim::internal

#endif  // EPSIM_SOLVER_CUT_FRONT_H_
