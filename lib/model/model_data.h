// The inside of Model.
#ifndef EPSIM_MODEL_MODEL_DATA_H_
#define EPSIM_MODEL_MODEL_DATA_H_

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/model.h"
#include "model/graph.h"

namespace epsim::internal {

// The two labels that mark rather than describe, and are not observed by default.
inline constexpr std::string_view kInitLabel = "init";
inline constexpr std::string_view kDeadlockLabel = "deadlock";

struct RewardStructure {
  std::string name;
  // By state and by choice. Either may be short; what is missing is 0.
  std::vector<Rational> of_state = {};
  std::vector<Rational> of_choice = {};

  Rational OfState(StateId s) const { return s < of_state.size() ? of_state[s] : Rational(); }
  Rational OfChoice(ChoiceId c) const { return c < of_choice.size() ? of_choice[c] : Rational(); }
};

// The states of a cut that are not yet explored. They have neither labels nor choices.
struct Frontier {
  // They ascend, each with a key. Those of one key are alike, and unlike all other states.
  std::vector<std::pair<StateId, std::uint64_t>> states = {};
  bool is_hopeful = false;  // Then they are related to all states instead.
};

// Invariants: choices are numbered in the order of their states; the targets of
// a choice ascend; its probabilities are positive and sum to at most 1. A state has at most one
// delay, which is its last choice and has the action "". No state has both a delay and an unnamed
// choice.
struct ModelData {
  Graph graph;
  std::vector<Rational> values;       // By Entry::value: distinct, and all in use.
  std::vector<std::string> actions;   // By ActionId: distinct, and all in use.
  std::vector<Rational> rates = {0};  // By RateId: distinct, and all but the first in use.
  std::vector<std::string> labels;    // Distinct. One may hold nowhere.
  // By LabelSetId: ascending indices into `labels`. The first set is empty.
  std::vector<std::vector<std::uint32_t>> label_sets = {{}};
  std::vector<std::string> state_names;  // One for each state, or none at all.
  // If there are any, each state's name is a value for each, as in "(2,true)".
  std::vector<std::string> variables;
  std::vector<Distribution> initial;
  std::vector<RewardStructure> rewards;
  std::vector<std::string> declared_alphabet;
  bool full = true;  // Every choice and initial distribution has mass 1.
  Rational rounding;
  std::vector<std::uint64_t> samples;  // By choice; it may be short.
  bool is_log = false;
  bool has_lost_delays = false;  // All of them, to an observation. Its states still earn by time.
  std::shared_ptr<const Frontier> frontier;  // Just if it was cut from a model on demand.

  const Rational& ExitRateOf(ChoiceId c) const { return rates[graph.rate(c)]; }
  bool has_delays() const { return rates.size() > 1; }
  std::uint64_t SamplesOf(ChoiceId c) const { return c < samples.size() ? samples[c] : 0; }
};

struct ModelAccess {
  static const ModelData& Data(const Model& model) { return *model.data_; }
  // Gives `model` data of its own, to be filled in before anyone sees the model.
  static ModelData& Renew(Model& model) {
    const auto data = std::make_shared<ModelData>();
    model.data_ = data;
    return *data;
  }
  static Model Wrap(ModelData data) {
    Model model;
    Renew(model) = std::move(data);
    return model;
  }
};

inline const ModelData& DataOf(const Model& model) { return ModelAccess::Data(model); }

// An action's name without its "?" or "!".
inline std::string_view ChannelOf(std::string_view action) {
  return action.ends_with('?') || action.ends_with('!') ? action.substr(0, action.size() - 1)
                                                        : action;
}

// Throws Error unless `state` is below `count`, which is kNone for a model on demand.
void RequireState(StateId state, std::size_t count);

// `distribution` with ascending targets, repeats added up and zeros dropped.
// Throws Error for an unknown target, a negative probability or a mass above 1.
Distribution Normalized(Distribution distribution, std::size_t state_count);

Rational MassOf(const Distribution& distribution);

// The choice's number of samples, or 0 if its probabilities are not counts over that.
std::uint64_t SamplesThatFit(const Choice& choice);
// The count behind a probability, of a choice with so many samples.
std::uint64_t CountOf(const Rational& probability, std::uint64_t samples);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_MODEL_DATA_H_
