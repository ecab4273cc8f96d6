// What can be asked about two states, and how the answer may be computed.
//
// For a relation R on states, the deficit of mu against nu is
//
//   max over sets of states E of  mu(E) - nu(R(E)),
//
// the mass of mu that cannot flow to nu along R (Tracol, Desharnais and Zhioua,
// "Computing Distances between Probabilistic Automata", QAPL 2011).
#ifndef EPSIM_QUESTION_H_
#define EPSIM_QUESTION_H_

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "epsim/model.h"
#include "epsim/rational.h"

namespace epsim {

// Each is the largest R, on states with equal labels, with the stated property.
// For epsilon > 0 none is transitive: errors add up along a chain.
enum class Relation {
  kBisimulation,  // An epsilon-simulation that is symmetric.
  // When s R t, each s -a-> mu has one t -a-> nu with a deficit of at most
  // epsilon. The second state simulates the first.
  kSimulation,
  kTwoWay,  // Each simulates the other. Weaker than bisimulation.
  // As the first two, but nu may depend on the set E. Deciding these is
  // coNP-complete, and they have no distance here.
  kAprioriSimulation,
  kAprioriBisimulation,
};

enum class Side { kLeft, kRight };

// A state of the first or of the second model, by that model's own number.
struct State {
  Side side = Side::kLeft;
  StateId id = 0;

  friend auto operator<=>(const State&, const State&) = default;
};

inline State Left(StateId id) { return {Side::kLeft, id}; }
inline State Right(StateId id) { return {Side::kRight, id}; }

using StatePair = std::pair<State, State>;

// Makes later steps matter less. With tolerances e_1, ..., e_n, the relation R_0
// holds the pairs with equal labels, R_i keeps those of R_(i-1) that pass one
// step over R_(i-1) at e_i, and the answer is R_n. A function lambda gives the
// tolerances e_i = lambda^(n-i)(epsilon).
class Discount {
 public:
  enum class Kind { kNone, kLinear, kExponential, kList };

  Discount() = default;
  // lambda(x) = min(1, x + 1/steps). The depth n is `steps` unless given.
  static Discount Linear(std::uint64_t steps, std::optional<std::uint64_t> depth = {});
  // lambda(x) = 1 - factor * (1 - x), for a factor in (0, 1]. Only the
  // evaluation of a formula can do without a depth.
  static Discount Exponential(const Rational& factor, std::optional<std::uint64_t> depth = {});
  // Any e_1, ..., e_n in [0, 1]. They replace epsilon, which must then be 0.
  static Discount List(std::vector<Rational> tolerances);

  Kind kind() const { return kind_; }
  std::optional<std::uint64_t> depth() const { return depth_; }
  const Rational& rate() const { return rate_; }  // 1/steps, or the factor.
  const std::vector<Rational>& tolerances() const { return tolerances_; }

 private:
  Kind kind_ = Kind::kNone;
  std::optional<std::uint64_t> depth_;
  Rational rate_;
  std::vector<Rational> tolerances_;
};

struct Question {
  Relation relation = Relation::kBisimulation;
  // By default the two whole models, from their initial distributions. Calls
  // about many pairs ignore this.
  std::optional<StatePair> states = {};
  Discount discount = {};
  // An answer may be a mixture of a state's choices with one action. Not with an a-priori relation.
  bool combined = false;
};

// docs/algorithms.md says which to choose.
enum class Algorithm {
  kAuto,       // kLocal for one pair, kSweep for all.
  kLocal,      // Visits only the pairs that a proof needs. Not for all pairs.
  kSweep,      // Removes pairs in the order of their distance.
  kExact,      // The paper's Algorithm A.
  kSteps,      // The paper's Algorithm B: rounds up to a multiple of 1/steps.
  kBisection,  // Halves an interval until it is at most delta wide.
};

struct Method {
  Algorithm algorithm = Algorithm::kAuto;  // Must be kAuto under a discount.
  std::uint64_t steps = 100;
  // Also the precision of a discounted distance, except of Linear at its own depth.
  Rational delta = {1, 1'000'000};
};

// Turning one of these off changes the cost, and never an answer.
struct Tuning {
  bool quotient = true;      // Merge bisimilar states first.
  bool envelope = true;      // Rule out pairs by a partition, without flows.
  bool closed_forms = true;  // No networks for choices with few targets.
  bool flow_reuse = true;    // Keep the flows of wide choices while the relation changes.

  // For one pair.
  bool shortcut = true;         // Try namesakes on large models before the quotient.
  bool search = true;           // Visit only the pairs that a proof needs, before anything else.
  bool namesakes = true;        // Guess that states of one name, or number, belong together.
  bool shape = true;            // Guess by the graph without its probabilities.
  bool clusters = true;         // Has no effect.
  bool parallel_search = true;  // Has no effect.
  bool hand_over = true;        // Change to refinement where most pairs matter.
  bool transpose = true;        // Swap rows and columns where removals run across the rows.
  bool reach = true;            // Refine only the pairs that the asked ones can lead to.

  // For many pairs.
  bool kernels = true;         // Test 64 pairs at once, with vector instructions.
  bool sieve = true;           // Rule out pairs of a simulation by bit masks.
  bool block_relation = true;  // Rule out pairs of a simulation block by block.

  // Across edits.
  bool kept_refutation = true;   // Test the old reasons for a lower bound again.
  bool lasting_envelope = true;  // Keep a coarse envelope while edits only move mass.

  // For explanations and certificates.
  bool split_evidence = true;  // Give a reason for each split of an envelope, not for each pair.

  // For a distance that a limit may interrupt.
  bool scout = true;  // While the upper bound is 1, spend a little time on any better one.

  // After a refinement, explain a pair by few of the removals before it, not by all.
  bool pruned_evidence = true;

  bool restarts = true;  // After edits, start afresh once the kept work has cost as much as that.
  bool peeling = true;   // In the quotient, sign once each state that no cycle leads to.

  // For the Kantorovich distance.
  bool on_the_fly = true;  // Bound the distance on parts of the product, which may be enough.
  bool policies = true;    // On cycles, guess the bounds by policy iteration.

  // For combined transitions.
  bool lone_sets = true;  // Before a linear program, look for one set that beats every answer.
  bool kept_sets = true;  // Start it from the sets that decided the last one for these choices.

  // For the Kantorovich distance: solve a cycle in fractions, if sweeps are too slow or too coarse.
  bool exact_cycles = true;

  // For all distances of a bisimulation: remove (t, s) with (s, t), and test only one of them.
  bool mirror = true;
  // For one pair.
  bool attractors = true;    // For simulation, rule out pairs by their steps to each label.
  bool killer_moves = true;  // Follow first the choices that have refuted other pairs.
  bool rewinds = true;       // After a probe that failed, go back to the flows of the last witness.
  bool traps = true;         // Relate all states of a set that no choice leaves with much mass.

  // In the weak quotient: split off the states that lose their way to one exit of their class.
  bool pivots = true;

  // For the Kantorovich distance.
  bool state_values = true;  // Start each pair from values of its two states.
  bool focus = true;  // Expand the pairs where the chance of a visit times the gap is greatest.

  // After an edit that has lowered the distance, expect more, and spend nothing on its old reasons.
  bool repairs = true;
  // For models on demand: explore on while a cut is solved, in case the model ends soon. This goes
  // by the clock, so explanations and inexact bounds can differ between runs.
  bool look_ahead = true;
};

}  // namespace epsim

#endif  // EPSIM_QUESTION_H_
