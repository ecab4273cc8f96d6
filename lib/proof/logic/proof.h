// A distinguishing formula, together with the states that show it to be one.
#ifndef EPSIM_PROOF_LOGIC_PROOF_H_
#define EPSIM_PROOF_LOGIC_PROOF_H_

#include <vector>

#include "proof/logic/formula_graph.h"

namespace epsim::internal {

// In a proof, kNot stands for the dual: the negation of its child shifted by the
// tolerance. A state satisfies the dual exactly when it fails the child with
// tolerance, and fails it with tolerance when it satisfies the child exactly.
struct ProofNode {
  FormulaNode formula;
  Rational tolerance = {};          // Of a step. All are the same, except under a discount.
  std::vector<StateId> holds = {};  // These satisfy it exactly. Ascending.
  std::vector<StateId> fails = {};  // These fail it even with the tolerance. Ascending.
  // Only in a certificate, in place of `formula`: it is true of one block that the splits leave.
  bool is_block = false;
};

// Children come before their parents, and the last node is the conclusion.
using Proof = std::vector<ProofNode>;

// The conclusion as an ordinary formula.
Formula FormulaOf(Proof proof);

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_LOGIC_PROOF_H_
