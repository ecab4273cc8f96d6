#include "base/graph/elimination.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>
#include <queue>
#include <span>

#include "base/ids.h"
#include "base/number/fraction.h"

namespace epsim::internal {
namespace {

template <class Number>
class Eliminator {
 public:
  Eliminator(std::vector<Equation<Number>> equations, std::int64_t& budget, Context& context)
      : budget_(budget),
        context_(context),
        memory_(context),
        rows_(std::move(equations)),
        sources_(rows_.size()),
        source_count_(rows_.size()),
        place_(rows_.size(), kNone),
        is_gone_(rows_.size()) {
    for (const std::uint32_t row : Ids(rows_.size()))
      AddTerms(row, std::exchange(rows_[row].terms, {}), 1);
  }

  std::optional<Solution<Number>> Run() {
    // The row that can add the fewest terms goes first. A cost is renewed when it comes up.
    using Candidate = std::pair<std::size_t, std::uint32_t>;
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
    for (const std::uint32_t row : Ids(rows_.size())) queue.emplace(CostOf(row), row);
    std::vector<std::uint32_t> order;
    while (!queue.empty()) {
      const auto [cost, row] = queue.top();
      queue.pop();
      if (CostOf(row) > cost) {
        queue.emplace(CostOf(row), row);
        continue;
      }
      if (!Eliminate(row)) return std::nullopt;
      order.push_back(row);
      const std::size_t bytes = term_count_ * kBytesPerTerm;
      if (budget_ < 0 || !context_.CanSpare(bytes - memory_.bytes())) return std::nullopt;
      memory_.Resize(bytes);
    }
    std::vector<Number> values(rows_.size());
    for (; !order.empty(); order.pop_back()) {
      const Equation<Number>& row = rows_[order.back()];
      Number value = row.gain;
      for (const auto& [target, probability] : row.terms)
        value = value + probability * values[target];
      Charge(row.terms.size(), value);
      if (kIsExact && budget_ < 0) return std::nullopt;
      values[order.back()] = std::move(value);
    }
    return Solution<Number>{std::move(values), Error()};
  }

 private:
  using Term = typename Equation<Number>::Term;

  static constexpr bool kIsExact = std::is_same_v<Number, Rational>;
  static constexpr std::size_t kBytesPerTerm = 2 * (sizeof(Term) + sizeof(std::uint32_t));

  std::size_t CostOf(std::uint32_t row) const {
    return source_count_[row] * rows_[row].terms.size();
  }

  // A value is the ratio of two sums of products, each with one factor from every row (the
  // matrix-tree theorem). So r roundings in each number of a row move it by at most 2r, and no
  // operation that is counted causes as many as eight.
  double Error() const {
    if constexpr (kIsExact) {
      return 0;
    } else {
      const Number error =
          16 * static_cast<Number>(operations_) * std::numeric_limits<Number>::epsilon();
      // Errors add up only while they are small.
      const bool is_known = !may_have_underflowed_ && error < 1e-4;
      return is_known ? static_cast<double>(error) : std::numeric_limits<double>::infinity();
    }
  }

  void Charge(std::size_t operations, const Number& typical) {
    operations_ += operations;
    if constexpr (kIsExact) operations *= static_cast<std::size_t>(WorkWith(typical));
    budget_ -= static_cast<std::int64_t>(operations);
    context_.Poll(operations);
  }

  void NoteFactor(const Number& factor) {
    if constexpr (!kIsExact) {
      may_have_underflowed_ |=
          factor != 0 && factor < 2 * std::sqrt(std::numeric_limits<Number>::min());
    }
  }

  // Loops are left out: they are on both sides of the equation.
  void AddTerms(std::uint32_t row, std::span<const Term> added, const Number& factor) {
    std::vector<Term>& terms = rows_[row].terms;
    for (const std::uint32_t i : Ids(terms.size())) place_[terms[i].target] = i;
    for (const auto& [target, probability] : added) {
      if (target == row) continue;
      if (place_[target] == kNone) {
        place_[target] = static_cast<std::uint32_t>(terms.size());
        terms.push_back({target, 0});
        sources_[target].push_back(row);
        ++source_count_[target];
        ++term_count_;
      }
      Number& sum = terms[place_[target]].probability;
      sum = sum + factor * probability;
    }
    for (const Term& term : terms) place_[term.target] = kNone;
    Charge(terms.size() + added.size() + 1, rows_[row].loss);
  }

  bool Eliminate(std::uint32_t gone) {
    Equation<Number>& row = rows_[gone];
    Number total = row.loss;
    for (const Term& term : row.terms) total = total + term.probability;
    if (!(total > 0)) return false;
    const auto scale = [&](Number& number) { NoteFactor(number = number / total); };
    scale(row.gain);
    scale(row.loss);
    for (Term& term : row.terms) {
      scale(term.probability);
      --source_count_[term.target];
    }
    is_gone_[gone] = true;
    for (const std::uint32_t source : std::exchange(sources_[gone], {})) {
      if (is_gone_[source]) continue;
      Equation<Number>& into = rows_[source];
      const auto term = std::ranges::find(into.terms, gone, &Term::target);
      const Number factor = std::exchange(*term, into.terms.back()).probability;
      into.terms.pop_back();
      NoteFactor(factor);
      into.gain = into.gain + factor * row.gain;
      into.loss = into.loss + factor * row.loss;
      AddTerms(source, row.terms, factor);
    }
    return true;
  }

  std::int64_t& budget_;
  Context& context_;
  Reservation memory_;
  std::vector<Equation<Number>> rows_;
  std::vector<std::vector<std::uint32_t>> sources_;  // With those that are gone.
  std::vector<std::size_t> source_count_;            // Without them.
  std::vector<std::uint32_t> place_;                 // By target, within AddTerms.
  std::vector<bool> is_gone_;
  std::size_t term_count_ = 0;
  std::size_t operations_ = 0;
  bool may_have_underflowed_ = false;
};

}  // namespace

// Most of it is the greatest common divisor: a pass over the number for each of its words.
std::int64_t WorkWith(const Rational& number) {
  const auto bytes = static_cast<std::int64_t>(HeapBytes(number));
  return 32 + 4 * bytes + bytes * bytes / 128;
}

template <class Number>
std::optional<Solution<Number>> SolveByElimination(std::vector<Equation<Number>> equations,
                                                   std::int64_t& budget, Context& context) {
  return Eliminator<Number>(std::move(equations), budget, context).Run();
}

template std::optional<Solution<double>> SolveByElimination(std::vector<Equation<double>>,
                                                            std::int64_t&, Context&);
template std::optional<Solution<long double>> SolveByElimination(std::vector<Equation<long double>>,
                                                                 std::int64_t&, Context&);
template std::optional<Solution<Rational>> SolveByElimination(std::vector<Equation<Rational>>,
                                                              std::int64_t&, Context&);

}  // namespace epsim::internal
