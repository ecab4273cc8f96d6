#include "algorithms/shrink.h"

#include <algorithm>

#include "analysis/shrink/centre.h"
#include "core/partition/envelope.h"
#include "core/partition/lifted_row.h"
#include "core/problem/predecessors.h"

namespace epsim::internal {
namespace {

// Passes end early once one splits nothing.
constexpr int kEnvelopePassesForShrinking = 4;
// Past this, the gap is halved, as cutting one piece at a time could take quadratic time.
constexpr std::size_t kCuttingPerEntry = 8;

class Shrinker {
 public:
  Shrinker(const Graph& graph, MassTable& masses, const Rational& epsilon, Context& context)
      : graph_(graph),
        masses_(masses),
        context_(context),
        problem_{graph, masses, {}, context},
        envelope_(problem_, problem_.AtMost(std::min<Rational>(2 * epsilon, 1)),
                  Envelope::Cuts::kAll),
        states_(envelope_.states()),
        group_(problem_, states_, epsilon) {}

  Quotient Run() && {
    envelope_.RunPasses(kEnvelopePassesForShrinking);
    const Predecessors<StateId> sources = SourcesOf(graph_, context_);
    std::vector<BlockId> suspects(Ids(states_.block_count()).begin(),
                                  Ids(states_.block_count()).end());
    while (!suspects.empty()) {
      std::erase_if(suspects, [&](BlockId block) { return !CutMisfits(block); });
      const BlockId known = states_.block_count();
      // Cutting one piece at a time off large blocks could take quadratic time.
      if (work_ > kCuttingPerEntry * graph_.Size()) {
        work_ = 0;
        envelope_.Revisit(problem_.AtMost(envelope_.tolerance().value() / 2));
      }
      envelope_.Run();
      for (BlockId block = known; block < states_.block_count(); ++block) {
        suspects.insert(suspects.end(), {block, states_.parent(block)});
        for (const StateId state : states_.Members(block)) {
          for (const StateId source : sources[state]) suspects.push_back(states_.block_of(source));
        }
      }
      std::ranges::sort(suspects);
      suspects.erase(std::unique(suspects.begin(), suspects.end()), suspects.end());
    }
    return Centres();
  }

 private:
  // Calls visit(choices) for each group of like choices among the block's
  // states, after loading them into `group_`. Each state has one in each group.
  template <class Visit>
  void ForEachGroup(BlockId block, Visit visit) {
    const Partition& likeness = envelope_.choices();
    const std::span<const StateId> members = states_.Members(block);
    choices_.clear();
    for (const StateId state : members)
      std::ranges::copy(graph_.choices(state), std::back_inserter(choices_));
    const auto group_of = [&](ChoiceId c) { return likeness.block_of(c); };
    std::ranges::sort(choices_, {}, [&](ChoiceId c) { return std::pair(group_of(c), c); });
    for (auto first = choices_.begin(), last = first; first != choices_.end(); first = last) {
      while (last != choices_.end() && group_of(*last) == group_of(*first)) ++last;
      const std::size_t work = group_.Load({first, last});
      work_ += work;
      context_.Poll(work);
      visit(std::span(first, last));
    }
  }

  // Returns whether it cut any.
  bool CutMisfits(BlockId block) {
    context_.Enter("shrinking");
    if (states_.size(block) == 1) return false;
    Partition& likeness = envelope_.choices();
    ForEachGroup(block, [&](std::span<const ChoiceId> group) {
      if (group_.HasCentre()) return;
      for (const std::uint32_t point : group_.AboveWidestGap()) likeness.Touch(group[point]);
    });
    if (likeness.touched().empty()) return false;
    likeness.Split([](ChoiceId) { return std::uint64_t{0}; });
    return true;
  }

  Quotient Centres() {
    Quotient result = {.graph = {}, .class_of = states_.Classes()};
    Graph& centres = result.graph;
    LiftedRow row(masses_);
    for (const StateId state : graph_.states()) {
      if (result.class_of[state] != centres.state_count()) continue;
      if (states_.size(states_.block_of(state)) == 1) {
        row.Lift(graph_, state, [&](StateId target) { return result.class_of[target]; });
        row.WriteTo(centres, centres.AddState(graph_.label(state), 0, 0));
        continue;
      }
      const ChoiceId first = centres.choice_count();
      ForEachGroup(states_.block_of(state), [&](std::span<const ChoiceId> group) {
        const std::vector<ChoiceGroup::Share> centre = group_.Centre();
        Heading heading = graph_.heading(group[0]);
        Rational exit_rate;
        if (group_.has_rates()) {
          for (const ChoiceGroup::Share& share : centre) exit_rate = exit_rate + share.mass;
        }
        if (exit_rate != 0) heading.rate = masses_.rates().Intern(exit_rate);
        for (const auto& [block, mass] : centre) {
          centres.AddEntry({result.class_of[states_.Members(block)[0]],
                            masses_.Intern(exit_rate != 0 ? mass / exit_rate : mass)});
        }
        centres.CloseChoice(heading);
      });
      centres.AddState(graph_.label(state), first, centres.choice_count());
    }
    return result;
  }

  const Graph& graph_;
  MassTable& masses_;
  Context& context_;
  Problem problem_;
  Envelope envelope_;
  Partition& states_;
  ChoiceGroup group_;
  std::vector<ChoiceId> choices_;
  std::size_t work_ = 0;
};

}  // namespace

Quotient Shrink(const Graph& graph, MassTable& masses, const Rational& epsilon, Context& context) {
  return Shrinker(graph, masses, epsilon, context).Run();
}

}  // namespace epsim::internal
