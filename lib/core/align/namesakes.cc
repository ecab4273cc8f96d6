#include "core/align/namesakes.h"

#include <algorithm>
#include <string_view>

#include "core/problem/pair_numbers.h"
#include "epsim/namesakes.h"

namespace epsim::internal {
namespace {

// Edited copies are near 100, and renumbered ones near 0.
constexpr std::size_t kLeastPercentOfNamesakes = 75;

class NamesakeGuide final : public Guide {
 public:
  NamesakeGuide(StateId class_count, Context& context)
      : memory_(context), first_added_(class_count), pairs_(class_count, {}) {}

  void Add(Pair classes) { pairs_.FindOrAdd(classes); }
  void Account() { memory_.Resize(pairs_.Bytes()); }

  bool AreAlike(StateId u, StateId v) const override {
    const Pair pair = {OriginOf(u), OriginOf(v)};
    return pair.s != kNone && pair.t != kNone && (pair.s == pair.t || pairs_.Find(pair) != kNone);
  }
  void Prefetch(StateId state) const override {
    if (state < first_added_) pairs_.Prefetch(state);
  }
  void Inherit(std::span<const StateId> origins) override {
    for (const StateId origin : origins)
      origins_.push_back(origin == kNone ? kNone : OriginOf(origin));
  }

 private:
  StateId OriginOf(StateId id) const {
    return id < first_added_ ? id : origins_[id - first_added_];
  }

  Reservation memory_;
  StateId first_added_;
  PairNumbers pairs_;
  std::vector<StateId> origins_;  // Of the classes that edits have added.
};

// By state of the left model: its namesake in the right one, or kNone.
std::vector<StateId> NamesakesIn(const ModelData& left, const ModelData& right) {
  std::vector<StateId> namesakes(left.graph.state_count(), kNone);
  const bool by_name = !left.state_names.empty() && !right.state_names.empty();
  HashMap<std::string_view, StateId> named;
  for (const StateId state : left.graph.states()) {
    if (state < right.graph.state_count() &&
        (!by_name || left.state_names[state] == right.state_names[state])) {
      namesakes[state] = state;
    } else if (by_name) {
      for (const StateId other : Ids(named.empty() ? right.graph.state_count() : 0)) {
        named.emplace(right.state_names[other], other);
      }
      const auto found = named.find(std::string_view(left.state_names[state]));
      if (found != named.end()) namesakes[state] = found->second;
    }
  }
  return namesakes;
}

// Whether most of a state's targets have their namesakes among those of its own.
bool StepsAlike(const Graph& left, const Graph& right, std::span<const StateId> namesakes,
                StateId state) {
  constexpr std::size_t kMostTargets = 8;
  if (namesakes[state] == kNone) return false;
  const Entries all = left.entries_of_state(state);
  const Entries mine = all.first(std::min(all.size(), kMostTargets));
  const Entries theirs = right.entries_of_state(namesakes[state]);
  const auto has_namesake = [&](Entry entry) {
    return std::ranges::find(theirs, namesakes[entry.target], &Entry::target) != theirs.end();
  };
  return 2 * std::ranges::count_if(mine, has_namesake) >= std::ssize(mine);
}

}  // namespace

std::vector<StateId> Namesakes(const Union& models) {
  if (models.originals().size() != 2) return {};
  const ModelData& left = DataOf(models.originals()[0]);
  const ModelData& right = DataOf(models.originals()[1]);
  const std::vector<StateId> namesakes = NamesakesIn(left, right);
  std::size_t sampled = 0;
  std::size_t alike = 0;
  for (std::size_t state = 0; state < namesakes.size(); state += 1 + namesakes.size() / 256) {
    ++sampled;
    alike += StepsAlike(left.graph, right.graph, namesakes, static_cast<StateId>(state)) ? 1U : 0U;
  }
  if (100 * alike < kLeastPercentOfNamesakes * sampled) return {};
  return InUnion(models, namesakes);
}

std::vector<StateId> NamesakesByValuation(const Model& left, const Model& right) {
  const ModelData& first = DataOf(left);
  const ModelData& second = DataOf(right);
  // A .pa file keeps valuations, but not the names of their variables.
  const auto has_valuations = [](const ModelData& model) {
    return !model.state_names.empty() && model.state_names[0].starts_with('(');
  };
  if (!has_valuations(first) || !has_valuations(second) ||
      (first.variables.empty() && second.variables.empty()))
    return {};
  std::vector<StateId> namesakes(left.state_count(), kNone);
  if (first.variables == second.variables) {
    namesakes = NamesakesIn(first, second);
  } else {
    for (const auto& [s, t] : SameNamedStates(left, right)) namesakes[s] = t;
  }
  if (std::ranges::count(namesakes, kNone) == std::ssize(namesakes)) return {};
  return namesakes;
}

std::vector<StateId> InUnion(const Union& models, std::span<const StateId> namesakes) {
  std::vector<StateId> partners = LargeVector(models.state_count(), kNone);
  const auto join = [&](StateId s, StateId t) {
    partners[s] = t;
    partners[t] = s;
  };
  for (const StateId state : Ids(namesakes.size())) {
    if (namesakes[state] != kNone)
      join(models.IdOf(Left(state)), models.IdOf(Right(namesakes[state])));
  }
  const auto has_start = [](const Model& model) { return !model.initial_distributions().empty(); };
  if (models.has_roots() && std::ranges::all_of(models.originals(), has_start))
    join(models.Start(Side::kLeft), models.Start(Side::kRight));
  return partners;
}

std::unique_ptr<Guide> GuideByNamesakes(const Union& models, std::span<const StateId> class_of,
                                        StateId class_count, Context& context) {
  const std::vector<StateId> partners = Namesakes(models);
  if (partners.empty()) return nullptr;
  auto guide = std::make_unique<NamesakeGuide>(class_count, context);
  for (const StateId state : Ids(partners.size())) {
    if (partners[state] < state) guide->Add({class_of[state], class_of[partners[state]]});
  }
  guide->Account();
  return guide;
}

}  // namespace epsim::internal
