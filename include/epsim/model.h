// Probabilistic automata. Each state has a set of labels and any number of
// choices s -a-> mu, where mu is a sub-distribution: its mass is at most 1.
// A Markov chain has one choice per state, with the unnamed action "". In continuous time, one
// choice of a state may be a delay; see delays.h.
//
//   ModelBuilder coin;
//   const StateId toss = coin.AddState(), heads = coin.AddState();
//   coin.AddChoice(toss, {"flip", {{heads, {1, 2}}, {toss, {1, 2}}}});
//   coin.AddLabel(heads, "heads");
//   coin.AddInitial(toss);
//   const Model model = coin.Build();
#ifndef EPSIM_MODEL_H_
#define EPSIM_MODEL_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/rational.h"

namespace epsim {
namespace internal {
struct ModelAccess;
struct ModelData;
}  // namespace internal

// States are numbered from 0, as in the file or the arrays they came from.
using StateId = std::uint32_t;

struct Transition {
  StateId target = 0;
  Rational probability = {};

  friend bool operator==(const Transition&, const Transition&) = default;
};

// Where epsim takes one, repeated targets add up and zeros are dropped. Where
// it returns one, targets ascend.
using Distribution = std::vector<Transition>;

// Values by the name of their reward structure. What is absent is 0.
using Rewards = std::map<std::string, Rational>;

inline constexpr std::uint64_t kMostSamples = 1'000'000'000'000'000;

struct Choice {
  std::string action = {};
  Distribution distribution = {};
  Rewards rewards = {};
  // How often it was observed, if its probabilities are counts over this number; else 0. Where
  // epsim takes a choice, it drops a number that does not fit them, or is above kMostSamples.
  std::uint64_t samples = 0;
  // If it is above 0, this is a delay. It then has no action, and `distribution`, of mass 1, says
  // where it jumps.
  Rational exit_rate = {};

  // Choices are equal if they do the same, whatever their samples.
  friend bool operator==(const Choice& a, const Choice& b) {
    return a.action == b.action && a.distribution == b.distribution && a.rewards == b.rewards &&
           a.exit_rate == b.exit_rate;
  }
};

// A choice read in place, without copying it. The view, and the references that
// it returns, are valid while its model or any copy of that lives.
class ChoiceView {
 public:
  const std::string& action() const;
  Rewards rewards() const;  // Allocates only for those that are not 0.
  std::uint64_t samples() const;
  const Rational& exit_rate() const;

  // Targets ascend, and probabilities are positive. An index from size() on throws Error.
  std::size_t size() const { return size_; }
  StateId target(std::size_t index) const;
  const Rational& probability(std::size_t index) const;

 private:
  friend class Model;
  ChoiceView(const internal::ModelData& data, std::uint32_t choice);

  const internal::ModelData* data_;
  std::uint32_t choice_;
  std::uint32_t size_;
};

// An immutable automaton. Copies share their data, and any number of threads
// may read one at once. Calls with an unknown state throw Error.
class Model {
 public:
  Model();  // No states.

  std::size_t state_count() const;
  std::size_t choice_count() const;
  std::size_t transition_count() const;

  // A state without a name goes by its number.
  std::string StateName(StateId state) const;
  // By name or, failing that, by number. Takes time linear in the states.
  std::optional<StateId> FindState(std::string_view name) const;
  // If the states are named by valuations, such as "(2,true)": the variables,
  // in that order. Empty if they are not, or if the file did not name them.
  std::vector<std::string> VariableNames() const;

  std::vector<Choice> Choices(StateId state) const;      // As given, but a delay comes last.
  std::vector<std::string> Labels(StateId state) const;  // Sorted.
  Rewards StateRewards(StateId state) const;
  const std::vector<Distribution>& initial_distributions() const;

  // The same choices, in constant time and without allocation. An index from
  // ChoiceCount(state) on throws Error.
  std::size_t ChoiceCount(StateId state) const;
  ChoiceView ChoiceAt(StateId state, std::size_t index) const;

  // These four are sorted. The alphabet holds the names that the model
  // synchronises on: those declared, and its actions without "?" or "!".
  std::vector<std::string> ActionNames() const;
  std::vector<std::string> LabelNames() const;
  std::vector<std::string> RewardNames() const;
  std::vector<std::string> Alphabet() const;

  // Whether every choice and every initial distribution has mass 1.
  bool HasFullDistributions() const;

  // A bound on the total change that reading numbers made to any one
  // distribution; 0 if there was none.
  const Rational& rounding() const;

  // Whether some choice has samples.
  bool HasSamples() const;
  // Whether it was read from a table, and so may show only part of a system; see logs.h.
  bool is_log() const;
  Model AsLog() const;  // A copy that is one.

  bool HasDelays() const;
  bool IsCtmc() const;           // Whether all its choices are delays.
  Rational MaxExitRate() const;  // 0 without delays.

 private:
  friend struct internal::ModelAccess;
  std::shared_ptr<const internal::ModelData> data_;
};

// Collects a model piece by piece, in any order. A call that throws Error (an
// unknown state, a negative probability, a mass above 1) changes nothing.
class ModelBuilder {
 public:
  ModelBuilder();
  ModelBuilder(ModelBuilder&&) noexcept;
  ModelBuilder& operator=(ModelBuilder&&) noexcept;
  ~ModelBuilder();

  StateId AddState();
  StateId AddState(std::string_view name);  // Names must differ.
  void AddChoice(StateId state, const Choice& choice);
  void AddLabel(StateId state, std::string_view label);
  void SetReward(StateId state, std::string_view structure, const Rational& value);
  void AddInitial(StateId state);
  void AddInitialDistribution(const Distribution& distribution);
  void AddToAlphabet(std::string_view name);

  // Returns the model, and leaves the builder empty.
  Model Build();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

}  // namespace epsim

#endif  // EPSIM_MODEL_H_
