#include "solver/cut.h"

#include <boost/sort/spreadsort/integer_sort.hpp>

namespace epsim::internal {
namespace {

// The states of one side that are in a cut, by their ids.
struct CutMembers {
  std::vector<StateId> ids;  // In the order of their numbers.
  std::vector<bool> is_explored;
  std::vector<StateId> places;  // In `ids`, or kNone.
};

CutMembers MembersOf(const ExplorationOrder& order, std::size_t count, Side side,
                     const Exploration& host, Context& context) {
  CutMembers members = {
      {}, std::vector<bool>(host.met_count()), std::vector<StateId>(host.met_count(), kNone)};
  for (const State root : order.roots()) {
    if (root.side == side) members.places[root.id] = 0;
  }
  for (const State state : order.states().first(count)) {
    if (state.side != side) continue;
    members.is_explored[state.id] = true;
    order.ForEachTarget(state,
                        [&](StateId target, const Rational&) { members.places[target] = 0; });
    context.Poll(4);
  }
  std::vector<std::uint64_t> numbered;
  for (const StateId id : Ids(members.places.size())) {
    if (members.places[id] != kNone)
      numbered.push_back(std::uint64_t{host.NumberOf(id)} << 32U | id);
  }
  boost::sort::spreadsort::integer_sort(numbered.begin(), numbered.end());
  members.ids.assign(numbered.begin(), numbered.end());
  for (const StateId place : Ids(members.ids.size())) members.places[members.ids[place]] = place;
  return members;
}

// None if the states can go by their places.
std::vector<std::string> NamesOfMembers(std::span<const StateId> ids, Exploration& host,
                                        Context& context) {
  const bool has_names = host.options().name != nullptr;
  std::vector<std::string> names;
  if (!has_names && (ids.empty() || host.NumberOf(ids.back()) == ids.size() - 1)) return names;
  names.reserve(ids.size());
  for (const StateId id : ids) {
    names.push_back(has_names ? host.NameOf(id) : std::to_string(host.NumberOf(id)));
    context.Poll(4);
  }
  return names;
}

}  // namespace

ModelCut::ModelCut(const EditLog& log, const ExplorationOrder& order, std::size_t count,
                   AskedPairs pairs, Context& context)
    : context_(context), memory_(context), pairs_(std::move(pairs)) {
  context.Enter("cut");
  for (const Side side : log.sides()) {
    models_.push_back(log.host(side) != nullptr ? CutSide(log, order, count, side)
                                                : log.Current(side, context));
  }
  const auto place = [&](State& state) {
    const std::vector<StateId>& numbers = numbers_[IndexOf(state.side)];
    if (!numbers.empty())
      state.id =
          static_cast<StateId>(std::ranges::lower_bound(numbers, state.id) - numbers.begin());
  };
  for (std::optional<StatePair>& states : pairs_) {
    if (!states) continue;
    place(states->first);
    place(states->second);
  }
}

Model ModelCut::CutSide(const EditLog& log, const ExplorationOrder& order, std::size_t count,
                        Side side) {
  Exploration& host = *log.host(side);
  const CutMembers members = MembersOf(order, count, side, host, context_);
  const auto in_places = [&](Distribution distribution) {
    for (Transition& step : distribution) step.target = members.places[host.IdOf(step.target)];
    return distribution;
  };
  // A state is related to itself, whatever it does. Else a pair has one state from each side.
  const bool may_meet_itself =
      order.are_sides_one() || std::ranges::any_of(pairs_, [](const auto& states) {
        return states && states->first.side == states->second.side;
      });
  const std::uint64_t owner = order.are_sides_one() ? 0 : IndexOf(side);
  Draft draft(NumberRule::kLiteral, RowRule::kAsWritten, context_);
  Frontier frontier;
  std::vector<ValueId> values;
  for (const StateId id : members.ids) {
    host.Prefetch(std::span(members.ids).subspan(members.places[id]));
    const StateId number = numbers_[IndexOf(side)].emplace_back(host.NumberOf(id));
    if (!members.is_explored[id]) {
      frontier.states.emplace_back(members.places[id],
                                   owner << 32U | (may_meet_itself ? number : 0));
    } else if (order.IsEdited({side, id})) {
      StateDescription content = log.Content({side, number});
      for (Choice& choice : content.choices) choice.distribution = in_places(choice.distribution);
      AddContent(draft, members.places[id], content);
    } else {
      host.CopyState(id, members.places, values, draft);
    }
  }
  for (const Distribution& initial : log.initial(side)) {
    if (!pairs_[0]) draft.AddInitial(in_places(initial));
  }
  for (const auto& range : host.options().reward_ranges) draft.Reward(range.first);
  draft.SetStateNames(NamesOfMembers(members.ids, host, context_));
  draft.SetFrontier(std::make_shared<const Frontier>(std::move(frontier)));
  Model model = std::move(draft).Finish(members.ids.size());
  // With the copy in HopefulModels.
  memory_.Resize(memory_.bytes() +
                 2 * (DataOf(model).graph.Bytes() + BytesOf(DataOf(model).state_names)));
  return model;
}

std::vector<Model> ModelCut::HopefulModels() const {
  std::vector<Model> hopeful = models_;
  for (Model& model : hopeful) {
    if (DataOf(model).frontier == nullptr) continue;
    ModelData data = DataOf(model);
    data.frontier = std::make_shared<const Frontier>(Frontier{data.frontier->states, true});
    model = ModelAccess::Wrap(std::move(data));
  }
  return hopeful;
}

bool ModelCut::IsInFrontier(State state) const {
  const Frontier* const frontier = DataOf(models_[IndexOf(state.side)]).frontier.get();
  return frontier != nullptr &&
         std::ranges::binary_search(frontier->states, state.id, {},
                                    &std::pair<StateId, std::uint64_t>::first);
}

void ModelCut::Restore(State& state) const {
  const std::vector<StateId>& numbers = numbers_[IndexOf(state.side)];
  if (!numbers.empty()) state.id = numbers[state.id];
}

void ModelCut::Restore(Position& position) const {
  if (position.first) Restore(*position.first);
  if (position.second) Restore(*position.second);
}

void ModelCut::Restore(Explanation& explanation) const {
  Restore(explanation.start);
  for (PathStep& step : explanation.path) Restore(step.reached);
  for (State& state : explanation.difference.states) Restore(state);
  for (State& state : explanation.difference.answering) Restore(state);
}

void ModelCut::Restore(epsim::Witness& witness) const {
  // Such a pair is one state twice, and would seem to have no choices.
  std::erase_if(witness.pairs, [&](const epsim::Witness::Pair& pair) {
    return pair.states.first && IsInFrontier(*pair.states.first);
  });
  for (epsim::Witness::Pair& pair : witness.pairs) {
    Restore(pair.states);
    for (epsim::Witness::Match& match : pair.matches) {
      for (epsim::Witness::Flow& flow : match.flows) {
        Restore(flow.first);
        Restore(flow.second);
      }
    }
  }
}

}  // namespace epsim::internal
