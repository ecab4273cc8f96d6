// One step of the definition, for one pair, over given distances of the others.
//
// All is in whole numbers, and rounded in one direction. Where the masses are rounded too and an
// upper bound hangs on that, the plan is found again in fractions.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_STEP_H_
#define EPSIM_ANALYSIS_KANTOROVICH_STEP_H_

#include <span>
#include <vector>

#include "analysis/kantorovich/exact_plan.h"
#include "analysis/kantorovich/product.h"

namespace epsim::internal::kantorovich {

enum class Rounding { kDown, kUp };

// A pair's step with its challenge, answer and plan held fixed: a linear function of the distances.
struct LinearStep {
  struct Term {
    PairId pair;
    double weight;
  };

  std::vector<Term> terms;
  double constant = 0;
  double loss = 0;  // What the weights lack of 1.
};

// One serves one thread. Aligned, so that no two share a cache line.
class alignas(64) Step {
 public:
  Step(const Metric& metric, const Product& product, Context& context);

  Pulse& pulse() { return pulse_; }
  void Report(Statistics& total);  // Hands over the counters.

  // The entries that the pair needs to keep its plans; 0 if they are not worth it.
  std::size_t BasisSize(PairId id) const;
  // Null, or that many entries which hold until the next call.
  std::uint32_t* NewBases(PairId id);

  // The greater of `floor` and the value of the step. The pair must be expanded, and have answers
  // for all its actions. `bases` is null, or has BasisSize entries that start as kNoBasis.
  Cost Evaluate(PairId id, std::span<const Cost> values, Rounding rounding, Cost floor,
                std::uint32_t* bases);
  // The same, rounded down and without a floor. linear() is then the step that has this value.
  Cost Linearize(PairId id, std::span<const Cost> values, std::uint32_t* bases);
  const LinearStep& linear() const { return linear_; }
  // Tightens both bounds of the pair by one step.
  void Settle(PairId id, std::span<Cost> lower, std::span<Cost> upper);
  // Adds to `terms` where a run goes next, if the challenger picks among the choices that could
  // raise the pair's lower bound, and the answer and the plan are the best by `hopes`.
  void Follow(PairId id, std::span<const Cost> hopes, std::vector<LinearStep::Term>& terms);

 private:
  // A choice of each state, with their cells and the room for their plan.
  struct Match {
    ChoiceId first = kNone;
    ChoiceId second = kNone;
    const PairId* cells = nullptr;
    std::uint32_t* basis = nullptr;
    const Metric::Row* from = nullptr;  // Their rows, of which one may be `thinned_`.
    const Metric::Row* to = nullptr;
  };
  struct Shipment {
    Cost cost = -1;    // Of what the plan ships; negative until it is known.
    Cost dearest = 0;  // Among its arcs that carry more than a rounding error.
  };
  // The choices of both states with one action.
  struct Block {
    IdRange mine;
    IdRange theirs;
    const PairId* cells;
    std::uint32_t* bases;
    std::size_t their_entries;
  };

  Match MatchOf(const Block& block, std::size_t i, std::size_t j);
  Match WithRows(Match match);
  void Thin(Match& match);
  Transport<Mass>::Side SideOf(const Metric::Row& row) const;
  template <class Visit>
  void Solve(const Match& match, const Visit& ship);
  Shipment Ship(const Match& match);
  Cost Value(const Match& match, const Shipment& shipment, bool by_second);
  Cost RewardGap(const Metric::Row& asking, const Metric::Row& answering) const;
  void Note(Cost value, const Match& match, bool by_second);
  void Challenge(const Block& block, std::size_t index, bool by_second);
  void Play(const Block& block);
  template <class Visit>
  void ForEachBlock(PairId id, std::uint32_t* bases, Visit visit);

  const Metric& metric_;
  const Product& product_;
  Pulse pulse_;
  Statistics counters_;
  Transport<Mass> transport_;
  ExactPlanner exact_;
  double gamma_;
  bool has_discount_;
  std::vector<std::uint32_t> new_bases_;
  LinearStep linear_;
  Metric::Row thinned_ = {};  // Of the last match that had a slower delay.
  std::vector<Mass> thinned_amounts_;

  // Of the current pair.
  const Cost* values_ = nullptr;
  bool rounds_up_ = false;
  bool is_discounted_ = false;
  Cost floor_ = 0;
  Cost worst_ = 0;
  Match worst_match_;
  bool worst_by_second_ = false;
  std::vector<Cost> promises_;
  std::vector<Shipment> shipments_;  // Of the current block.
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_STEP_H_
