#include "proof/verify/reduce.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/ids.h"
#include "base/number/fraction.h"
#include "base/strings.h"
#include "proof/verify/require.h"
#include "proof/verify/view.h"

namespace epsim::internal::checker {
namespace {

using Masses = std::map<StateId, Rational>;
using WeakStep = std::pair<std::string, Masses>;  // The action is empty if it is hidden.

std::string WithoutHidden(const std::string& action, const std::vector<std::string>& hide) {
  if (std::ranges::count(hide, action) != 0) return "";
  std::vector<std::string> parts = {""};
  int depth = 0;
  for (const char c : action) {
    depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
    if (c == '|' && depth == 0) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  std::erase_if(parts, [&](const std::string& part) {
    return part == "tau" || std::ranges::any_of(hide, [&](const std::string& name) {
             return part == name || part.starts_with(name + "(") || part.starts_with(name + " !");
           });
  });
  return Joined(parts, "|");
}

class PlainReduction {
 public:
  PlainReduction(const Model& model, const Observation& observation, std::vector<StateId> asked,
                 bool with_initial, Context& context)
      : context_(context),
        memory_(context, 256 * (model.state_count() + model.transition_count())),
        kept_(std::move(asked)),
        asked_count_(kept_.size()) {
    for (StateId s = 0; s < model.state_count(); ++s) {
      Node& node = nodes_.emplace_back(Node{LabelsAsObserved(observation, model, s), {}});
      for (const Choice& choice : model.Choices(s)) {
        Masses masses;
        for (const auto& [target, probability] : choice.distribution) masses[target] = probability;
        node.steps.emplace(WithoutHidden(Renamed(observation, choice.action), observation.hide),
                           std::move(masses));
      }
      context.Poll(64);
    }
    for (const Distribution& initial :
         with_initial ? model.initial_distributions() : std::vector<Distribution>())
      AddStart(initial);
  }

  Model Run(bool is_simulation) {
    TakeQuotient();
    DropUnreachable();
    while (RunOn()) {
      DropUnreachable();
      if (std::ranges::all_of(nodes_, [](const Node& node) { return node.steps.size() < 2; }))
        break;
      TakeQuotient();
    }
    AddEntries();
    return Build(is_simulation);
  }

  StateId EntryOfAsked(std::size_t position) const { return kept_[position]; }

 private:
  struct Node {
    std::vector<std::string> labels;
    std::multiset<WeakStep> steps;
  };

  IdRange States() const { return Ids(nodes_.size()); }

  void AddStart(const Distribution& initial) {
    std::vector<Node> parts;
    std::vector<Masses> draws;
    for (const auto& [target, probability] : initial) {
      const auto part = static_cast<std::size_t>(
          std::ranges::find(parts, nodes_[target].labels, &Node::labels) - parts.begin());
      if (part == parts.size()) parts.push_back({nodes_[target].labels, {}});
      draws.resize(parts.size());
      draws[part][target] = probability;
    }
    initial_.emplace_back();
    for (const std::size_t i : Ids(parts.size())) {
      initial_.back().push_back(Normalize(draws[i]));
      parts[i].steps.emplace("", draws[i]);
      kept_.push_back(static_cast<StateId>(nodes_.size()));
      nodes_.push_back(parts[i]);
    }
  }

  // Returns the total that it had.
  static Rational Normalize(Masses& masses) {
    Rational total;
    for (const auto& [target, mass] : masses) total = total + mass;
    for (auto& [target, mass] : masses) mass = mass / total;
    return total;
  }

  static Masses Mapped(const Masses& masses, const std::vector<StateId>& image) {
    Masses mapped;
    for (const auto& [target, mass] : masses) mapped[image[target]] = mapped[image[target]] + mass;
    return mapped;
  }

  static bool StaysAmong(const WeakStep& step, const auto& is_among) {
    return step.first.empty() && std::ranges::all_of(step.second, [&](const auto& entry) {
             return is_among(entry.first);
           });
  }

  // The greatest set of states that each have an inert choice within it.
  std::vector<bool> Diverging(const std::vector<StateId>& class_of) const {
    std::vector<bool> diverges(nodes_.size(), true);
    for (bool has_shrunk = true; std::exchange(has_shrunk, false);) {
      for (const StateId s : States() | std::views::reverse) {
        const auto is_among = [&](StateId t) { return diverges[t] && class_of[t] == class_of[s]; };
        if (!diverges[s] || std::ranges::any_of(nodes_[s].steps, [&](const WeakStep& step) {
              return StaysAmong(step, is_among);
            }))
          continue;
        diverges[s] = false;
        has_shrunk = true;
      }
      context_.Poll(16 * nodes_.size());
    }
    return diverges;
  }

  std::vector<std::set<WeakStep>> ExitsUnder(const std::vector<StateId>& class_of) const {
    const std::vector<bool> diverges = Diverging(class_of);
    std::vector<std::set<WeakStep>> exits(nodes_.size());
    std::vector<std::vector<StateId>> inert_sources(nodes_.size());
    for (const StateId s : States()) {
      if (diverges[s]) exits[s].emplace("", Masses{{class_of[s], 1}});
      for (const WeakStep& step : nodes_[s].steps) {
        if (StaysAmong(step, [&](StateId t) { return class_of[t] == class_of[s]; })) {
          for (const auto& [target, mass] : step.second) inert_sources[target].push_back(s);
          continue;
        }
        Masses masses = Mapped(step.second, class_of);
        if (step.first.empty() && masses.erase(class_of[s]) != 0) Normalize(masses);
        exits[s].emplace(step.first, std::move(masses));
      }
      context_.Poll(256 * nodes_[s].steps.size());
    }
    Reservation memory(context_);
    for (std::vector<StateId> pending(States().begin(), States().end()); !pending.empty();) {
      const StateId t = pending.back();
      pending.pop_back();
      for (const StateId s : inert_sources[t]) {
        const std::size_t before = exits[s].size();
        if (s != t) exits[s].insert(exits[t].begin(), exits[t].end());
        if (exits[s].size() > before) pending.push_back(s);
        memory.Resize(memory.bytes() + 256 * (exits[s].size() - before));
        context_.Poll(64 * exits[t].size());
      }
    }
    return exits;
  }

  // Classes are numbered in the order of their first states.
  void TakeQuotient() {
    std::vector<StateId> class_of;
    class_of.reserve(nodes_.size());
    std::map<std::vector<std::string>, StateId> by_labels;
    for (const Node& node : nodes_)
      class_of.push_back(by_labels.emplace(node.labels, by_labels.size()).first->second);
    for (;;) {
      const std::vector<std::set<WeakStep>> exits = ExitsUnder(class_of);
      std::map<std::pair<StateId, std::set<WeakStep>>, StateId> numbers;
      std::vector<StateId> finer;
      std::vector<Node> classes;
      for (const StateId s : States()) {
        finer.push_back(numbers.try_emplace({class_of[s], exits[s]}, numbers.size()).first->second);
        if (finer.back() == classes.size())
          classes.push_back({nodes_[s].labels, {exits[s].begin(), exits[s].end()}});
      }
      if (std::exchange(class_of, finer) != finer) continue;
      nodes_ = std::move(classes);
      for (StateId& s : kept_) s = class_of[s];
      return;
    }
  }

  void DropUnreachable() {
    std::set<StateId> reached(kept_.begin(), kept_.end());
    for (std::vector<StateId> pending = kept_; !pending.empty();) {
      const StateId s = pending.back();
      pending.pop_back();
      for (const WeakStep& step : nodes_[s].steps) {
        for (const auto& [target, mass] : step.second) {
          if (reached.insert(target).second) pending.push_back(target);
        }
      }
    }
    std::vector<StateId> number(nodes_.size());
    for (StateId next = 0; const StateId s : reached) number[s] = next++;
    std::vector<Node> rest;
    for (const StateId s : reached) {
      rest.push_back({nodes_[s].labels, {}});
      for (const auto& [action, masses] : nodes_[s].steps)
        rest.back().steps.emplace(action, Mapped(masses, number));
    }
    nodes_ = std::move(rest);
    for (StateId& s : kept_) s = number[s];
  }

  static bool IsLoop(const WeakStep& step, StateId s) {
    return step.first.empty() && step.second.size() == 1 && step.second.contains(s);
  }

  bool IsForced(StateId s) const {
    return nodes_[s].steps.size() == 1 && nodes_[s].steps.begin()->first.empty() &&
           !IsLoop(*nodes_[s].steps.begin(), s);
  }

  // Replaces each forced state by its own step, wherever that changes no labels. Returns whether
  // there was such a place.
  bool RunOn() {
    std::vector<StateId> forced;
    std::vector<std::set<StateId>> sources(nodes_.size());
    for (const StateId s : States()) {
      if (IsForced(s)) forced.push_back(s);
      for (const WeakStep& step : nodes_[s].steps) {
        for (const auto& [target, mass] : step.second) sources[target].insert(s);
      }
    }
    bool has_run_on = false;
    for (const StateId gone : forced) {
      Masses row = nodes_[gone].steps.begin()->second;
      if (row.erase(gone) != 0) Normalize(row);
      nodes_[gone].steps = {{"", row}};
      for (const StateId s : sources[gone]) {
        if (s == gone || nodes_[s].labels != nodes_[gone].labels) continue;
        has_run_on = true;
        Substitute(s, gone, row);
        for (const auto& [target, mass] : row) sources[target].insert(s);
      }
    }
    return has_run_on;
  }

  void Substitute(StateId s, StateId gone, const Masses& row) {
    for (auto [action, masses] : std::exchange(nodes_[s].steps, {})) {
      if (const auto through = masses.extract(gone)) {
        for (const auto& [target, mass] : row) {
          const auto [entry, is_new] = masses.try_emplace(target);
          entry->second = entry->second + through.mapped() * mass;
          if (is_new) memory_.Resize(memory_.bytes() + 128);
          context_.Poll(64 + HeapBytes(entry->second));
        }
      }
      nodes_[s].steps.emplace(action, std::move(masses));
    }
  }

  void AddEntries() {
    const IdRange old = States();
    std::set<StateId> entered(kept_.begin(), kept_.end());
    for (const Node& node : nodes_) {
      for (const WeakStep& step : node.steps) {
        for (const auto& [target, mass] : step.second) {
          if (nodes_[target].labels != node.labels) entered.insert(target);
        }
      }
    }
    std::vector<StateId> entry_of(old.begin(), old.end());
    for (const StateId s : entered) {
      if (IsForced(s)) continue;
      entry_of[s] = static_cast<StateId>(nodes_.size());
      nodes_.push_back({nodes_[s].labels, {{"", {{s, 1}}}}});
    }
    for (const StateId s : old) {
      for (const auto& [action, masses] : std::exchange(nodes_[s].steps, {})) {
        Masses entering;
        for (const auto& [t, mass] : masses)
          entering[nodes_[t].labels == nodes_[s].labels ? t : entry_of[t]] = mass;
        nodes_[s].steps.emplace(action, std::move(entering));
      }
    }
    for (StateId& s : kept_) s = entry_of[s];
  }

  std::multiset<WeakStep> WithoutDivergence(StateId s) const {
    std::multiset<WeakStep> steps;
    for (WeakStep step : nodes_[s].steps) {
      if (IsLoop(step, s)) continue;
      std::erase_if(step.second, [&](const auto& entry) {
        const Node& target = nodes_[entry.first];
        return target.labels == nodes_[s].labels &&
               std::ranges::all_of(target.steps,
                                   [&](const WeakStep& own) { return IsLoop(own, entry.first); });
      });
      steps.insert(std::move(step));
    }
    return steps;
  }

  Model Build(bool is_simulation) const {
    ModelBuilder builder;
    for (const StateId s : States()) {
      builder.AddState();
      for (const std::string& label : nodes_[s].labels) builder.AddLabel(s, label);
    }
    for (const StateId s : States()) {
      for (const auto& [action, masses] : is_simulation ? WithoutDivergence(s) : nodes_[s].steps) {
        Choice choice = {action};
        for (const auto& [target, mass] : masses) choice.distribution.push_back({target, mass});
        builder.AddChoice(s, choice);
      }
    }
    std::size_t next = asked_count_;
    for (const std::vector<Rational>& masses : initial_) {
      Distribution initial;
      for (const Rational& mass : masses) initial.push_back({kept_[next++], mass});
      builder.AddInitialDistribution(initial);
    }
    return builder.Build();
  }

  Context& context_;
  Reservation memory_;
  std::vector<Node> nodes_;
  // The asked states, and then those that the initial distributions draw.
  std::vector<StateId> kept_;
  std::size_t asked_count_;
  std::vector<std::vector<Rational>> initial_;
};

}  // namespace

std::vector<Model> ReduceFor(Claim& claim, std::span<const Model> models, Context& context) {
  const Observation observation =
      std::exchange(claim.observation, {.labels = std::vector<std::string>()});
  Require(observation.rewards.empty() && observation.missing == MissingAction::kFail &&
              claim.relation <= Relation::kTwoWay &&
              std::ranges::all_of(models, &Model::HasFullDistributions),
          "hidden steps go with neither rewards, missing mass nor an a-priori relation");
  if (observation.labels) RequireNames("label", *observation.labels, models, &Model::LabelNames);
  std::vector<State*> states;
  if (claim.states) states = {&claim.states->first, &claim.states->second};
  std::vector<Model> reduced;
  for (const std::size_t i : Ids(models.size())) {
    std::vector<State*> own = states;
    std::erase_if(own,
                  [&](const State* state) { return (state->side == Side::kLeft ? 0 : 1) != i; });
    std::vector<StateId> asked;
    for (const State* const state : own) {
      Require(state->id < models[i].state_count(), "the claim has the unknown state ", state->id);
      asked.push_back(state->id);
    }
    PlainReduction reduction(models[i], observation, asked, !claim.states, context);
    reduced.push_back(reduction.Run(claim.relation != Relation::kBisimulation));
    for (const std::size_t k : Ids(own.size())) own[k]->id = reduction.EntryOfAsked(k);
    std::ranges::copy(reduced.back().LabelNames(),
                      std::back_inserter(claim.observation.labels.value()));
  }
  return reduced;
}

}  // namespace epsim::internal::checker
