// The one-step test of a pair over a relation.
//
// The key of (s, t) is the least epsilon at which it passes: the worst deficit
// among the choices of s, each with its best answer from t, and for a symmetric
// test the other way round as well. A missing action makes it more than 1.
#ifndef EPSIM_REFINE_STEP_TEST_H_
#define EPSIM_REFINE_STEP_TEST_H_

#include <cstdint>
#include <memory>
#include <span>

#include "flow/apriori.h"
#include "refine/pair_index.h"

namespace epsim::internal {

// Keys as small numbers, so that only the tests depend on the width of masses.
using KeyId = std::uint32_t;
inline constexpr KeyId kAtFloor = 0;
inline constexpr KeyId kAboveCutoff = kNone;

class StepTest {
 public:
  static std::unique_ptr<StepTest> Create(const Problem& problem, TestKind kind);
  virtual ~StepTest() = default;

  // The exact key over any relation. Reuses no network, as there is no telling
  // how `related` has changed.
  virtual Integer Key(Pair pair, Related related) = 0;

  // Prepares for Test. Keys need to be exact only above `floor` and up to
  // `cutoff`; an a-priori test needs the two to be equal. `version` is positive,
  // and the relation of any later version that was used lies within this one. If `is_final`, a pair
  // that fails will not come back.
  virtual void Prepare(const Integer& floor, const Integer& cutoff, std::uint64_t version,
                       bool is_final) = 0;

  // Gives the keys of `pairs`. Different workers, numbered below the context's
  // threads, may test different pairs at the same time.
  virtual void Test(std::size_t worker, std::span<const Pair> pairs, PairSet relation,
                    std::span<KeyId> keys) = 0;
  virtual const Integer& key(KeyId id) const = 0;

  // The relation may only shrink, except by Undo to a mark. Marks nest.
  virtual void SetMark() = 0;
  virtual void Undo() = 0;
  virtual void Commit() = 0;

  // Frees the networks of a pair that has been removed.
  virtual bool HasNetworks() const = 0;
  virtual void Release(Pair pair) = 0;

  // Moves the workers' counters into the context.
  virtual void Report() = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_STEP_TEST_H_
