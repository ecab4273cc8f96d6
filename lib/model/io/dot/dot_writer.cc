// A drawing for Graphviz: states are boxes, and a choice that branches is a dot.
#include "base/strings.h"
#include "model/io/writing.h"

namespace epsim::internal {
namespace {

// Inside a label, a backslash starts an escape and an ampersand an entity.
std::string Escaped(std::string_view text) {
  return WithReplaced(Printable(text), {{'\\', "\\\\"}, {'"', "\\\""}, {'&', "&amp;"}});
}

class DotWriter {
 public:
  DotWriter(const ModelData& data, TextOutput& out) : data_(data), graph_(data.graph), out_(out) {}

  void Write() {
    out_.Line("digraph model {");
    out_.Line("  node [shape=box, style=rounded];");
    for (const StateId s : graph_.states()) WriteState(s);
    for (const std::uint32_t i : Ids(data_.initial.size())) {
      out_.Line("  i", i, " [shape=point];");
      for (const auto& [target, probability] : data_.initial[i]) {
        WriteBranch(Cat("i", i), target, probability);
      }
    }
    for (const StateId s : graph_.states()) {
      for (const ChoiceId c : graph_.choices(s)) WriteChoice(s, c);
    }
    out_.Line("}");
  }

 private:
  template <class ValueOf>
  void PutRewards(const ValueOf& value_of) {
    for (const RewardStructure& reward : data_.rewards) {
      if (const Rational value = value_of(reward); value != Rational()) {
        out_.Put("\\n", Escaped(reward.name), " = ", value.ToString());
      }
    }
  }

  void WriteState(StateId s) {
    const std::string name = data_.state_names.empty() ? Cat(s) : data_.state_names[s];
    out_.Put("  s", s, " [label=\"", Escaped(name));
    for (const std::uint32_t label : data_.label_sets[graph_.label(s)]) {
      out_.Put("\\n{", Escaped(data_.labels[label]), "}");
    }
    PutRewards([s](const RewardStructure& reward) { return reward.OfState(s); });
    out_.Line("\"];");
  }

  void WriteChoice(StateId s, ChoiceId c) {
    const Entries row = graph_.entries(c);
    if (graph_.rate(c) != kNoDelay) return WriteDelay(s, c);
    const bool is_certain = row.size() == 1 && data_.values[row[0].value] == 1;
    const std::string head = is_certain ? Cat("s", row[0].target) : Cat("c", c);
    if (!is_certain) out_.Line("  ", head, " [shape=point];");
    out_.Put("  s", s, " -> ", head, " [label=\"", Escaped(data_.actions[graph_.action(c)]));
    PutRewards([c](const RewardStructure& reward) { return reward.OfChoice(c); });
    out_.Line(is_certain ? "\"];" : "\", arrowhead=none];");
    if (is_certain) return;
    for (const auto [target, value] : row) WriteBranch(head, target, data_.values[value]);
  }

  void WriteDelay(StateId s, ChoiceId c) {
    for (const auto [target, rate] : graph_.entries(c)) {
      out_.Put("  s", s, " -> s", target, " [label=\"rate ", data_.values[rate].ToString());
      PutRewards([c](const RewardStructure& reward) { return reward.OfChoice(c); });
      out_.Line("\", style=bold];");
    }
  }

  void WriteBranch(std::string_view from, StateId target, const Rational& probability) {
    out_.Put("  ", from, " -> s", target);
    if (probability != 1) out_.Put(" [label=\"", probability.ToString(), "\", style=dashed]");
    out_.Line(";");
  }

  const ModelData& data_;
  const Graph& graph_;
  TextOutput& out_;
};

}  // namespace

void WriteDot(Writing& writing) {
  writing.WriteText(writing.path(),
                    [&](TextOutput& out) { DotWriter(writing.data(), out).Write(); });
}

}  // namespace epsim::internal
