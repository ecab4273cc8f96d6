// The tolerances e_1, ..., e_n of a discounted relation, computed on demand:
// n may be far too large for a list.
#ifndef EPSIM_CORE_PROBLEM_LEVELS_H_
#define EPSIM_CORE_PROBLEM_LEVELS_H_

#include <cstdint>

#include "core/problem/problem.h"
#include "epsim/question.h"

namespace epsim::internal {

// lambda applied `times` times to x, for a linear or exponential discount.
Rational Relax(const Discount& discount, const Rational& x, std::uint64_t times);

class Levels {
 public:
  // The discount has a depth. It must outlive this.
  Levels(const Problem& problem, const Discount& discount, Rational epsilon)
      : masses_(problem.masses),
        discount_(discount),
        epsilon_(std::move(epsilon)),
        fineness_(FinenessInBits(problem.graph, problem.masses)) {}

  std::uint64_t depth() const { return *discount_.depth(); }

  // Levels count from 1.
  Rational Exact(std::uint64_t level) const;
  // It admits the same deficits, but can be a far shorter number.
  Tolerance At(std::uint64_t level) const;

  // The first level from `level` on that does not admit `deficit`, or one beyond the depth.
  std::uint64_t FirstRejecting(std::uint64_t level, const Rational& deficit) const;

 private:
  const MassTable& masses_;
  const Discount& discount_;
  Rational epsilon_;
  std::size_t fineness_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_LEVELS_H_
