#include "evidence/proof_builder.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/tables.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerNode = 320;

template <class Item>
void SortUnique(std::vector<Item>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

class ProofBuilder {
 public:
  ProofBuilder(const Problem& problem, const Observer& observer, const Refutation& refutation)
      : problem_(problem),
        observer_(observer),
        refutation_(refutation),
        memory_(problem.context),
        known_(0, Identity{&proof_}, Identity{&proof_}) {}

  Proof Build(Pair pair) && {
    for (const Refutation::Step& step : refutation_.steps()) {
      of_step_.push_back(AddStep(step));
      memory_.Resize(proof_.size() * kBytesPerNode);
    }
    // Nodes that were added after the conclusion cannot be part of it.
    const FormulaId conclusion = Distinguishing(pair);
    proof_.resize(conclusion + 1);
    for (ProofNode& node : proof_) {
      SortUnique(node.holds);
      SortUnique(node.fails);
    }
    return std::move(proof_);
  }

 private:
  // Hashes and compares nodes by their place in the proof.
  struct Identity {
    const Proof* proof;

    auto Key(FormulaId id) const {
      const ProofNode& node = (*proof)[id];
      const FormulaNode& formula = node.formula;
      return std::tie(formula.op, formula.name, formula.children, formula.thresholds,
                      node.tolerance);
    }
    std::size_t operator()(FormulaId id) const { return absl::HashOf(Key(id)); }
    bool operator()(FormulaId a, FormulaId b) const { return Key(a) == Key(b); }
  };

  FormulaId Add(ProofNode node, std::span<const StateId> holds, std::span<const StateId> fails) {
    proof_.push_back(std::move(node));
    const auto [found, is_new] = known_.insert(static_cast<FormulaId>(proof_.size() - 1));
    if (!is_new) proof_.pop_back();
    ProofNode& kept = proof_[*found];
    kept.holds.insert(kept.holds.end(), holds.begin(), holds.end());
    kept.fails.insert(kept.fails.end(), fails.begin(), fails.end());
    problem_.context.Poll(8 + holds.size() + fails.size());
    return *found;
  }

  FormulaId Add(ProofNode node, Pair pair) {
    return Add(std::move(node), {&pair.s, 1}, {&pair.t, 1});
  }

  FormulaId Join(Operator op, std::vector<FormulaId> children, std::span<const StateId> holds,
                 std::span<const StateId> fails) {
    SortUnique(children);
    if (children.size() == 1) return children[0];
    return Add({{.op = op, .children = std::move(children)}}, holds, fails);
  }

  FormulaId Distinguishing(Pair pair) {
    const LabelSetId first = problem_.graph.label(pair.s);
    const LabelSetId second = problem_.graph.label(pair.t);
    FormulaId formula = 0;
    bool in_first = false;
    if (first != second) {
      std::string label;
      std::tie(label, in_first) = DifferingLabel(observer_, first, second);
      formula = Add({{Operator::kLabel, std::move(label)}}, in_first ? pair : pair.Flipped());
    } else {
      const std::uint32_t step = refutation_.Find(pair);
      formula = of_step_[step];
      in_first = refutation_.steps()[step].failure.pair == pair;
    }
    return in_first ? formula : Add({{.op = Operator::kNot, .children = {formula}}}, pair);
  }

  FormulaId AddCut(const Cut& cut) {
    std::vector<FormulaId> disjuncts;
    for (const StateId& u : cut.set) {
      std::vector<FormulaId> conjuncts;
      conjuncts.reserve(cut.unrelated.size());
      for (const StateId v : cut.unrelated) conjuncts.push_back(Distinguishing({u, v}));
      disjuncts.push_back(Join(Operator::kAnd, std::move(conjuncts), {&u, 1}, cut.unrelated));
    }
    return Join(Operator::kOr, std::move(disjuncts), cut.set, cut.unrelated);
  }

  FormulaId AddStep(const Refutation::Step& step) {
    // Of two entries with one formula, the higher threshold says it all.
    std::map<FormulaId, Rational> entries;
    for (const Cut& cut : step.failure.cuts) {
      Rational& mass = entries[AddCut(cut)];
      mass = std::max(mass, cut.mass);
    }
    const ActionId action = problem_.graph.action(step.failure.choice);
    ProofNode node = {{Operator::kStep, observer_.action_names()[action]}, step.tolerance};
    for (const auto& [child, mass] : entries) {
      node.formula.children.push_back(child);
      node.formula.thresholds.push_back(mass);
    }
    return Add(std::move(node), step.failure.pair);
  }

  Problem problem_;
  const Observer& observer_;
  const Refutation& refutation_;
  Reservation memory_;
  Proof proof_;
  HashSet<FormulaId, Identity, Identity> known_;
  std::vector<FormulaId> of_step_;
};

}  // namespace

std::pair<std::string, bool> DifferingLabel(const Observer& observer, LabelSetId first,
                                            LabelSetId second) {
  const auto only_in = [&](LabelSetId mine, LabelSetId theirs) {
    return std::ranges::find_if_not(observer.atoms(mine), [&](const std::string& label) {
      return std::ranges::binary_search(observer.atoms(theirs), label);
    });
  };
  if (const auto label = only_in(first, second); label != observer.atoms(first).end()) {
    return {*label, true};
  }
  return {*only_in(second, first), false};
}

Proof BuildProof(const Problem& problem, const Observer& observer, const Refutation& refutation,
                 Pair pair) {
  return ProofBuilder(problem, observer, refutation).Build(pair);
}

}  // namespace epsim::internal
