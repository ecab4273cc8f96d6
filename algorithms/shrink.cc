#include "algorithms/shrink.h"

#include <algorithm>

#include "algorithms/centre.h"
#include "model/predecessors.h"
#include "partition/envelope.h"

namespace epsim::internal {
namespace {

constexpr int kFirstPasses = 4;
constexpr std::size_t kCuttingPerEntry = 8;

class Shrinker {
 public:
  Shrinker(const Graph& graph, MassTable& masses, const Integer& epsilon, Context& context)
      : graph_(graph),
        masses_(masses),
        epsilon_(epsilon),
        context_(context),
        gap_(std::min(2 * epsilon, masses.one())),
        envelope_(Envelope::Create(graph, masses, gap_, Envelope::Cuts::kAll, context)),
        states_(envelope_->states()),
        cloud_(graph, masses, states_) {}

  Quotient Run() && {
    envelope_->Settle(gap_, kFirstPasses);
    const Predecessors<StateId> sources = SourcesOf(graph_, context_);
    std::vector<BlockId> suspects(Ids(states_.block_count()).begin(),
                                  Ids(states_.block_count()).end());
    while (!suspects.empty()) {
      std::erase_if(suspects, [&](BlockId block) { return !CutMisfits(block); });
      const BlockId known = states_.block_count();
      // Cutting one piece at a time off large blocks could take quadratic time.
      if (work_ > kCuttingPerEntry * graph_.Size()) {
        work_ = 0;
        gap_ = gap_ / 2;
        envelope_->Revisit(gap_);
      }
      envelope_->Run(std::nullopt);
      for (BlockId block = known; block < states_.block_count(); ++block) {
        suspects.insert(suspects.end(), {block, states_.parent(block)});
        for (const StateId state : states_.members(block)) {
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
  // states, after loading them into the cloud. Each state has one in each group.
  template <class Visit>
  void ForEachGroup(BlockId block, Visit visit) {
    const Partition& likeness = envelope_->choices();
    const std::span<const StateId> members = states_.members(block);
    choices_.clear();
    for (const StateId state : members)
      std::ranges::copy(graph_.choices(state), std::back_inserter(choices_));
    // A lone state has no need of centres.
    const auto group_of = [&](ChoiceId c) {
      return members.size() == 1 ? c : likeness.block_of(c);
    };
    std::ranges::sort(choices_, {}, [&](ChoiceId c) { return std::pair(group_of(c), c); });
    for (auto first = choices_.begin(), last = first; first != choices_.end(); first = last) {
      while (last != choices_.end() && group_of(*last) == group_of(*first)) ++last;
      const std::size_t work = cloud_.Load({first, last});
      work_ += work;
      context_.Poll(work);
      visit(std::span(first, last));
    }
  }

  // Returns whether it cut any.
  bool CutMisfits(BlockId block) {
    context_.Enter("shrinking");
    if (states_.members(block).size() == 1) return false;
    Partition& likeness = envelope_->choices();
    ForEachGroup(block, [&](std::span<const ChoiceId> group) {
      if (cloud_.Centre(epsilon_)) return;
      for (const std::uint32_t point : cloud_.AboveWidestGap()) likeness.Touch(group[point]);
    });
    if (!likeness.AnyTouched()) return false;
    likeness.SplitBySignature([](ChoiceId) { return std::uint64_t{0}; });
    return true;
  }

  Quotient Centres() {
    Quotient result = {.graph = {}, .class_of = states_.Classes()};
    Graph& centres = result.graph;
    for (const StateId state : graph_.states()) {
      if (result.class_of[state] != centres.state_count()) continue;
      const ChoiceId first = centres.choice_count();
      ForEachGroup(states_.block_of(state), [&](std::span<const ChoiceId> group) {
        const std::vector<Cloud::Share> centre = cloud_.Centre(epsilon_).value();
        for (const auto& [block, mass] : centre) {
          centres.AddEntry({result.class_of[states_.members(block)[0]], masses_.Intern(mass)});
        }
        centres.CloseChoice(graph_.action(group[0]));
      });
      centres.AddState(graph_.label(state), first, centres.choice_count());
    }
    return result;
  }

  const Graph& graph_;
  MassTable& masses_;
  Integer epsilon_;
  Context& context_;
  Integer gap_;
  std::unique_ptr<Envelope> envelope_;
  const Partition& states_;
  Cloud cloud_;
  std::vector<ChoiceId> choices_;
  std::size_t work_ = 0;
};

}  // namespace

Quotient Shrink(const Graph& graph, MassTable& masses, const Integer& epsilon, Context& context) {
  return Shrinker(graph, masses, epsilon, context).Run();
}

}  // namespace epsim::internal
