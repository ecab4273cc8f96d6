#include "core/partition/lumping.h"

#include "core/partition/colours.h"
#include "core/partition/partition.h"
#include "core/partition/residues.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerPeeledState = 20;  // Of WithPeeled.

std::uint64_t Weight(BlockId block) { return Mix(block) >> 4U; }
std::uint64_t ColourOfHeading(Heading heading) { return heading.Key() * 0xBF58476D1CE4E5B9 >> 4U; }
std::uint64_t SignatureOfLabels(LabelSetId labels) { return labels * 0xD6E8FEB86659FD93; }

// weight_of(state) stands for its block, and is below 2^61.
template <class WeightOf>
std::uint64_t ColourOf(const Graph& graph, ChoiceId choice, std::span<const std::uint64_t> residues,
                       WeightOf weight_of) {
  std::uint64_t colour = ColourOfHeading(graph.heading(choice));
  for (const auto [target, value] : graph.entries(choice))
    colour = residue::PlusProduct(colour, residues[value], weight_of(target));
  return colour;
}

template <class WeightOf>
std::uint64_t SignatureOf(const Graph& graph, StateId state,
                          std::span<const std::uint64_t> residues, WeightOf weight_of,
                          std::vector<std::uint64_t>& colours) {
  const IdRange choices = graph.choices(state);
  if (choices.size() == 1) return Mix(ColourOf(graph, choices[0], residues, weight_of));
  if (colours.size() < choices.size()) colours.resize(choices.size());
  for (const std::uint32_t i : Ids(choices.size()))
    colours[i] = ColourOf(graph, choices[i], residues, weight_of);
  return SetHash(std::span(colours).first(choices.size()));
}

// Numbers the distinct weights in the order of first use. The table is open and linear, so that its
// slots can be fetched ahead.
std::vector<StateId> ClassesByWeight(std::span<const std::uint64_t> weights) {
  std::vector<StateId> firsts = LargeVector(weights.size() * 3 / 2 + 1, kNone);
  const auto home = [&](StateId state) {
    return absl::Uint128High64(absl::uint128(weights[state] << 4U) * firsts.size());
  };
  std::vector<StateId> class_of = LargeVector<StateId>(weights.size());
  for (StateId count = 0; const StateId state : Ids(weights.size())) {
    if (state + 16 < weights.size()) __builtin_prefetch(&firsts[home(state + 16)]);
    std::size_t slot = home(state);
    while (firsts[slot] != kNone && weights[firsts[slot]] != weights[state])
      slot = slot + 1 == firsts.size() ? 0 : slot + 1;
    if (firsts[slot] == kNone) firsts[slot] = state;
    class_of[state] = firsts[slot] == state ? count++ : class_of[firsts[slot]];
  }
  return class_of;
}

}  // namespace

// Colours are kept, and a move costs one multiplication for each entry that leads to its state.
class Lumping::Rounds {
 public:
  // It starts from one block, to which full rows all give the same mass.
  Rounds(const Graph& graph, std::span<const std::uint64_t> residues, bool all_full,
         Context& context)
      : graph_(graph),
        residues_(residues),
        context_(context),
        blocks_(graph.state_count(), context),
        inflows_(graph, graph.states(), context,
                 [](auto... parts) { return Inflow::Of(parts...); }),
        colours_(graph, context) {
    for (const StateId state : graph.states()) {
      colours_.Start(state, [&](ChoiceId choice) {
        return all_full ? ColourOfHeading(graph.heading(choice))
                        : ColourOf(graph, choice, residues, [](StateId) { return Weight(0); });
      });
    }
  }

  std::vector<StateId> Run() {
    std::vector signers(context_.threads(), Signer{this});
    while (!blocks_.touched().empty()) {
      context_.Poll(blocks_.touched().size());
      Recolour(blocks_.SplitAmong(std::span(signers)));
    }
    return blocks_.Classes();
  }

 private:
  struct Signer {
    const Rounds* rounds;

    std::uint64_t operator()(StateId state) const {
      return rounds->colours_.Signature(state) + SignatureOfLabels(rounds->graph_.label(state));
    }
    void Prefetch(std::span<const StateId> next) const {
      if (next.size() <= 16) return;
      rounds->graph_.PrefetchState(next[16]);
      rounds->blocks_.Prefetch(next[16]);
      rounds->colours_.Prefetch(*rounds->graph_.choices(next[8]).begin());
    }
  };

  void Recolour(std::span<const StateId> moved) {
    BlockId block = kNone;
    std::uint64_t change = 0;
    for (std::size_t i = 0; i < moved.size(); ++i) {
      if (i + 12 < moved.size()) {
        inflows_.PrefetchStart(moved[i + 12]);
        blocks_.Prefetch(moved[i + 12]);
        __builtin_prefetch(inflows_[moved[i + 6]].data());
      }
      if (block != blocks_.block_of(moved[i])) {
        block = blocks_.block_of(moved[i]);
        change = Weight(block) + residue::kPrime - Weight(blocks_.parent(block));
      }
      for (const auto [source, choice, value] : inflows_[moved[i]]) {
        if (blocks_.IsAlone(source)) continue;
        colours_.Set(source, choice,
                     residue::PlusProduct(colours_[choice], change, residues_[value]));
        blocks_.Touch(source);
      }
    }
  }

  const Graph& graph_;
  std::span<const std::uint64_t> residues_;
  Context& context_;
  Partition blocks_;
  Predecessors<Inflow> inflows_;
  Colours colours_;  // Up to date, except for states that are alone.
};

Lumping::Lumping(const Graph& graph, const MassTable& masses, Context& context,
                 const Tuning& tuning)
    : graph_(graph),
      context_(context),
      residues_(residue::OfMasses(masses)),
      peeling_(tuning.peeling ? Peel(graph, context) : std::nullopt),
      memory_(context, peeling_ ? peeling_->Bytes() : 0),
      rounds_(std::make_unique<Rounds>(peeling_ ? peeling_->core : graph, residues_,
                                       masses.all_rows_full(), context)) {
  if (peeling_) context.statistics().peeled_states += peeling_->peeled.size();
}

Lumping::~Lumping() = default;

std::vector<StateId> Lumping::Run() {
  context_.Enter("quotient");
  std::vector<StateId> classes = rounds_->Run();
  if (peeling_) return WithPeeled(*peeling_, classes);
  return classes;
}

// A peeled state has the weight of the core's class with its signature, or else that signature.
std::vector<StateId> Lumping::WithPeeled(const Peeling& peeling,
                                         std::span<const StateId> core_classes) {
  const Reservation memory(context_,
                           (graph_.state_count() + core_classes.size()) * kBytesPerPeeledState);
  std::vector<std::uint64_t> weights = LargeVector<std::uint64_t>(graph_.state_count());
  for (const StateId i : peeling.core.states())
    weights[peeling.core_states[i]] = Weight(core_classes[i]);
  std::vector<std::uint64_t> colours;
  const auto signature = [&](StateId state) {
    const auto weight_of = [&](StateId target) { return weights[target]; };
    return (SignatureOf(graph_, state, residues_, weight_of, colours) +
            SignatureOfLabels(graph_.label(state))) >>
           4U;
  };

  HashMap<std::uint64_t, std::uint64_t> weight_in_core;
  for (StateId count = 0; const StateId i : peeling.core.states()) {
    if (core_classes[i] == count)
      weight_in_core.emplace(signature(peeling.core_states[i]), Weight(count++));
  }
  const std::span<const StateId> peeled = peeling.peeled;
  for (std::size_t i = 0; i < peeled.size(); ++i) {
    if (i + 12 < peeled.size()) {
      graph_.PrefetchState(peeled[i + 12]);
      graph_.PrefetchChoices(peeled[i + 8]);
      graph_.PrefetchEntries(peeled[i + 4]);
    }
    const std::uint64_t own = signature(peeled[i]);
    const auto found = weight_in_core.find(own);
    weights[peeled[i]] = found == weight_in_core.end() ? own : found->second;
    context_.Poll(graph_.Width(peeled[i]));
  }
  return ClassesByWeight(weights);
}

}  // namespace epsim::internal
