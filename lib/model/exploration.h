// All that a host has told of its model on demand.
//
// A state has a number, which is the host's, and an id, which counts the states as they are met.
#ifndef EPSIM_MODEL_EXPLORATION_H_
#define EPSIM_MODEL_EXPLORATION_H_

#include <map>
#include <span>
#include <tuple>

#include "epsim/on_demand.h"
#include "model/content.h"
#include "model/draft.h"

namespace epsim::internal {

class Exploration {
 public:
  Exploration(const std::vector<Distribution>& initial, OnDemand::Explore explore,
              OnDemandOptions options);

  const std::vector<Distribution>& initial() const { return initial_; }  // In numbers.
  const OnDemandOptions& options() const { return options_; }

  StateId IdOf(StateId number) { return numbers_.Intern(number); }
  StateId NumberOf(StateId id) const { return numbers_[id]; }
  StateId met_count() const { return numbers_.size(); }
  std::size_t explored_count() const { return explored_count_; }
  const std::string& NameOf(StateId id);  // Only if the host gives names.
  std::size_t Bytes() const;

  // Asks the host, unless that was done. Returns whether it asked. If it throws, nothing is kept.
  bool Explore(StateId id);

  void RequireRewardsInRange(const StateDescription& description) const;

  // These are for explored states. The entries have ids, and last until the next state is explored.
  Entries entries_of_state(StateId id) const { return graph_.entries_of_state(id); }
  const Rational& probability(ValueId value) const { return probabilities_[value]; }
  StateDescription ContentOf(StateId id) const;  // In numbers.
  // For the states that are copied next, which lie all over the graph.
  void Prefetch(std::span<const StateId> ids) const;
  // places[id] is the state in the draft. `values` is a cache for one draft, and starts empty.
  void CopyState(StateId id, std::span<const StateId> places, std::vector<ValueId>& values,
                 Draft& draft) const;

 private:
  // Hosts mostly give close numbers to close states, and these then share a line of the cache.
  struct NearbyHash {
    std::size_t operator()(StateId number) const { return HashOf(number / 4) + number % 4; }
  };

  // Few differ, so states and choices hold only the index of theirs.
  template <class... Parts>
  class Traits {
   public:
    std::uint32_t Intern(const Parts&... parts);
    const std::tuple<Parts...>& operator[](std::uint32_t index) const { return *traits_[index]; }
    std::size_t size() const { return traits_.size(); }

   private:
    std::map<std::tuple<Parts...>, std::uint32_t, std::less<>> indices_;
    std::vector<const std::tuple<Parts...>*> traits_;
  };

  void Keep(StateId id, StateDescription description);
  std::string MentionOf(StateId id);

  std::vector<Distribution> initial_;
  OnDemand::Explore explore_;
  OnDemandOptions options_;
  Context unlimited_;
  Probabilities probabilities_;
  Interner<StateId, NearbyHash> numbers_;
  std::vector<std::string> names_;  // It may be short.
  Graph graph_;  // It may be short. A state not yet explored has the label kNone.
  Traits<std::vector<std::string>, Rewards> state_traits_;               // By label.
  Traits<std::string, Rewards, std::uint64_t, Rational> choice_traits_;  // By action.
  std::size_t explored_count_ = 0;
  bool is_asking_ = false;
};

struct OnDemandAccess {
  static const Model& ModelOf(const OnDemand& model) { return model.model_; }
  static const std::shared_ptr<Exploration>& ExplorationOf(const OnDemand& model) {
    return model.exploration_;
  }
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_EXPLORATION_H_
