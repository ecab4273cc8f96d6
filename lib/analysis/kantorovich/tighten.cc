#include "analysis/kantorovich/tighten.h"

#include <deque>

#include "analysis/kantorovich/cycle_solver.h"
#include "analysis/kantorovich/exact_cycle.h"
#include "analysis/kantorovich/share_out.h"

namespace epsim::internal::kantorovich {
namespace {

// About twice the time that it takes to wake a thread.
constexpr std::size_t kLeastCellsForThreads = 1 << 14;
constexpr std::size_t kLeastPairsOfCyclesForThreads = 128;
// Ample for a component that is too small to share.
constexpr std::size_t kBytesOfHelper = std::size_t{256} << 20U;
// About a second.
constexpr std::int64_t kMostWorkInFractions = std::int64_t{1} << 29U;

class Tightener {
 public:
  Tightener(const Metric& metric, Product& product, Cost quantum, Context& context)
      : metric_(metric), product_(product), quantum_(quantum), context_(context) {
    while (steps_.size() < context.threads())
      steps_.push_back(&owned_steps_.emplace_back(metric, product, context));
  }

  void Run() {
    const absl::Cleanup report = [&] {
      for (Step* const step : steps_) step->Report(context_.statistics());
    };
    const Schedule schedule(product_, context_);
    context_.Enter("transport");
    for (std::size_t level = 0; level < schedule.level_count(); ++level) {
      SettleSingles(schedule.singles(level));
      quantum_ == kNoQuantum ? SolveExactly(schedule.cycles(level))
                             : SettleCycles(schedule.cycles(level));
    }
  }

 private:
  // A thread that solves whole components needs a context to poll.
  struct Helper {
    Helper(const Metric& metric, const Product& product, const Context& parent)
        : context({.memory = kBytesOfHelper, .cancelled = [&parent] { return parent.Expired(); }}),
          step(metric, product, context) {}

    Context context;
    Step step;
  };

  bool IsWorthThreads(std::span<const PairId> pairs) const {
    std::size_t work = 0;
    return std::ranges::any_of(pairs, [&](PairId id) {
      return (work += 4 + product_.cells(id).size()) >= kLeastCellsForThreads;
    });
  }

  void SettleSingles(std::span<const PairId> pairs) {
    std::vector<Cost>& lower = product_.lower();
    std::vector<Cost>& upper = product_.upper();
    const std::size_t threads = IsWorthThreads(pairs) ? steps_.size() : 1;
    ShareOut(pairs.size(), std::span(steps_).first(threads), context_,
             [&](Step& step, std::size_t i) { step.Settle(pairs[i], lower, upper); });
  }

  void SolveExactly(const std::vector<Cycle>& cycles) {
    for (const Cycle& cycle : cycles) {
      if (cycle.members.size() < too_many_members_ &&
          !SolveCycleExactly(metric_, product_, cycle, kMostWorkInFractions, context_)) {
        too_many_members_ = cycle.members.size() / 2;
      }
    }
  }

  // Puts the members at the greatest distance if their runs can only stay or part.
  bool SettleIfDoomed(const Cycle& cycle) {
    const auto is_lost = [&](PairId next) { return product_.lower()[next] == metric_.top_cost(); };
    if (!metric_.tuning().state_values || !metric_.PartsUnlessEqual() ||
        !cycle.AllExits(product_, is_lost))
      return false;
    for (const PairId id : cycle.members) product_.lower()[id] = metric_.top_cost();
    return true;
  }

  // Large ones take all threads in turn, and the others one each.
  void SettleCycles(std::vector<Cycle> cycles) {
    std::erase_if(cycles, [&](const Cycle& cycle) {
      return SettleIfDoomed(cycle) || std::ranges::all_of(cycle.members, [&](PairId id) {
               return product_.upper()[id] - product_.lower()[id] <= 2 * quantum_;
             });
    });
    std::vector<const Cycle*> small;
    std::size_t pairs = 0;
    for (const Cycle& cycle : cycles) {
      if (cycle.members.size() >= kLeastPairsOfSharedCycle) {
        CycleSolver(metric_, product_, cycle, quantum_, steps_, context_).Run();
      } else {
        small.push_back(&cycle);
        pairs += cycle.members.size();
      }
    }
    if (small.size() > 1 && steps_.size() > 1 && pairs >= kLeastPairsOfCyclesForThreads &&
        context_.CanSpare(steps_.size() * kBytesOfHelper)) {
      return SettleSideBySide(small);
    }
    for (const Cycle* const cycle : small)
      CycleSolver(metric_, product_, *cycle, quantum_, std::span(steps_).first(1), context_).Run();
  }

  void SettleSideBySide(std::span<const Cycle* const> cycles) {
    while (helpers_.size() < steps_.size()) helpers_.emplace_back(metric_, product_, context_);
    const absl::Cleanup report = [&] {
      for (Helper& helper : helpers_) {
        helper.step.Report(context_.statistics());
        const Statistics own = std::exchange(helper.context.statistics(), {});
        context_.statistics().policies += own.policies;
        context_.statistics().exact_cycles += own.exact_cycles;
      }
    };
    std::atomic<std::size_t> next = 0;
    try {
      context_.Parallel(helpers_.size(), [&](std::size_t thread) {
        Step* const step = &helpers_[thread].step;
        for (std::size_t i = 0; (i = next++) < cycles.size();) {
          CycleSolver(metric_, product_, *cycles[i], quantum_, {&step, 1}, helpers_[thread].context)
              .Run();
        }
      });
    } catch (const Error& error) {
      if (error.kind() == ErrorKind::kStopped) context_.ThrowIfExpired();
      throw;
    }
    context_.Poll(1024 * cycles.size());
  }

  const Metric& metric_;
  Product& product_;
  Cost quantum_;
  Context& context_;
  std::deque<Step> owned_steps_;
  std::vector<Step*> steps_;
  std::deque<Helper> helpers_;
  std::size_t too_many_members_ = 4096;  // For fractions. It halves, so that few tries fail.
};

}  // namespace

void Tighten(const Metric& metric, Product& product, Cost quantum, Context& context) {
  Tightener(metric, product, quantum, context).Run();
}

}  // namespace epsim::internal::kantorovich
