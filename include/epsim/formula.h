// The modal logic that explains distances.
//
//   phi ::= true | false | "label" | !phi | phi & phi | phi '|' phi | (phi)
//         | <action>{phi: p, phi: p, ...} | <action>{w * phi + w * phi + ...: p}
//         | <rate lambda>{phi: p, ...} | let x = phi in phi | x
//
// With tolerance epsilon, a state satisfies <a>{phi_1: p_1, ...} when one of its
// a-choices gives each phi_i at least p_i - epsilon, and !phi when it does not
// satisfy phi with tolerance -epsilon. A formula distinguishes s from t at
// epsilon when s satisfies it exactly and t does not even with that tolerance.
// One exists just when the pair is unrelated; docs/logic.md has the details.
//
// <rate lambda> speaks of a state's delay, which gives each set of states its rate into that, over
// the greater of lambda and its exit rate.
//
// The weighted modality serves combined transitions. Its weights are positive and add up to at most
// 1, and one choice must give the weighted sum of the phi_i at least p - epsilon.
#ifndef EPSIM_FORMULA_H_
#define EPSIM_FORMULA_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/limits.h"
#include "epsim/model.h"
#include "epsim/observation.h"
#include "epsim/question.h"

namespace epsim {
namespace internal {
struct FormulaAccess;
struct FormulaGraph;
}  // namespace internal

// An immutable graph in which parts may be shared, of any depth. Copies are
// cheap, and any number of threads may read one at once.
class Formula {
 public:
  // One operator of a formula, with its operands.
  struct Node {
    enum class Kind {
      kAnd,  // Of nothing, it is true.
      kOr,   // Of nothing, it is false.
      kNot,
      kLabel,
      kStep,
      kWeightedStep,  // It has one threshold, for the weighted sum over its children.
    };

    Kind kind = Kind::kAnd;
    std::string name = {};                   // Of the label or the action.
    std::vector<std::size_t> children = {};  // Earlier nodes.
    std::vector<Rational> thresholds = {};   // Of a step: one for each child.
    std::vector<Rational> weights = {};      // Of a weighted step: one for each child.
    // Above 0 for a step by a delay. Its name is then that of its rewards, or empty.
    Rational rate = {};
  };

  Formula();  // true

  // Throws Error with the line and column. `name` stands for the text there.
  static Formula Parse(std::string_view text, std::string_view name = "formula");
  // Parses back to the same formula. Shared parts are written once, with `let`.
  std::string ToString() const;

  // The paper's phi_epsilon: it holds exactly where this holds with tolerance epsilon.
  Formula Shift(const Rational& epsilon) const;

  std::size_t size() const;   // Nodes, each shared part counted once.
  std::size_t depth() const;  // Of nested modalities.
  // The last one is the whole formula. An index from size() on throws Error.
  Node NodeAt(std::size_t index) const;

 private:
  friend struct internal::FormulaAccess;
  std::shared_ptr<const internal::FormulaGraph> graph_;
};

struct EvaluationOptions {
  Rational epsilon = {};  // May be negative.
  // Linear or exponential: a modality beneath j others gets lambda^j(epsilon).
  Discount discount = {};
  // Without a list of labels, a formula may name any, "init" and "deadlock" too.
  // A name that the model lacks gets only a warning here.
  Observation observation = {};
  // With hidden steps: the relation whose reduced model the formula speaks of.
  Relation relation = Relation::kBisimulation;
};

struct Evaluation {
  std::vector<bool> holds = {};  // By state.
  // At the model's root, a state without labels whose unnamed choices are the
  // initial distributions. Absent if there are none.
  std::optional<bool> holds_at_root = {};
  std::vector<std::string> warnings = {};  // Such as for a label that the model lacks.
  // In the initial state, if there is just one. With hidden steps that is the reduced model's,
  // which has one if the states of a single initial distribution share their labels.
  std::optional<bool> holds_at_start = {};
};

// Takes time O(size of the formula * size of the model). Throws Error at a limit.
Evaluation Evaluate(const Model& model, const Formula& formula,
                    const EvaluationOptions& options = {}, const Limits& limits = {});

}  // namespace epsim

#endif  // EPSIM_FORMULA_H_
