#include "analysis/kantorovich/step.h"

#include <cmath>

namespace epsim::internal::kantorovich {
namespace {

// A gap hangs on the worst challenges, so those that are a few percent weaker get few visits.
constexpr double kSharpness = 64;
constexpr double kLeastPromise = 1e-9;

}  // namespace

Step::Step(const Metric& metric, const Product& product, Context& context)
    : metric_(metric),
      product_(product),
      pulse_(context),
      transport_(metric.tuning().closed_forms, pulse_, counters_),
      exact_(metric, pulse_),
      gamma_(metric.gamma().ToDouble()),
      has_discount_(metric.gamma() < 1) {}

void Step::Report(Statistics& total) {
  const Statistics counters = std::exchange(counters_, {});
  for (const auto counter :
       {&Statistics::pairs_visited, &Statistics::closed_forms, &Statistics::networks_built,
        &Statistics::networks_reused, &Statistics::augmentations, &Statistics::exact_flows}) {
    total.*counter += counters.*counter;
  }
}

std::size_t Step::BasisSize(PairId id) const {
  const Pair pair = product_[id];
  if (!metric_.tuning().flow_reuse ||
      std::min(metric_.widest_choice(pair.s), metric_.widest_choice(pair.t)) <= 2) {
    return 0;
  }
  std::size_t size = 0;
  ForEachAction(metric_.graph(), pair, [&](IdRange mine, IdRange theirs) {
    size += metric_.EntriesOf(mine) * theirs.size() +
            mine.size() * (metric_.EntriesOf(theirs) + theirs.size());
    return true;
  });
  return size;
}

std::uint32_t* Step::NewBases(PairId id) {
  const std::size_t size = BasisSize(id);
  if (size == 0) return nullptr;
  new_bases_.assign(size, kNoBasis);
  return new_bases_.data();
}

auto Step::MatchOf(const Block& block, std::size_t i, std::size_t j) -> Match {
  const auto c = static_cast<ChoiceId>(block.mine.front() + i);
  const auto d = static_cast<ChoiceId>(block.theirs.front() + j);
  const std::size_t size = metric_.row(c).size;
  const std::size_t above = metric_.row(c).first - metric_.row(block.mine.front()).first;
  const std::size_t left = metric_.row(d).first - metric_.row(block.theirs.front()).first;
  const std::size_t columns = block.theirs.size();
  const std::size_t basis =
      above * columns + i * (block.their_entries + columns) + j * (size + 1) + left;
  return WithRows({c, d, block.cells + above * block.their_entries + size * left,
                   block.bases == nullptr ? nullptr : block.bases + basis});
}

inline auto Step::WithRows(Match match) -> Match {
  match.from = &metric_.row(match.first);
  match.to = &metric_.row(match.second);
  if (metric_.masses().rates().any_differ()) Thin(match);
  return match;
}

// A pair has just one match of delays, so the row lasts for its whole step.
void Step::Thin(Match& match) {
  const bool thins_first = metric_.ThinsFirst(match.first, match.second);
  const Thinning thinning =
      thins_first ? ThinningOf(metric_.graph(), metric_.masses(), match.second, match.first)
                  : ThinningOf(metric_.graph(), metric_.masses(), match.first, match.second);
  if (!thinning.applies()) return;
  const Metric::Row*& slower = thins_first ? match.from : match.to;
  thinned_ = {0, slower->size, 0, slower->error + 2 * Cost{slower->size} + 2, slower->reward};
  thinned_amounts_.clear();
  for (const Mass amount : metric_.SideOf(*slower).amounts)
    thinned_.total += thinned_amounts_.emplace_back(thinning(amount));
  slower = &thinned_;
}

inline Transport<Mass>::Side Step::SideOf(const Metric::Row& row) const {
  return &row == &thinned_ ? Transport<Mass>::Side{thinned_amounts_, row.total}
                           : metric_.SideOf(row);
}

// Calls ship(pair, mass) for the arcs of a cheapest plan.
template <class Visit>
void Step::Solve(const Match& match, const Visit& ship) {
  const auto cell = [cells = match.cells, width = match.to->size](std::size_t i, std::size_t j) {
    return cells[i * width + j];
  };
  transport_.Solve(
      SideOf(*match.from), SideOf(*match.to),
      [&](std::size_t i, std::size_t j) { return values_[cell(i, j)]; }, match.basis,
      [&](std::size_t i, std::size_t j, Mass mass) { ship(cell(i, j), mass); });
}

auto Step::Ship(const Match& match) -> Shipment {
  const Mass error = match.from->error + match.to->error;
  absl::uint128 sum = 0;
  Cost dearest = 0;
  Solve(match, [&](PairId pair, Mass mass) {
    sum += Times(values_[pair], mass);
    dearest = std::max(dearest, mass > error ? values_[pair] : 0);
  });
  return {Over(sum, metric_.masses().one(), rounds_up_), dearest};
}

Cost Step::RewardGap(const Metric::Row& asking, const Metric::Row& answering) const {
  if (asking.reward == answering.reward) return 0;
  const Cost gap = metric_.reward_cost(asking) - metric_.reward_cost(answering);
  return std::max<Cost>(0,
                        (metric_.kind().symmetric ? std::abs(gap) : gap) + (rounds_up_ ? 1 : -1));
}

// Both directions have the same plan, and differ in what they must drop.
Cost Step::Value(const Match& match, const Shipment& shipment, bool by_second) {
  const Metric::Row& asking = by_second ? *match.to : *match.from;
  const Metric::Row& answering = by_second ? *match.from : *match.to;
  Cost cost = shipment.cost;
  if (asking.total > answering.total) {
    cost += Over(Times(asking.total - answering.total, metric_.top_cost()), metric_.masses().one(),
                 rounds_up_);
  }
  const Cost error = asking.error + answering.error;
  if (!rounds_up_) {
    cost = std::max<Cost>(0, cost - error);
  } else if (error > 0) {
    // No mean exceeds its greatest term. Rounded past that, the members of a cycle of equal values
    // would overtake each other for ever.
    const Cost tie = std::max(floor_, shipment.dearest);
    const bool is_near_tie = cost + error > tie && cost - error <= tie + 2;
    counters_.exact_flows += is_near_tie ? 1U : 0U;
    const bool holds =
        is_near_tie &&
        exact_.Solve(match.first, match.second, match.cells, values_).CostFor(by_second) <= tie;
    cost = holds ? tie : cost + error;
  }
  if (is_discounted_) cost = metric_.Discounted(cost, rounds_up_);
  return cost + RewardGap(asking, answering);
}

void Step::Note(Cost value, const Match& match, bool by_second) {
  if (value <= worst_) return;
  worst_ = value;
  worst_match_ = match;
  worst_by_second_ = by_second;
}

// It starts with the answer of the same rank, and stops at one that does not raise the worst.
void Step::Challenge(const Block& block, std::size_t index, bool by_second) {
  const std::size_t answers = by_second ? block.mine.size() : block.theirs.size();
  Cost best = INT64_MAX;
  Match best_match;
  for (std::size_t k = 0, answer = std::min(index, answers - 1); k < answers && best > worst_;
       ++k, answer = answer + 1 == answers ? 0 : answer + 1) {
    const std::size_t i = by_second ? answer : index;
    const std::size_t j = by_second ? index : answer;
    const Match match = MatchOf(block, i, j);
    Shipment& shipment = shipments_[i * block.theirs.size() + j];
    if (shipment.cost < 0) shipment = Ship(match);
    if (const Cost value = Value(match, shipment, by_second); value < best) {
      best = value;
      best_match = match;
    }
  }
  Note(best, best_match, by_second);
}

void Step::Play(const Block& block) {
  const bool symmetric = metric_.kind().symmetric;
  if (block.mine.size() == 1 && block.theirs.size() == 1) {
    const Match match =
        WithRows({block.mine.front(), block.theirs.front(), block.cells, block.bases});
    const Shipment shipment = Ship(match);
    Note(Value(match, shipment, false), match, false);

    const Mass one = metric_.masses().one();
    // Rounding may hide that a row was thinned.
    const bool are_alike = match.from != &thinned_ && match.from->total == match.to->total &&
                           (match.from->total == one || !rounds_up_);
    if (symmetric && !are_alike) Note(Value(match, shipment, true), match, true);
    return;
  }
  shipments_.assign(std::size_t{block.mine.size()} * block.theirs.size(), {});
  for (std::size_t i = 0; i < block.mine.size(); ++i) Challenge(block, i, false);
  for (std::size_t j = 0; symmetric && j < block.theirs.size(); ++j) Challenge(block, j, true);
}

// Calls visit(block) for each action of the first state, while that returns true.
template <class Visit>
// NOLINTNEXTLINE(readability-non-const-parameter): the blocks write to `bases`.
void Step::ForEachBlock(PairId id, std::uint32_t* bases, Visit visit) {
  const Pair pair = product_[id];
  ++counters_.pairs_visited;
  pulse_.Beat(4 + product_.cells(id).size());
  is_discounted_ = has_discount_ && !metric_.IsRoot(pair.s);
  const PairId* cells = product_.cells(id).data();
  ForEachAction(metric_.graph(), pair, [&](IdRange mine, IdRange theirs) {
    if (mine.empty()) return true;
    const std::size_t my_entries = metric_.EntriesOf(mine);
    const std::size_t their_entries = metric_.EntriesOf(theirs);
    const Block block = {mine, theirs, cells, bases, their_entries};
    cells += my_entries * their_entries;
    if (bases != nullptr)
      bases += my_entries * theirs.size() + mine.size() * (their_entries + theirs.size());
    return visit(block);
  });
}

Cost Step::Evaluate(PairId id, std::span<const Cost> values, Rounding rounding, Cost floor,
                    std::uint32_t* bases) {
  values_ = values.data();
  rounds_up_ = rounding == Rounding::kUp;
  floor_ = worst_ = floor;
  worst_match_ = {};
  ForEachBlock(id, bases, [&](const Block& block) {
    Play(block);
    return worst_ < metric_.top_cost();
  });
  return std::min(worst_, metric_.top_cost());
}

void Step::Settle(PairId id, std::span<Cost> lower, std::span<Cost> upper) {
  if (lower[id] >= upper[id]) return;
  std::uint32_t* const bases = NewBases(id);
  lower[id] = Evaluate(id, lower, Rounding::kDown, lower[id], bases);
  if (lower[id] < upper[id])
    upper[id] = std::min(upper[id], Evaluate(id, upper, Rounding::kUp, lower[id], bases));
}

void Step::Follow(PairId id, std::span<const Cost> hopes, std::vector<LinearStep::Term>& terms) {
  const std::size_t first = terms.size();
  const Cost lower = product_.lower()[id];
  const Cost gap = product_.upper()[id] - lower;
  double total = 0;
  rounds_up_ = false;
  const auto start = [&](const Block& block, const Cost* values) {
    values_ = values;
    shipments_.assign(std::size_t{block.mine.size()} * block.theirs.size(), {});
  };
  const auto play = [&](const Block& block, std::size_t challenge, Cost floor) {
    const bool by_second = challenge >= block.mine.size();
    worst_ = floor;
    Challenge(block, challenge - (by_second ? block.mine.size() : 0), by_second);
    return worst_;
  };
  const bool has_no_choice = metric_.graph().choices(product_[id].s).size() == 1 &&
                             metric_.graph().choices(product_[id].t).size() == 1;
  ForEachBlock(id, NewBases(id), [&](const Block& block) {
    const bool is_one_match = block.mine.size() == 1 && block.theirs.size() == 1;
    // By challenge: how far it could raise the lower bound.
    promises_.assign(
        block.mine.size() + (metric_.kind().symmetric && !is_one_match ? block.theirs.size() : 0),
        1);
    start(block, product_.upper().data());
    for (std::size_t i = 0; !has_no_choice && i < promises_.size(); ++i)
      promises_[i] = play(block, i, lower) - lower;
    start(block, hopes.data());
    for (std::size_t i = 0; i < promises_.size(); ++i) {
      if (promises_[i] == 0) continue;
      play(block, i, -1);
      const auto share = static_cast<double>(promises_[i]) / static_cast<double>(gap);
      const double promise = has_no_choice ? 1 : kLeastPromise + std::pow(share, kSharpness);
      total += promise;
      Solve(worst_match_, [&](PairId pair, Mass mass) {
        terms.push_back({pair, promise * static_cast<double>(mass)});
      });
    }
    return true;
  });
  const double scale =
      (is_discounted_ ? gamma_ : 1) / total / static_cast<double>(metric_.masses().one());
  for (LinearStep::Term& term : std::span(terms).subspan(first)) term.weight *= scale;
}

Cost Step::Linearize(PairId id, std::span<const Cost> values, std::uint32_t* bases) {
  const Cost value = std::max<Cost>(0, Evaluate(id, values, Rounding::kDown, -1, bases));
  linear_.terms.clear();
  linear_.constant = static_cast<double>(value);
  linear_.loss = 1;
  const Match& match = worst_match_;
  if (match.first == kNone || value == metric_.top_cost()) return value;
  const Metric::Row& asking = worst_by_second_ ? *match.to : *match.from;
  const Metric::Row& answering = worst_by_second_ ? *match.from : *match.to;
  const Mass one = metric_.masses().one();
  const double gamma = is_discounted_ ? gamma_ : 1;
  const double scale = gamma / static_cast<double>(one);
  Solve(match, [&](PairId pair, Mass mass) {
    // A trace of rounding would pass for a way out of a cycle.
    if (mass > asking.error + answering.error)
      linear_.terms.push_back({pair, scale * static_cast<double>(mass)});
  });
  const Mass shipped = std::min(asking.total, answering.total);
  linear_.constant =
      static_cast<double>(RewardGap(asking, answering)) +
      scale * static_cast<double>(asking.total - shipped) * static_cast<double>(metric_.top_cost());
  linear_.loss = 1 - gamma + scale * static_cast<double>(one - shipped);
  return value;
}

}  // namespace epsim::internal::kantorovich
