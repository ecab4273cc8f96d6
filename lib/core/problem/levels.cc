#include "core/problem/levels.h"

#include <algorithm>
#include <cmath>

#include "base/out_of_memory.h"

namespace epsim {
namespace {

constexpr std::uint64_t kGreatestDepth = std::uint64_t{1} << 62U;
constexpr double kMostPowerBits = 1 << 20;

void RequireDepth(std::uint64_t depth, std::uint64_t least, std::string_view what) {
  if (depth < least || depth > kGreatestDepth) {
    throw Error(ErrorKind::kInvalidArgument,
                internal::Cat("a discount's ", what, " must be from ", least, " to 2^62"));
  }
}

}  // namespace

Discount Discount::Linear(std::uint64_t steps, std::optional<std::uint64_t> depth) {
  return internal::Guarded([&] {
    RequireDepth(steps, 1, "number of steps");
    RequireDepth(depth.value_or(steps), 0, "depth");
    Discount discount;
    discount.kind_ = Kind::kLinear;
    discount.depth_ = depth.value_or(steps);
    discount.rate_ = Rational(1, static_cast<std::int64_t>(steps));
    return discount;
  });
}

Discount Discount::Exponential(const Rational& factor, std::optional<std::uint64_t> depth) {
  return internal::Guarded([&] {
    if (factor <= 0 || factor > 1) {
      throw Error(ErrorKind::kInvalidArgument, "a discount's factor must be above 0 and at most 1");
    }
    RequireDepth(depth.value_or(0), 0, "depth");
    Discount discount;
    discount.kind_ = Kind::kExponential;
    discount.depth_ = depth;
    discount.rate_ = factor;
    return discount;
  });
}

Discount Discount::List(std::vector<Rational> tolerances) {
  return internal::Guarded([&]() -> Discount {
    if (std::ranges::any_of(tolerances, [](const Rational& e) { return e < 0 || e > 1; })) {
      throw Error(ErrorKind::kInvalidArgument, "every tolerance of a discount must be from 0 to 1");
    }
    Discount discount;
    discount.kind_ = Kind::kList;
    discount.depth_ = tolerances.size();
    discount.tolerances_ = std::move(tolerances);
    return discount;
  });
}

namespace internal {

Rational Relax(const Discount& discount, const Rational& x, std::uint64_t times) {
  if (discount.kind() == Discount::Kind::kLinear) {
    return std::min<Rational>(1, x + discount.rate() * static_cast<std::int64_t>(times));
  }
  const std::size_t bits = Denominator(discount.rate()).BitLength() - 1;
  if (static_cast<double>(times) * static_cast<double>(bits) > kMostPowerBits) {
    throw Error(ErrorKind::kTooLarge,
                Cat("the exact tolerance ", times, " steps deep has more than a million bits; ",
                    "choose a smaller depth or a simpler factor"));
  }
  return 1 - Power(discount.rate(), times) * (1 - x);
}

Rational Levels::Exact(std::uint64_t level) const {
  return discount_.kind() == Discount::Kind::kList ? discount_.tolerances()[level - 1]
                                                   : Relax(discount_, epsilon_, depth() - level);
}

Tolerance Levels::At(std::uint64_t level) const {
  if (discount_.kind() == Discount::Kind::kExponential) {
    if (epsilon_ == 1) return Tolerance::AtMost(1, masses_);
    // Far from the last level, the factor's power is less than any gap between deficits.
    // The margin of a factor of 2 dwarfs the error of the doubles.
    const double halvings = -std::log1p(-(1 - discount_.rate()).ToDouble()) / std::log(2.0);
    if (level < depth() && std::min(halvings, 50.0) * static_cast<double>(depth() - level) >
                               2.0 * static_cast<double>(fineness_)) {
      return Tolerance::Below(1, masses_);
    }
  }
  return Tolerance::AtMost(Exact(level), masses_);
}

std::uint64_t Levels::FirstRejecting(std::uint64_t level, const Rational& deficit) const {
  if (discount_.kind() == Discount::Kind::kList) {
    while (level <= depth() && At(level).Admits(deficit)) ++level;
    return level;
  }
  // The other tolerances never rise from one level to the next.
  for (std::uint64_t end = depth() + 1; level < end;) {
    const std::uint64_t middle = level + (end - level) / 2;
    if (!At(middle).Admits(deficit)) {
      end = middle;
    } else {
      level = middle + 1;
    }
  }
  return level;
}

}  // namespace internal
}  // namespace epsim
