#include "partition/envelope.h"

#include "model/predecessors.h"
#include "partition/colours.h"

namespace epsim::internal {
namespace {

bool Separates(const Partition& states, std::optional<Pair> goal) {
  return goal && states.block_of(goal->s) != states.block_of(goal->t);
}

template <class Mass>
class EnvelopeIn final : public Envelope {
 public:
  EnvelopeIn(const Graph& graph, const MassTable& masses, const Integer& gap, Cuts cuts,
             Context& context)
      : graph_(graph),
        context_(context),
        memory_(context, graph.choice_count() * (sizeof(StateId) + sizeof(Mass))),
        masses_(masses),
        gap_(Narrow<Mass>(gap)),
        states_(graph, context),
        choices_(graph.choice_count(), context, [&](ChoiceId c) { return graph.action(c); }),
        colours_(graph, context),
        inflows_(graph, graph.states(), context, Inflow::Of),
        owner_(graph.choice_count(), kNone),
        mass_(graph.choice_count()) {
    if (cuts == Cuts::kSound) uncuttable_ = OutweighableActions(graph, masses);
    if (std::ranges::find(uncuttable_, true) == uncuttable_.end()) uncuttable_.clear();
    for (const StateId state : graph.states()) {
      for (const ChoiceId choice : graph.choices(state)) owner_[choice] = state;
      colours_.Start(state, [&](ChoiceId choice) { return ~std::uint64_t{graph.action(choice)}; });
    }
    coloured_ = choices_.block_count();
    states_.TouchAll();
  }

  void Run(std::optional<Pair> goal) override {
    context_.Enter("envelope");
    while (!Separates(states_, goal)) {
      Recolour();
      while (tried_ < states_.block_count()) {
        const std::size_t work = CutBy(tried_++);
        Recolour();
        context_.Poll(work);
      }
      if (!states_.AnyTouched()) return;
      states_.SplitBySignature([this](StateId state) { return colours_.Signature(state); });
    }
  }

  void Revisit(const Integer& gap) override {
    gap_ = Narrow<Mass>(gap);
    tried_ = 0;
  }

  const Partition& states() const override { return states_; }
  Partition& choices() override { return choices_; }

 private:
  // Cuts the blocks of choices by their mass into `splitter`.
  std::size_t CutBy(BlockId splitter) {
    for (const StateId state : states_.members(splitter)) {
      for (const auto [source, choice, value] : inflows_[state]) {
        if (!uncuttable_.empty() && uncuttable_[graph_.action(choice)]) continue;
        if (!choices_.Touch(choice)) continue;
        if (mass_[choice] == 0) weighed_.push_back(choice);
        mass_[choice] += masses_[value];
      }
    }
    choices_.SplitAtGaps(mass_, gap_);
    for (const ChoiceId choice : weighed_) mass_[choice] = 0;
    const std::size_t work = weighed_.size() + 1;
    weighed_.clear();
    return work;
  }

  void Recolour() {
    for (; coloured_ < choices_.block_count(); ++coloured_) {
      for (const ChoiceId choice : choices_.members(coloured_)) {
        const StateId owner = owner_[choice];
        if (owner != kNone && states_.Touch(owner)) colours_.Set(owner, choice, coloured_);
      }
    }
  }

  const Graph& graph_;
  Context& context_;
  Reservation memory_;
  Masses<Mass> masses_;
  Mass gap_;
  std::vector<bool> uncuttable_;  // By action, or empty.
  StatePartition states_;
  Partition choices_;
  Colours colours_;  // Equal exactly for the choices of one block.
  Predecessors<Inflow> inflows_;
  std::vector<StateId> owner_;  // By choice; kNone for one that an edit left behind.
  std::vector<Mass> mass_;      // By choice; 0 except inside CutBy.
  std::vector<ChoiceId> weighed_;
  BlockId tried_ = 0;     // The blocks of states before this one have been splitters.
  BlockId coloured_ = 0;  // The blocks of choices before this one have their colour.
};

}  // namespace

std::vector<bool> OutweighableActions(const Graph& graph, const MassTable& masses) {
  struct Seen {
    std::optional<Integer> mass;
    bool masses_differ = false;
    bool repeats = false;
    StateId last_owner = kNone;
  };
  std::vector<Seen> by_action;
  for (const StateId state : graph.states()) {
    for (const ChoiceId choice : graph.choices(state)) {
      if (by_action.size() <= graph.action(choice)) by_action.resize(graph.action(choice) + 1);
      Seen& seen = by_action[graph.action(choice)];
      Integer mass;
      for (const Entry entry : graph.entries(choice)) mass += masses[entry.value];
      if (!seen.mass) seen.mass = mass;
      seen.masses_differ |= *seen.mass != mass;
      seen.repeats |= std::exchange(seen.last_owner, state) == state;
    }
  }
  std::vector<bool> outweighable;
  outweighable.reserve(by_action.size());
  for (const Seen& seen : by_action) outweighable.push_back(seen.masses_differ && seen.repeats);
  return outweighable;
}

bool EnvelopeApplies(const Problem& problem, TestKind kind) {
  const auto is_full_and_alone = [&](StateId state) {
    Integer mass;
    for (const Entry entry : problem.graph.entries_of_state(state))
      mass += problem.masses[entry.value];
    return problem.graph.choices(state).size() == 1 && mass == problem.one();
  };
  return problem.tuning.envelope &&
         ((kind.symmetric && !kind.apriori) ||
          std::ranges::all_of(problem.graph.states(), is_full_and_alone));
}

std::unique_ptr<Envelope> Envelope::Create(const Graph& graph, const MassTable& masses,
                                           const Integer& gap, Cuts cuts, Context& context) {
  ++context.statistics().envelopes;
  return WithWidth(masses.one(), [&]<class Mass>(const Mass&) -> std::unique_ptr<Envelope> {
    return std::make_unique<EnvelopeIn<Mass>>(graph, masses, gap, cuts, context);
  });
}

void Envelope::Settle(const Integer& gap, int passes, std::optional<Pair> goal) {
  Run(goal);
  for (BlockId before = 0; --passes > 0 && !Separates(states(), goal);) {
    if (std::exchange(before, states().block_count()) == states().block_count()) return;
    Revisit(gap);
    Run(goal);
  }
}

}  // namespace epsim::internal
