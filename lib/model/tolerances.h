// The tolerances e_1, ..., e_n of a discounted relation, computed on demand:
// n may be far too large for a list.
#ifndef EPSIM_MODEL_TOLERANCES_H_
#define EPSIM_MODEL_TOLERANCES_H_

#include <cstdint>

#include "epsim/question.h"
#include "number/mass.h"

namespace epsim::internal {

// lambda applied `times` times to x, for a linear or exponential discount.
Rational Relax(const Discount& discount, const Rational& x, std::uint64_t times);

class Tolerances {
 public:
  // The discount has a depth. It and `masses` must outlive this.
  Tolerances(const Discount& discount, Rational epsilon, const MassTable& masses)
      : discount_(discount), epsilon_(std::move(epsilon)), masses_(masses) {}

  std::uint64_t depth() const { return *discount_.depth(); }

  // Levels count from 1.
  Rational Exact(std::uint64_t level) const;
  Integer InUnits(std::uint64_t level) const;

  // The first level from `level` on whose tolerance is below `key`, or one
  // beyond the depth.
  std::uint64_t FirstBelow(std::uint64_t level, const Integer& key) const;

 private:
  const Discount& discount_;
  Rational epsilon_;
  const MassTable& masses_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_TOLERANCES_H_
