#include "analysis/kantorovich/policy.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/graph/elimination.h"

namespace epsim::internal::kantorovich {
namespace {

constexpr std::size_t kTermsPerStepOfElimination = 4;
// Elimination is tried if, after the first of these, sweeps would need more than the second.
constexpr std::size_t kSweepsBeforeElimination = 8;
constexpr int kSweepsPerElimination = 128;
constexpr std::size_t kGrowthOfElimination = 4;

}  // namespace

Policy::Policy(const Metric& metric, const Product& product, const Cycle& cycle, Context& context)
    : cycle_(cycle),
      context_(context),
      memory_(context),
      top_(static_cast<double>(metric.top_cost())) {
  std::size_t terms = 0;
  for (const PairId id : cycle.members) {
    rows_.push_back({terms});
    terms += metric.widest_choice(product[id].s) + metric.widest_choice(product[id].t);
  }
  memory_.Resize(2 * BytesOf(rows_) + terms * (sizeof(LinearStep::Term) + sizeof(PairId)));
  terms_ = LargeVector<LinearStep::Term>(terms, {}, context);
}

void Policy::Set(std::size_t member, const LinearStep& step, std::span<const Cost> values,
                 Cost bias) {
  Row& row = rows_[member];
  row = {row.first, 0, step.constant + static_cast<double>(bias), step.loss};
  for (const auto [pair, weight] : step.terms) {
    if (const std::uint32_t position = cycle_.PositionOf(pair); position < rows_.size()) {
      terms_[row.first + row.size++] = {position, weight};
    } else {
      row.constant += weight * static_cast<double>(values[pair]);
      row.loss += weight;
    }
  }
}

void Policy::FixClosedMembers(std::span<const Cost> stuck) {
  std::vector<std::uint32_t> open;
  for (const std::uint32_t member : Ids(rows_.size())) {
    if (rows_[member].loss > 0) open.push_back(member);
  }
  if (open.size() == rows_.size()) return;
  // A counting sort of the terms by their pairs, in which each entry ends as its own start.
  std::vector<std::size_t> first(rows_.size() + 1);
  for (const Row& row : rows_) {
    for (const auto& term : TermsOf(row)) ++first[term.pair];
  }
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<std::uint32_t> sources(first.back());
  for (const std::uint32_t member : Ids(rows_.size())) {
    for (const auto& term : TermsOf(rows_[member])) sources[--first[term.pair]] = member;
  }
  std::vector<bool> is_open(rows_.size());
  for (const std::uint32_t member : open) is_open[member] = true;
  for (std::size_t next = 0; next < open.size(); ++next) {
    for (std::size_t i = first[open[next]]; i < first[open[next] + 1]; ++i) {
      if (!is_open[sources[i]]) open.push_back(sources[i]);
      is_open[sources[i]] = true;
    }
  }
  for (const std::uint32_t member : Ids(rows_.size())) {
    if (!is_open[member]) Fix(member, stuck[member]);
  }
  context_.Poll(sources.size());
}

// Returns the largest change.
double Policy::Sweep(std::vector<double>& values) const {
  double change = 0;
  for (const std::uint32_t member : Ids(rows_.size())) {
    double value = rows_[member].constant;
    for (const auto [pair, weight] : TermsOf(rows_[member])) value += weight * values[pair];
    change = std::max(change, std::abs(value - values[member]));
    values[member] = value;
  }
  return change;
}

bool Policy::Eliminate(std::vector<double>& values, std::size_t work) {
  if (work < kGrowthOfElimination * failed_work_) return false;
  std::vector<Equation<double>> equations;
  for (const Row& row : rows_) {
    equations.push_back({{}, row.constant, row.loss});
    for (const auto [pair, weight] : TermsOf(row)) equations.back().terms.push_back({pair, weight});
  }
  auto budget = static_cast<std::int64_t>(work);
  auto solution = SolveByElimination(std::move(equations), budget, context_);
  if (!solution) {
    failed_work_ = work;
    return false;
  }
  values = std::move(solution->values);
  return true;
}

std::size_t Policy::Approach(std::vector<Cost>& values, double precision, std::size_t sweeps) {
  std::vector<double> guess;
  for (const PairId id : cycle_.members) guess.push_back(static_cast<double>(values[id]));
  std::size_t done = 0;
  for (double change = top_; change > precision && done < sweeps; ++done) {
    const double before = std::exchange(change, Sweep(guess));
    context_.Poll(terms_.size() / 4);
    if (done != kSweepsBeforeElimination) continue;
    const bool is_slow = change * std::pow(change / before, kSweepsPerElimination) > precision;
    if (is_slow && Eliminate(guess, sweeps * terms_.size() / kTermsPerStepOfElimination)) {
      done += kSweepsPerElimination;
      break;
    }
  }
  for (const std::uint32_t member : Ids(rows_.size())) {
    // A NaN goes to 0 too.
    values[cycle_.members[member]] =
        guess[member] > 0 ? static_cast<Cost>(std::min(guess[member], top_)) : 0;
  }
  return done * terms_.size();
}

}  // namespace epsim::internal::kantorovich
