#include "core/partition/envelope.h"

#include <algorithm>
#include <tuple>

namespace epsim::internal {
namespace {

bool HaveEqualMass(Entries a, Entries b, const MassTable& masses) {
  const Mass gap = std::abs(TotalMass(a, masses) - TotalMass(b, masses));
  if (AreWhole(a, masses) && AreWhole(b, masses)) return gap == 0;
  return gap <= std::ssize(a) + std::ssize(b) && ExactTotal(a, masses) == ExactTotal(b, masses);
}

}  // namespace

std::vector<bool> OutweighableActions(const Graph& graph, const MassTable& masses) {
  std::vector<bool> repeats;
  std::vector<StateId> last_owner;
  for (const StateId state : graph.states()) {
    for (const ChoiceId choice : graph.choices(state)) {
      const ActionId action = graph.action(choice);
      if (repeats.size() <= action) {
        repeats.resize(action + 1);
        last_owner.resize(action + 1, kNone);
      }
      if (std::exchange(last_owner[action], state) == state) repeats[action] = true;
    }
  }
  std::vector<bool> outweighable(repeats.size());
  if (masses.all_rows_full() || std::ranges::find(repeats, true) == repeats.end())
    return outweighable;
  std::vector<ChoiceId> first(repeats.size(), kNone);
  for (const StateId state : graph.states()) {
    for (const ChoiceId choice : graph.choices(state)) {
      const ActionId action = graph.action(choice);
      if (!repeats[action] || outweighable[action]) continue;
      if (first[action] == kNone) first[action] = choice;
      outweighable[action] =
          !HaveEqualMass(graph.entries(first[action]), graph.entries(choice), masses);
    }
  }
  return outweighable;
}

bool EnvelopeApplies(const Problem& problem, TestKind kind) {
  const auto is_full_and_alone = [&](StateId state) {
    return problem.graph.choices(state).size() == 1 &&
           (problem.masses.all_rows_full() ||
            IsFull(problem.graph.entries_of_state(state), problem.masses));
  };
  return problem.tuning.envelope &&
         ((kind.symmetric && kind.filters().envelope == Filters::Envelope::kOfChoices) ||
          (kind.filters().envelope_of_chains &&
           std::ranges::all_of(problem.graph.states(), is_full_and_alone)));
}

Envelope::Envelope(const Problem& problem, Tolerance tolerance, Cuts cuts)
    : graph_(problem.graph),
      masses_(problem.masses),
      context_(problem.context),
      memory_(context_, graph_.choice_count() * (sizeof(StateId) + sizeof(Mass))),
      tolerance_(std::move(tolerance)),
      states_(graph_, context_),
      choices_(graph_.choice_count(), context_),
      colours_(graph_, context_),
      inflows_(graph_, graph_.states(), context_, Inflow::Of),
      owner_(LargeVector(graph_.choice_count(), kNone)),
      mass_(LargeVector<Mass>(graph_.choice_count(), -1)) {
  if (cuts == Cuts::kSound) ++context_.statistics().envelopes;
  choices_.Split([&](ChoiceId choice) { return Mix(graph_.action(choice)); });
  coloured_ = choices_.block_count();
  if (cuts == Cuts::kSound) uncuttable_ = OutweighableActions(graph_, masses_);
  if (std::ranges::find(uncuttable_, true) == uncuttable_.end()) uncuttable_.clear();
  for (const StateId state : graph_.states()) {
    for (const ChoiceId choice : graph_.choices(state)) {
      owner_[choice] = state;
      if (!masses_.all_whole()) error_ = std::max<Mass>(error_, std::ssize(graph_.entries(choice)));
    }
    colours_.Start(state, [&](ChoiceId choice) { return choices_.block_of(choice); });
  }
  states_.TouchAll();
}

bool Envelope::Separates(std::optional<Pair> goal) const {
  return goal && states_.block_of(goal->s) != states_.block_of(goal->t);
}

void Envelope::Run(std::optional<Pair> goal) {
  context_.Enter("envelope");
  while (!Separates(goal)) {
    Recolour();
    while (tried_ < states_.block_count()) {
      CutBy(tried_++);
      Recolour();
      context_.Poll(1 + weighed_.size());
    }
    if (states_.touched().empty()) return;
    states_.Split([this](StateId state) { return colours_.Signature(state); });
    if (listener_ != nullptr) listener_->OnRound();
  }
}

void Envelope::Revisit(Tolerance tolerance) {
  tolerance_ = std::move(tolerance);
  tried_ = 0;
}

void Envelope::RunPasses(int passes, std::optional<Pair> goal) {
  Run(goal);
  while (passes_ < passes && !Separates(goal) && blocks_before_pass_ != states_.block_count()) {
    blocks_before_pass_ = states_.block_count();
    ++passes_;
    tried_ = 0;
    Run(goal);
  }
}

void Envelope::Weigh(BlockId splitter) {
  weighed_.clear();
  for (const StateId state : states_.Members(splitter)) {
    for (const auto [source, choice, value] : inflows_[state]) {
      if (choices_.IsAlone(choice)) continue;
      if (!uncuttable_.empty() && uncuttable_[graph_.action(choice)]) continue;
      if (mass_[choice] < 0)
        weighed_.push_back({choices_.block_of(choice), mass_[choice] = 0, choice});
      mass_[choice] += masses_[value];
    }
  }
  spreads_.resize(choices_.block_count());
  for (auto& [block, mass, choice] : weighed_) {
    mass = mass_[choice];
    Spread& spread = spreads_[block];
    spread = spread.count == 0 ? Spread{mass, mass, 1}
                               : Spread{std::min(spread.least, mass), std::max(spread.most, mass),
                                        spread.count + 1};
  }
}

// Part 0 stays with the choices that have no mass in the splitter.
void Envelope::PutInPart(ChoiceId choice, std::uint32_t part) {
  if (part == 0) return;
  mass_[choice] = part;
  choices_.Touch(choice);
}

// Cuts the blocks of choices by their mass into `splitter`.
void Envelope::CutBy(BlockId splitter) {
  Weigh(splitter);
  to_sort_.clear();
  for (const Weighed& weighed : weighed_) {
    const auto [least, most, count] = spreads_[weighed.block];
    const Mass lowest = count == choices_.size(weighed.block) ? least : 0;
    if (tolerance_.SurelyAdmits({most - lowest, error_})) continue;
    if (tolerance_.SurelyAdmits({most - least, error_}) &&
        tolerance_.SurelyRejects({least, error_})) {
      PutInPart(weighed.choice, 1);
    } else {
      to_sort_.push_back(weighed);
    }
  }
  std::ranges::sort(to_sort_, {}, [](const Weighed& w) { return std::tie(w.block, w.mass); });
  for (std::span<const Weighed> rest = to_sort_; !rest.empty();) {
    const std::uint32_t count = spreads_[rest[0].block].count;
    CutBlock(rest.first(count), splitter);
    rest = rest.subspan(count);
  }
  if (!choices_.touched().empty()) {
    choices_.Split([&](ChoiceId choice) { return Mix(static_cast<std::uint64_t>(mass_[choice])); });
    if (listener_ != nullptr) listener_->OnCut(*this, splitter, weighed_);
  }
  for (const Weighed& weighed : weighed_) {
    mass_[weighed.choice] = -1;
    spreads_[weighed.block].count = 0;
  }
}

void Envelope::CutBlock(std::span<const Weighed> sorted, BlockId splitter) {
  const bool has_zeros = sorted.size() < choices_.size(sorted[0].block);
  const auto gap_below = [&](std::size_t i) {
    return Estimate{sorted[i].mass - (i == 0 ? 0 : sorted[i - 1].mass), error_};
  };
  const std::size_t first = has_zeros ? 0 : 1;
  for (std::size_t i = first; error_ != 0 && i < sorted.size(); ++i) {
    if (!tolerance_.SurelyAdmits(gap_below(i)) && !tolerance_.SurelyRejects(gap_below(i))) {
      return CutBlockExactly(sorted, splitter);
    }
  }
  std::uint32_t part = 0;
  for (std::size_t i = first; i < sorted.size(); ++i) {
    PutInPart(sorted[i].choice, part += tolerance_.SurelyRejects(gap_below(i)) ? 1U : 0U);
  }
}

void Envelope::CutBlockExactly(std::span<const Weighed> weighed, BlockId splitter) {
  std::vector<std::pair<Rational, ChoiceId>> exact;
  std::vector<Entry> inside;
  for (const Weighed& each : weighed) {
    inside.clear();
    std::ranges::copy_if(graph_.entries(each.choice), std::back_inserter(inside),
                         [&](Entry entry) { return states_.block_of(entry.target) == splitter; });
    exact.emplace_back(ExactTotal(inside, masses_), each.choice);
  }
  std::ranges::stable_sort(exact, {}, &std::pair<Rational, ChoiceId>::first);
  Rational before = weighed.size() < choices_.size(weighed[0].block) ? 0 : exact[0].first;
  std::uint32_t part = 0;
  for (const auto& [mass, choice] : exact) {
    PutInPart(choice, part += mass == before || tolerance_.Admits(mass - before) ? 0U : 1U);
    before = mass;
  }
}

void Envelope::Recolour() {
  for (; coloured_ < choices_.block_count(); ++coloured_) {
    for (const ChoiceId choice : choices_.Members(coloured_)) {
      const StateId owner = owner_[choice];
      if (owner == kNone || states_.IsAlone(owner)) continue;
      states_.Touch(owner);
      colours_.Set(owner, choice, coloured_);
    }
  }
}

}  // namespace epsim::internal
