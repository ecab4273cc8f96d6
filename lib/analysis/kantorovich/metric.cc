#include "analysis/kantorovich/metric.h"

#include <algorithm>
#include <bit>
#include <map>

#include "base/stopwatch.h"

namespace epsim::internal::kantorovich {
namespace {

const RewardStructure* StructureOf(const Model& model, const std::string* name) {
  const std::vector<RewardStructure>& all = DataOf(model).rewards;
  const auto found =
      name == nullptr ? all.end() : std::ranges::find(all, *name, &RewardStructure::name);
  return found == all.end() ? nullptr : &*found;
}

const std::string* NameOfStructure(const KantorovichOptions& options) {
  return options.observation.rewards.empty() ? nullptr : options.observation.rewards.data();
}

Observation WithoutRewards(Observation observation) {
  observation.rewards.clear();
  return observation;
}

}  // namespace

Rational RewardOf(const Union& models, const std::string* structure, StateId state,
                  ChoiceId choice) {
  const std::optional<State> own = structure == nullptr ? std::nullopt : models.StateOf(state);
  if (!own) return 0;
  const Model& model = models.originals()[IndexOf(own->side)];
  const RewardStructure* const rewards = StructureOf(model, structure);
  if (rewards == nullptr) return 0;
  const std::optional<std::size_t> index = models.IndexOfChoice(state, choice);
  const ChoiceId first = *DataOf(model).graph.choices(own->id).begin();
  return rewards->OfState(own->id) +
         (index ? rewards->OfChoice(first + static_cast<ChoiceId>(*index)) : 0);
}

Rational TopOf(std::span<const Model> models, const KantorovichOptions& options,
               const std::pair<Rational, Rational>& range) {
  const std::string* const structure = NameOfStructure(options);
  if (structure == nullptr) return 1;
  Context unlimited;
  const Union all(models, WithoutRewards(options.observation), Roots::kNever, unlimited);
  auto [least, greatest] = range;
  for (const StateId state : all.graph().states()) {
    for (const ChoiceId choice : all.graph().choices(state)) {
      const Rational reward = RewardOf(all, structure, state, choice);
      least = std::min(least, reward);
      greatest = std::max(greatest, reward);
    }
  }
  return std::max<Rational>(1, (greatest - least) / (1 - options.gamma));
}

Metric::Metric(std::span<const Model> models, const KantorovichOptions& options, Rational top,
               Context& context)
    : tuning_(options.tuning),
      kind_{.symmetric = options.relation == Relation::kBisimulation},
      gamma_(options.gamma),
      gamma_down_(static_cast<Cost>(FloorTimes(gamma_, kGammaOne).small())),
      gamma_up_(static_cast<Cost>(-FloorTimes(-gamma_, kGammaOne).small())),
      top_(std::move(top)),
      models_(models, WithoutRewards(options.observation), Roots::kIfNeeded, context),
      memory_(context) {
  ReadRows(Lump(NameOfStructure(options), context), context);
  FindSorts();
  // The potentials of a transport problem add up a cost for each of its places.
  const std::uint64_t widest = widest_.empty() ? 0 : std::ranges::max(widest_);
  top_cost_ = static_cast<Cost>((std::uint64_t{1} << 62U) /
                                std::bit_ceil(std::max<std::uint64_t>(16, 2 * widest + 2)));
  for (const Rational& reward : rewards_) reward_costs_.push_back(FloorCost(reward));
}

Cost Metric::FloorCost(const Rational& distance) const {
  return static_cast<Cost>(FloorTimes(std::min<Rational>(distance / top_, 1), top_cost_).small());
}

Rational Metric::ExactRewardGap(const Row& asking, const Row& answering) const {
  if (asking.reward == answering.reward) return 0;
  const Rational gap = reward(asking) - reward(answering);
  return std::max<Rational>(gap, kind_.symmetric ? -gap : 0) / top_ * top_cost_;
}

// Merges the states that agree in their rewards too. Returns those, by choice of the quotient.
std::vector<std::uint32_t> Metric::Lump(const std::string* structure, Context& context) {
  const Stopwatch stopwatch(context.statistics().quotient_seconds);
  const Graph& plain = models_.graph();
  const Reservation memory(context, plain.Bytes());
  Interner<Rational> rewards;
  // Numbered in this order, so that sorting by them sorts by the plain action.
  std::map<std::pair<ActionId, std::uint32_t>, ActionId> actions;
  std::vector<const ActionId*> action_of;
  for (const StateId state : plain.states()) {
    for (const ChoiceId choice : plain.choices(state)) {
      const bool is_known = structure == nullptr && choice > 0;
      const std::uint32_t reward =
          is_known ? 0 : rewards.Intern(RewardOf(models_, structure, state, choice));
      action_of.push_back(&actions[{plain.action(choice), reward}]);
    }
    context.Poll();
  }
  std::vector<std::pair<ActionId, std::uint32_t>> meanings;
  for (auto& [meaning, action] : actions) {
    action = static_cast<ActionId>(meanings.size());
    meanings.push_back(meaning);
  }
  Graph graph = plain;
  graph.Renumber([&, next = action_of.begin()](ActionId) mutable { return **next++; },
                 std::identity());
  std::vector<StateId> roots;
  for (const StateId state :
       IdsBetween(models_.state_count(Side::kLeft) + models_.state_count(Side::kRight),
                  plain.state_count()))
    graph.SetLabel(roots.emplace_back(state), models_.observer().label_set_count());

  quotient_ = tuning_.quotient ? QuotientOf(graph, models_.masses(), context, tuning_)
                               : TrivialQuotient(graph, models_.masses(), context);
  if (!roots.empty())
    roots_ = {quotient_.class_of[roots.front()], quotient_.class_of[roots.back()]};
  context.statistics().classes = quotient_.graph.state_count();
  std::vector<std::uint32_t> reward_of;
  quotient_.graph.Renumber(
      [&](ActionId action) {
        reward_of.push_back(meanings[action].second);
        return meanings[action].first;
      },
      std::identity());
  rewards_ = std::move(rewards).Take();
  return reward_of;
}

void Metric::ReadRows(std::span<const std::uint32_t> rewards, Context& context) {
  memory_.Resize(quotient_.Bytes() + graph().choice_count() * sizeof(Row) +
                 graph().entry_count() * sizeof(Mass));
  for (const ChoiceId choice : Ids(graph().choice_count())) {
    const Entries entries = graph().entries(choice);
    Row row = {static_cast<std::uint32_t>(amounts_.size()),
               static_cast<std::uint32_t>(entries.size()), TotalMass(entries, masses()), 0,
               rewards[choice]};
    for (const Entry entry : entries) {
      amounts_.push_back(masses()[entry.value]);
      row.error += masses().is_whole(entry.value) ? 0 : 2;  // Once for the residue.
    }
    if (row.error > 0 && (masses().all_rows_full() || IsFull(entries, masses())))
      amounts_.back() += masses().one() - std::exchange(row.total, masses().one());
    rows_.push_back(row);
    context.Poll(entries.size());
  }
}

void Metric::FindSorts() {
  Interner<std::vector<std::uint32_t>> kinds;
  Interner<std::uint32_t> labels;
  std::vector<std::uint32_t> sort;
  for (const StateId id : graph().states()) {
    sort = {graph().label(id)};
    widest_.push_back(0);
    for (const ChoiceId choice : graph().choices(id)) {
      widest_.back() = std::max(widest_.back(), rows_[choice].size);
      if (sort.size() == 1 || sort.back() != graph().action(choice))
        sort.push_back(graph().action(choice));
    }
    const std::uint32_t with_actions = kinds.Intern(sort);
    sorts_.push_back(kind_.symmetric ? with_actions : labels.Intern(sort[0]));
  }
  sort_count_ = kind_.symmetric ? kinds.size() : labels.size();
  sorts_tell_actions_ = sort_count_ == kinds.size();
}

}  // namespace epsim::internal::kantorovich
