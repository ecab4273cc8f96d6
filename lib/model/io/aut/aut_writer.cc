// Probabilistic Aldebaran files: actions, and one initial distribution.
#include "model/io/readers.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

bool FitsAsAction(std::string_view name) {
  return name != kNoAction && IsPrintable(name) && name.find('"') == std::string_view::npos &&
         SortedMultiAction(name) == name && !HasCadpWeight(name);
}

void RequireFit(Writing& writing) {
  const ModelData& data = writing.data();
  writing.RequirePlainAutomaton();
  if (data.initial.size() != 1) {
    Writing::CannotHold(Cat(data.initial.size(), " initial states, but only exactly one"));
  }
  if (data.has_delays()) Writing::CannotHold("delays", ".pa, .drn or .umb");
  if (!data.rewards.empty()) Writing::CannotHold("rewards", ".pa, .drn or .umb");
  const std::vector<std::vector<StateId>> labelled = writing.StatesByLabel();
  for (const std::uint32_t label : Ids(labelled.size())) {
    const std::string& name = data.labels[label];
    if (!labelled[label].empty() && name != kInitLabel && name != kDeadlockLabel) {
      Writing::CannotHold(Cat("labels of states, such as ", Mention(name)), ".pa, .drn or .umb");
    }
    writing.Warn(Cat("the label ", Mention(name), " is left out; a .pa file keeps it"));
  }
  Writing::RequireNames(data.actions, "an action", FitsAsAction);
  writing.DropStateNames();
}

// The last target takes what is left, and so has no probability.
template <class Row, class TextOf>
void PutDistribution(const Row& row, const TextOf& probability_of, TextOutput& out) {
  for (std::size_t i = 0; i + 1 < row.size(); ++i) {
    out.Put(row[i].target, " ", probability_of(row[i]), " ");
  }
  out.Put(row.back().target);
}

}  // namespace

void WriteAut(Writing& writing) {
  RequireFit(writing);
  const ModelData& data = writing.data();
  const Graph& graph = data.graph;
  const std::vector<std::string> values = TextsOf(data.values, FractionText);
  const auto text_of_entry = [&](Entry entry) { return std::string_view(values[entry.value]); };
  const auto text_of_transition = [](const Transition& t) { return FractionText(t.probability); };
  writing.WriteText(writing.path(), [&](TextOutput& out) {
    out.Put("des (");
    PutDistribution(data.initial[0], text_of_transition, out);
    out.Line(",", graph.choice_count(), ",", graph.state_count(), ")");
    for (const StateId s : graph.states()) {
      for (const ChoiceId c : graph.choices(s)) {
        const std::string_view action = data.actions[graph.action(c)];
        out.Put("(", s, ",\"", action.empty() ? kNoAction : action, "\",");
        PutDistribution(graph.entries(c), text_of_entry, out);
        out.Line(")");
      }
    }
  });
}

}  // namespace epsim::internal
