#include "base/mix.h"
#include "model/model_data.h"
#include "proof/certificate/certificate_data.h"

// Stored certificates depend on every detail of this file.

namespace epsim::internal {
namespace {

std::uint64_t TextHash(std::string_view text) {
  std::uint64_t hash = Mix(text.size());
  for (const char c : text) hash = Mix(hash + static_cast<unsigned char>(c));
  return hash;
}

template <class Items, class TextOf>
std::vector<std::uint64_t> HashesOf(const Items& items, TextOf text_of) {
  std::vector<std::uint64_t> hashes;
  hashes.reserve(items.size());
  for (const auto& item : items) hashes.push_back(TextHash(std::invoke(text_of, item)));
  return hashes;
}

}  // namespace

std::string Fingerprint(const Model& model) {
  const ModelData& data = DataOf(model);
  const Graph& graph = data.graph;
  const std::vector<std::uint64_t> values = HashesOf(data.values, &Rational::ToString);
  const std::vector<std::uint64_t> actions = HashesOf(data.actions, std::identity());
  std::vector<std::uint64_t> rates = HashesOf(data.rates, &Rational::ToString);
  for (std::uint64_t& rate : rates) rate = Mix(rate);  // Unlike an action of that name.
  // Formats differ in whether they have the two marker labels.
  std::vector<std::uint64_t> label_sets(data.label_sets.size());
  for (const LabelSetId set : Ids(label_sets.size())) {
    for (const std::uint32_t label : data.label_sets[set]) {
      const std::string& name = data.labels[label];
      if (name != kInitLabel && name != kDeadlockLabel) label_sets[set] += TextHash(name);
    }
  }

  std::uint64_t hash = Mix(graph.state_count());
  for (const StateId state : graph.states()) {
    std::uint64_t own = label_sets[graph.label(state)];
    for (const ChoiceId choice : graph.choices(state)) {
      std::uint64_t sum = graph.rate(choice) == kNoDelay ? actions[graph.action(choice)]
                                                         : rates[graph.rate(choice)];
      for (const auto [target, value] : graph.entries(choice)) sum += Mix(values[value] + target);
      own = Mix(own + sum);
    }
    hash += Mix(own + state);
  }
  for (const Distribution& initial : data.initial) {
    for (const auto& [target, p] : initial) hash += Mix(TextHash(p.ToString()) + target);
    hash = Mix(hash);
  }
  return Hexadecimal(hash, 16);
}

}  // namespace epsim::internal
