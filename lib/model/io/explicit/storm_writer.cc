// Storm's explicit files, a .tra and a .lab, for Markov chains and Markov automata.

#include "base/strings.h"
#include "model/io/explicit/companions.h"
#include "model/io/reading.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

void WriteTransitions(const Writing& writing, TextOutput& out) {
  const ModelData& data = writing.data();
  const Graph& graph = writing.graph();
  const NumberTexts numbers(writing.doubles());
  const std::vector<std::string> values =
      TextsOf(data.values, [&](const Rational& value) { return numbers.Spell(value); });
  const bool is_chain = writing.IsChain();
  out.Line(!is_chain ? "ma" : data.has_delays() ? "ctmc" : "dtmc");
  for (const StateId s : graph.states()) {
    const std::string source = is_chain ? Cat(s) : "*";
    for (const ChoiceId c : graph.choices(s)) {
      const std::string& action = data.actions[graph.action(c)];
      if (!is_chain)
        out.Line(s, " ", graph.rate(c) != kNoDelay ? "!" : action.empty() ? kNoAction : action);
      for (const auto [target, value] : graph.entries(c))
        out.Line(source, " ", target, " ", values[value]);
    }
  }
}

void WriteLabels(const Writing& writing, const std::vector<bool>& is_initial, TextOutput& out) {
  const ModelData& data = writing.data();
  out.Line("#DECLARATION");
  out.Put(kInitLabel);
  for (const std::string& label : data.labels) {
    if (label != kInitLabel) out.Put(" ", label);
  }
  out.Line("\n#END");
  for (const StateId s : writing.graph().states()) {
    std::string names = is_initial[s] ? Cat(" ", kInitLabel) : "";
    for (const std::uint32_t label : data.label_sets[writing.graph().label(s)]) {
      if (data.labels[label] != kInitLabel) names += Cat(" ", data.labels[label]);
    }
    if (!names.empty()) out.Line(s, names);
  }
}

}  // namespace

void WriteStorm(Writing& writing) {
  const ModelData& data = writing.data();
  writing.RequirePlainAutomaton();
  writing.RequireNoStuckState();
  if (!writing.IsChain() && !data.has_delays()) Writing::CannotHold("an MDP", ".drn or .umb");
  if (!data.rewards.empty()) Writing::CannotHold("rewards", ".drn or .umb");
  const std::vector<bool> is_initial = writing.RequireInitialStates();
  Writing::RequireNames(data.actions, "an action", [](std::string_view name) {
    return name.empty() || (IsIdentifier(name) && name != kNoAction);
  });
  Writing::RequireNames(data.labels, "a label", IsIdentifier);
  writing.DropStateNames();

  const Companions old(writing.path());
  const std::filesystem::path labels = writing.path().parent_path() / Cat(old.stem(), ".lab");
  if (writing.path().extension() != ".tra")
    throw Error(ErrorKind::kInvalidArgument, "for Storm's explicit files, end the name in .tra");
  for (const Companion& companion : old.files()) {
    if (companion.path == labels) continue;
    throw Error(ErrorKind::kIo, Cat(Mention(companion.path.filename().string()),
                                    " lies beside it and would be read as part of the model; move "
                                    "that file away, or choose another name"));
  }
  writing.WriteText(labels, [&](TextOutput& out) { WriteLabels(writing, is_initial, out); });
  writing.WriteText(writing.path(), [&](TextOutput& out) { WriteTransitions(writing, out); });
}

}  // namespace epsim::internal
