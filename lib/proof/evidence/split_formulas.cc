#include "proof/evidence/split_formulas.h"

#include <algorithm>
#include <numeric>

namespace epsim::internal {
namespace {

// The block that `element` was in once `round` was over.
BlockId BlockAfter(const SplitTree& tree, std::uint32_t element, std::uint32_t round) {
  BlockId block = tree.block_of[element];
  while (tree.births[block].round > round) block = tree.births[block].parent;
  return block;
}

}  // namespace

SplitFormulas::SplitFormulas(const Problem& problem, TestKind kind, const Observer& observer,
                             const SplitHistory& history, Rational shift, ProofTable& table)
    : graph_(problem.graph),
      masses_(problem.masses),
      context_(problem.context),
      kind_(kind),
      observer_(observer),
      history_(history),
      shift_(std::move(shift)),
      table_(table),
      memory_(context_, history.states().births.size() * 3 * sizeof(Part)),
      first_division_(history.states().births.size() + 1),
      born_as_(history.states().births.size(), kNone),
      member_(born_as_.size()) {
  for (const StateId state : graph_.states()) member_[history.states().block_of[state]] = state;
  const std::vector<SplitTree::Birth>& births = history.states().births;
  std::vector<BlockId> born(births.size() - 1);
  std::iota(born.begin(), born.end(), 1);
  std::ranges::stable_sort(born, {}, [&](BlockId block) { return births[block].parent; });
  for (std::span<const BlockId> rest = born; !rest.empty();) {
    const SplitTree::Birth birth = births[rest[0]];
    const auto end = std::ranges::find_if(rest, [&](BlockId block) {
      return births[block].parent != birth.parent || births[block].round != birth.round;
    });
    const auto first = static_cast<std::uint32_t>(parts_.size());
    const auto last = first + 1 + static_cast<std::uint32_t>(end - rest.begin());
    divisions_.push_back(first);
    ++first_division_[birth.parent + 1];
    parts_.push_back({birth.parent, birth.round, first, last});
    for (; rest.begin() != end; rest = rest.subspan(1)) {
      born_as_[rest[0]] = static_cast<std::uint32_t>(parts_.size());
      parts_.push_back({rest[0], birth.round, first, last});
    }
  }
  std::partial_sum(first_division_.begin(), first_division_.end(), first_division_.begin());
  table_.Reserve(3 * parts_.size());
}

std::uint32_t SplitFormulas::PartAfter(BlockId block, std::uint32_t rounds) const {
  const auto begin = divisions_.begin() + first_division_[block];
  const auto later =
      std::partition_point(begin, divisions_.begin() + first_division_[block + 1],
                           [&](std::uint32_t part) { return parts_[part].round < rounds; });
  return later == begin ? born_as_[block] : *(later - 1);
}

auto SplitFormulas::Before(Set set) const -> Set {
  const Part& keeper = parts_[parts_[set.part].first];
  return {PartAfter(keeper.block, keeper.round), set.outside};
}

FormulaId& SplitFormulas::FormulaFor(Set set) {
  return (set.part == kNone ? of_all_states_ : parts_[set.part].formulas)[set.outside ? 1 : 0];
}

// A choice of pair.s that the first `cuts` cuts have set apart from all those of pair.t.
std::optional<ChoiceId> SplitFormulas::UnmatchedChoice(Pair pair, std::uint32_t cuts) const {
  const IdRange answers = graph_.choices(pair.t);
  if (answers.size() == 0) {
    return graph_.choices(pair.s).size() == 0 ? std::nullopt
                                              : std::optional(graph_.choices(pair.s)[0]);
  }
  std::vector<BlockId> offered;
  offered.reserve(answers.size());
  for (const ChoiceId d : answers) offered.push_back(BlockAfter(history_.choices(), d, cuts - 1));
  std::ranges::sort(offered);
  for (const ChoiceId c : graph_.choices(pair.s)) {
    if (!std::ranges::binary_search(offered, BlockAfter(history_.choices(), c, cuts - 1))) return c;
  }
  return std::nullopt;
}

// What all choices on the one side of the cut between the two meet, and all on the other miss.
// Mass outside of the splitter counts only where they have equal totals.
auto SplitFormulas::DemandOf(ChoiceId choice, ChoiceId answer) const -> Demand {
  const SplitTree& tree = history_.choices();
  const std::uint32_t cut = tree.SeparationRound(choice, answer);
  const SplitHistory::Splitter& splitter = history_.SplitterOf(cut);
  const std::uint32_t part = PartAfter(splitter.block, splitter.rounds);
  const SplitHistory::Range own = history_.RangeOf(cut, BlockAfter(tree, choice, cut));
  if (own.most > history_.RangeOf(cut, BlockAfter(tree, answer, cut)).most) {
    return {{part, false}, own.least};
  }
  return {{part, true}, ExactTotal(graph_.entries(choice), masses_) - own.most};
}

// The reason serves all states of the two parts into which `round` put the pair.
void SplitFormulas::AddReason(Pair pair, std::uint32_t round) {
  const auto first = static_cast<std::uint32_t>(demands_.size());
  Reason& reason = reasons_.emplace_back(Reason{.pair = pair, .first = first, .last = first});
  if (round == 0) return;
  std::optional<ChoiceId> choice = UnmatchedChoice(pair, history_.CutsBefore(round));
  if (!choice) {
    reason.is_dual = true;
    pair = pair.Flipped();
    choice = UnmatchedChoice(pair, history_.CutsBefore(round)).value();
  }
  reason.action = graph_.action(*choice);
  const auto has_action = [&](ChoiceId c) { return graph_.action(c) == reason.action; };
  ChoiceId answer = kNone;
  for (const ChoiceId d : graph_.choices(pair.t)) {
    if (has_action(d)) demands_.push_back(DemandOf(*choice, answer = d));
  }
  // Between two lone choices the heavier one can speak, whatever their totals.
  if (kind_.symmetric && demands_.size() == first + 1 && demands_.back().set.outside &&
      std::ranges::count_if(graph_.choices(pair.s), has_action) == 1) {
    demands_.back() = DemandOf(answer, *choice);
    reason.is_dual = !reason.is_dual;
  }
  reason.last = static_cast<std::uint32_t>(demands_.size());
  context_.Poll(graph_.choices(pair.s).size() + graph_.choices(pair.t).size());
}

void SplitFormulas::Schedule(Set set) {
  // Where duals are allowed, the outside needs no formula of its own.
  if (kind_.symmetric) set.outside = false;
  if (FormulaFor(set) == kNone) tasks_.push_back({set});
}

void SplitFormulas::ScheduleDemands(std::size_t first) {
  for (const Demand& demand : std::span(demands_).subspan(first)) Schedule(demand.set);
}

void SplitFormulas::Plan(Set set) {
  if (set.part == kNone) return;
  const std::size_t first_demand = demands_.size();
  const Part& part = parts_[set.part];
  for (const std::uint32_t other : IdsBetween(part.first, part.last)) {
    if (other == set.part) continue;
    const Pair pair = {member_[part.block], member_[parts_[other].block]};
    AddReason(set.outside ? pair.Flipped() : pair, part.round);
  }
  ScheduleDemands(first_demand);
  if (const Set before = Before(set); before.part != kNone) Schedule(before);
  memory_.Resize(BytesOf(parts_, divisions_, first_division_, born_as_, member_) +
                 BytesOf(tasks_, reasons_, demands_));
}

// The sets of its demands must have their formulas.
FormulaId SplitFormulas::TakeLastReason() {
  const Reason reason = reasons_.back();
  reasons_.pop_back();
  if (reason.action == kNone) {
    return table_.Literal(observer_, graph_.label(reason.pair.s), graph_.label(reason.pair.t));
  }
  ProofNode step = {{Operator::kStep, observer_.action_name(reason.action)}, shift_};
  // Splits go by the probabilities of the jumps, and the least rate thins no delay.
  if (observer_.IsDelay(reason.action)) step.formula.rate = masses_.rates().least();
  for (const auto& [set, mass] : std::span(demands_).subspan(reason.first)) {
    const bool by_dual = kind_.symmetric && set.outside;
    AddEntry(step.formula, by_dual ? table_.DualOf(FormulaFor({set.part, false})) : FormulaFor(set),
             mass);
  }
  demands_.resize(reason.first);
  const FormulaId formula = table_.Add(std::move(step));
  return reason.is_dual ? table_.DualOf(formula) : formula;
}

FormulaId SplitFormulas::Assemble(Task task) {
  std::vector<FormulaId> children;
  children.reserve(1 + reasons_.size() - task.first_reason);
  while (reasons_.size() > task.first_reason) children.push_back(TakeLastReason());
  if (task.set.part != kNone) {
    if (const Set before = Before(task.set); before.part != kNone) {
      children.push_back(FormulaFor(before));
    }
  }
  SortUnique(children);
  if (children.size() == 1) return children[0];
  children.shrink_to_fit();
  return table_.AddNew(
      {{.op = task.set.outside ? Operator::kOr : Operator::kAnd, .children = std::move(children)}});
}

FormulaId SplitFormulas::Distinguishing(Pair pair) {
  AddReason(pair, history_.states().SeparationRound(pair.s, pair.t));
  for (ScheduleDemands(0); !tasks_.empty();) {
    const Task task = tasks_.back();
    if (FormulaFor(task.set) != kNone) {
      tasks_.pop_back();
    } else if (task.first_reason == kNone) {
      tasks_.back().first_reason = static_cast<std::uint32_t>(reasons_.size());
      Plan(task.set);
    } else {
      FormulaFor(task.set) = Assemble(task);
    }
  }
  return TakeLastReason();
}

}  // namespace epsim::internal
