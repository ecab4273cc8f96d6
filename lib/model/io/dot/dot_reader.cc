// The Graphviz files in which AALpy keeps MDPs and Markov chains:
//
//   s0 [label="OUTPUT"];  s0 -> s1 [label="INPUT:0.9"];  __start0 -> s0;
#include <algorithm>
#include <optional>
#include <vector>

#include "base/advice.h"
#include "model/io/dot/dot_tokens.h"
#include "model/io/edge_list.h"
#include "model/io/readers.h"

namespace epsim::internal {
namespace {

constexpr std::string_view kStartNode = "__start0";
constexpr std::size_t kBytesPerNode = 160;

[[noreturn]] void RefuseOtherGraph(std::string_view evidence) {
  throw Error(ErrorKind::kUnsupported,
              Cat(evidence, ", so this is no MDP or Markov chain of AALpy's, and other Graphviz ",
                  "files are only drawings; give the model in another format"));
}

class DotReader {
 public:
  DotReader(Input& input, Reading& reading)
      : input_(input),
        tokens_(input),
        reading_(reading),
        draft_(reading.draft()),
        edges_(reading),
        memory_(reading.context()) {}

  void Read() {
    if (!tokens_.TakeKeyword("digraph")) tokens_.RefuseInstead("'digraph'");
    if (!tokens_.TakeSign("{")) {
      tokens_.Name("'{'");
      tokens_.ExpectSign("{");
    }
    while (!tokens_.TakeSign("}")) {
      if (!tokens_.TakeSign(";")) ReadStatement();
    }
    if (!tokens_.AtEnd()) tokens_.RefuseInstead("the end of the file");
    Finish();
  }

 private:
  struct Node {
    std::size_t line;              // Where it first appears.
    std::uint32_t output = kNone;  // In `outputs_`.
    bool has_edges = false;
  };

  void ReadStatement() {
    if (tokens_.TakeKeyword("subgraph")) RefuseOtherGraph("it has a subgraph");
    const std::size_t line = input_.line();
    if (tokens_.TakeKeyword("graph") || tokens_.TakeKeyword("node") ||
        tokens_.TakeKeyword("edge")) {
      ReadLabel();  // Defaults, which only style the drawing.
      return;
    }
    const std::string name = tokens_.Name("a node or '}'");
    if (tokens_.TakeSign("=")) {
      tokens_.Name("a value");
    } else if (tokens_.TakeSign("->")) {
      const std::string target = tokens_.Name("a node");
      const std::optional<std::string> label = ReadLabel();
      AtLine(line, [&] { AddEdge(name, target, label.value_or(""), line); });
    } else {
      const std::optional<std::string> label = ReadLabel();
      if (name != kStartNode) AtLine(line, [&] { AddNode(StateOf(name, line), label); });
    }
  }

  // Reads the lists of attributes, if there are any.
  std::optional<std::string> ReadLabel() {
    std::optional<std::string> label;
    while (tokens_.TakeSign("[")) {
      while (!tokens_.TakeSign("]")) {
        if (tokens_.TakeSign(",") || tokens_.TakeSign(";")) continue;
        const bool is_label = tokens_.Name("an attribute or ']'") == "label";
        tokens_.ExpectSign("=");
        std::string value = tokens_.Name("a value");
        if (is_label) label = std::move(value);
      }
    }
    return label;
  }

  StateId StateOf(const std::string& name, std::size_t line) {
    if (const std::optional<StateId> known = names_.Find(name)) return *known;
    memory_.Resize(memory_.bytes() + kBytesPerNode + 2 * name.size());
    nodes_.push_back({line});
    return names_.Intern(name);
  }

  void AddNode(StateId state, const std::optional<std::string>& label) {
    if (!label) return;
    if (!outputs_.Find(*label)) memory_.Resize(memory_.bytes() + kBytesPerNode + 2 * label->size());
    const std::uint32_t output = outputs_.Intern(*label);
    const std::uint32_t before = std::exchange(nodes_[state].output, output);
    if (before != kNone && before != output) {
      Refuse("the node ", Mention(names_[state]), " has another label already; keep one");
    }
  }

  void AddEdge(const std::string& from, const std::string& to, std::string_view label,
               std::size_t line) {
    if (to == kStartNode) Refuse("an edge leads to ", kStartNode, ", which is no state; remove it");
    if (from == kStartNode) return initial_.push_back(StateOf(to, line));
    // A Markov chain's edges have only the probability. A bare 0 is a DFA's input.
    const std::size_t colon = label.rfind(':');
    const std::string_view action = label.substr(0, colon == std::string_view::npos ? 0 : colon);
    const std::string_view number = Trimmed(label.substr(colon + 1));
    const bool is_number =
        !number.empty() && (IsDigit(number[0]) || number[0] == '.' || number[0] == '-');
    if (colon == std::string_view::npos && (!is_number || number == "0")) {
      RefuseOtherGraph(Cat("an edge has the label ", Mention(label), ", not INPUT:PROBABILITY"));
    }
    all_inputs_have_outputs_ &= action.find('/') != std::string_view::npos;
    is_chain_ &= colon == std::string_view::npos;
    const StateId source = StateOf(from, line);
    nodes_[source].has_edges = true;
    edges_.Add({source,
                draft_.Action(Trimmed(action)),
                {StateOf(to, line), reading_.Probability(number)},
                line});
  }

  void RequireAalpysLayout() const {
    if (initial_.empty()) RefuseOtherGraph(Cat("no edge leaves a node ", kStartNode));
    bool has_outputs = false;
    for (const StateId s : Ids(nodes_.size())) {
      if (nodes_[s].output == kNone) {
        AtLine(nodes_[s].line, [&] {
          Refuse("the node ", Mention(names_[s]), " has no label; declare it with its output");
        });
      }
      has_outputs |= outputs_[nodes_[s].output] != names_[s];
    }
    if (!has_outputs && all_inputs_have_outputs_ && !edges_.edges().empty()) {
      RefuseOtherGraph("the outputs are on the edges, as in a stochastic Mealy machine");
    }
  }

  void WarnOfStuckStatesInChain() const {
    if (!is_chain_ || edges_.edges().empty() ||
        reading_.options().deadlocks != Deadlocks::kByFormat)
      return;
    const auto stuck = std::ranges::find(nodes_, false, &Node::has_edges);
    if (stuck == nodes_.end()) return;
    reading_.Warn(Cat("no edge leaves the state ",
                      Mention(names_[static_cast<StateId>(stuck - nodes_.begin())]),
                      ", so it is stuck, while AALpy stays there; for that, ", kLoopTheDeadlocks));
  }

  void Finish() {
    RequireAalpysLayout();
    reading_.SetStateCount(nodes_.size(), input_.bytes_read());
    edges_.Close([&](StateId s) { return Mention(names_[s]); });
    for (const StateId s : Ids(nodes_.size())) {
      const std::string& output = outputs_[nodes_[s].output];
      if (!output.empty()) draft_.AddLabel(s, draft_.Label(output));
      reading_.NameState(s, names_[s]);
    }
    for (const std::string_view special : {kInitLabel, kDeadlockLabel}) {
      if (!outputs_.Find(special)) continue;
      reading_.Warn(
          Cat("the output ", Mention(special), " is observed only if you ", kChooseTheLabels));
    }
    WarnOfStuckStatesInChain();
    std::ranges::sort(initial_);
    initial_.erase(std::unique(initial_.begin(), initial_.end()), initial_.end());
    for (const StateId s : initial_) {
      draft_.AddEntry(s, reading_.Probability("1"));
      draft_.CloseInitial();
    }
  }

  Input& input_;
  DotTokens tokens_;
  Reading& reading_;
  Draft& draft_;
  EdgeList edges_;
  Reservation memory_;
  Interner<std::string> names_;
  Interner<std::string> outputs_;
  std::vector<Node> nodes_;
  std::vector<StateId> initial_;
  bool all_inputs_have_outputs_ = true;
  bool is_chain_ = true;
};

}  // namespace

void ReadDot(Input& input, Reading& reading) { DotReader(input, reading).Read(); }

}  // namespace epsim::internal
