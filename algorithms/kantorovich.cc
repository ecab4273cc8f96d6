#include "algorithms/kantorovich.h"

#include <bit>
#include <cmath>

#include "analysis/kantorovich/explorer.h"
#include "analysis/kantorovich/tighten.h"
#include "core/align/alignment_by_likeness.h"
#include "core/align/namesakes.h"

namespace epsim::internal::kantorovich {
namespace {

// A product's weight is its expanded pairs and their cells. The first takes about a millisecond.
constexpr std::size_t kFirstWeightOfProduct = 1 << 15;
// All rounds but the last then add about a third.
constexpr std::size_t kGrowthOfProduct = 4;
constexpr std::size_t kWorkOfWalks = 4;  // In a round, for each unit of its weight.
// After so many rounds that hardly grow, one goes breadth first. So rounds stay few.
constexpr std::size_t kMostBarrenRounds = 1;
// Bounds so close are first tried without the states that look alike, which cost a pair for each.
constexpr Cost kShareOfCloseGap = 256;
constexpr std::size_t kShareOfNearlyAllPairs = 12;
// Where a round takes more steps than this for each pair, runs spread too far for a walk to follow.
constexpr std::size_t kStepsOfLongStay = 12;
// Sets the first quantum. A finer one costs a few sweeps, and one too coarse a second pass.
constexpr double kMostStepsExpected = 1 << 14;
// Below this, the errors of doubles and of rounded masses would drown it.
constexpr Cost kLeastQuantum = 1 << 10;

class Narrowing {
 public:
  Narrowing(const Metric& metric, Product& product, const Task& task, Context& context)
      : metric_(metric), product_(product), task_(task), context_(context) {}

  bool Run() {
    const bool on_the_fly = metric_.tuning().on_the_fly && !task_.wants_whole_product;
    const std::size_t first = on_the_fly ? product_.weight() + kFirstWeightOfProduct : SIZE_MAX;
    product_.AffordStateBounds(first == SIZE_MAX ? metric_.graph().Size() : first);
    bool is_whole = IsDone() || Grow([&] { return ExpandFromRoots(first); });
    while (!is_whole && !IsDone()) {
      product_.AffordStateBounds(product_.weight() * kGrowthOfProduct);
      if (IsDone()) break;
      if (task_.trial_weight && (product_.weight() >= *task_.trial_weight || barren_rounds_ > 0))
        return false;
      is_whole = NextRound();
    }
    Refine();
    return true;
  }

 private:
  // Returns whether the roots reach no frontier.
  bool NextRound() {
    const std::size_t weight = product_.weight();
    const bool focus = metric_.tuning().focus;
    const bool is_close = focus && WidestGap() < metric_.top_cost() / kShareOfCloseGap;
    if (!has_guessed_ && (!is_close || weight > metric_.graph().Size())) {
      has_guessed_ = true;
      Grow([&] { return ExpandAlike(); });
      return false;
    }
    if (!focus || barren_rounds_ > kMostBarrenRounds || IsNearlyWhole() || runs_stay_long_) {
      barren_rounds_ = 0;
      return Grow([&] {
        ExpandOldest(weight + weight / 2);
        return ExpandFromRoots(weight * kGrowthOfProduct);
      });
    }
    Grow([&] { return ExpandWhatMatters(weight * kGrowthOfProduct); });
    barren_rounds_ = product_.weight() < weight + weight / 8 ? barren_rounds_ + 1 : 0;
    // Where nothing is left to expand, it is the quantum or the order that is at fault.
    if (product_.weight() == weight) LowerQuantum(static_cast<double>(quantum_) / 16);
    return false;
  }

  Cost GapOf(PairId id) const { return product_.upper()[id] - product_.lower()[id]; }
  Cost WidestGap() const {
    Cost gap = 0;
    for (const PairId id : task_.roots) gap = std::max(gap, GapOf(id));
    return gap;
  }
  // Whether so many of all pairs have been met that choosing among the rest cannot pay.
  bool IsNearlyWhole() const {
    const std::size_t classes = metric_.graph().state_count();
    return product_.size() > classes * classes / kShareOfNearlyAllPairs;
  }
  // The gap that a pair with this lower bound may keep.
  Cost Allowed(Cost lower) const {
    return task_.is_relative ? Over(Times(lower, task_.gap), metric_.top_cost(), false) : task_.gap;
  }
  bool IsDone() const {
    return std::ranges::all_of(task_.roots, [&](PairId id) {
      return GapOf(id) <= Allowed(product_.lower()[id]) || product_.upper()[id] <= task_.enough;
    });
  }
  // The least gap that a root that is not done could be allowed in the end.
  Cost Aim() const {
    Cost aim = task_.gap;
    for (const PairId id : task_.roots) {
      if (GapOf(id) > Allowed(product_.lower()[id]))
        aim = std::min(aim, Allowed(product_.upper()[id]));
    }
    return aim;
  }

  void LowerQuantum(double most) {
    quantum_ = static_cast<Cost>(std::bit_floor(static_cast<std::uint64_t>(
        std::clamp<double>(most, kLeastQuantum, static_cast<double>(quantum_)))));
  }

  void TightenAll() {
    // A run takes 1 / (1 - gamma) steps at most, and each can part the bounds by a few quanta.
    const double steps = std::min(1 / (1 - metric_.gamma()).ToDouble(), kMostStepsExpected);
    LowerQuantum(static_cast<double>(Aim()) / (4 * steps));
    const std::uint64_t before = context_.statistics().pairs_visited;
    Tighten(metric_, product_, quantum_, context_);
    runs_stay_long_ = metric_.gamma() == 1 && context_.statistics().pairs_visited - before >
                                                  kStepsOfLongStay * product_.expanded_count();
  }

  // Expands and tightens. Returns what `expand` does: whether the roots reach no frontier.
  template <class Expand>
  bool Grow(Expand expand) {
    bool is_whole = false;
    try {
      context_.Enter("product");
      is_whole = expand();
    } catch (const AllocationError&) {
      throw;
    } catch (const Error& error) {
      // The pairs that did fit may yet be enough.
      if (error.kind() != ErrorKind::kOutOfMemory) throw;
      TightenAll();
      if (!IsDone()) throw;
      return true;
    }
    context_.statistics().candidates = product_.size() - Product::kFirstPair;
    context_.statistics().partial_products += is_whole ? 0U : 1U;
    if (!IsDone()) TightenAll();
    return is_whole;
  }

  bool ExpandWhatMatters(std::size_t weight) {
    Explorer explorer(metric_, product_, Aim(), context_);
    for (std::size_t work = 0, before = 0; before < product_.weight() &&
                                           product_.weight() < weight &&
                                           work < kWorkOfWalks * weight && !IsDone();) {
      before = product_.weight();
      work += explorer.Walk(task_.roots);
    }
    return false;
  }

  // Breadth first, through the pairs that are expanded or `wanted`. Returns whether it met no
  // other.
  template <class Wanted>
  bool Walk(Wanted wanted, std::size_t most_depth = SIZE_MAX) {
    std::vector<PairId> queue;
    std::vector<bool> is_seen;
    const auto see = [&](std::span<const PairId> pairs) {
      if (is_seen.size() < product_.size()) is_seen.resize(2 * std::size_t{product_.size()});
      for (const PairId id : pairs) {
        if (!is_seen[id]) queue.push_back(id);
        is_seen[id] = true;
      }
      context_.Poll(pairs.size());
    };
    see(task_.roots);
    bool is_whole = true;
    for (std::size_t next = 0, depth = 0, end_of_layer = queue.size(); next < queue.size();
         ++next) {
      if (next == end_of_layer) {
        if (++depth > most_depth) return false;
        end_of_layer = queue.size();
      }
      const PairId id = queue[next];
      if (product_.IsFrontier(id) && wanted(id)) product_.Expand(id);
      is_whole &= !product_.IsFrontier(id);
      if (product_.lower()[id] < product_.upper()[id]) see(product_.cells(id));
    }
    return is_whole;
  }

  bool ExpandFromRoots(std::size_t weight) {
    return Walk([&](PairId) { return product_.weight() < weight; });
  }

  // This widens the band around the states that look alike, where a good coupling stays.
  void ExpandOldest(std::size_t weight) {
    for (; oldest_ < product_.size() && product_.weight() < weight; ++oldest_) {
      if (product_.IsFrontier(oldest_)) product_.Expand(oldest_);
    }
  }

  bool ExpandAlike() {
    const Quotient& quotient = metric_.quotient();
    const std::unique_ptr<Guide> namesakes =
        metric_.tuning().namesakes ? GuideByNamesakes(metric_.models(), quotient.class_of,
                                                      quotient.graph.state_count(), context_)
                                   : nullptr;
    if (namesakes != nullptr) {
      ++context_.statistics().namesake_guesses;
      const double share = static_cast<double>(Aim()) / static_cast<double>(metric_.top_cost());
      return Walk([&](PairId id) { return namesakes->AreAlike(product_[id].s, product_[id].t); },
                  DepthFor(metric_.gamma(), share));
    }
    if (!metric_.tuning().shape || !task_.start || task_.trial_weight) return false;
    ++context_.statistics().shape_guesses;
    Likeness likeness(metric_.models(), quotient, *task_.start, context_);
    for (const Pair states :
         AlignByLikeness(metric_.models(), likeness, {}, *task_.start, context_).pairs) {
      const PairId id =
          product_.FindOrAdd({quotient.class_of[states.s], quotient.class_of[states.t]});
      if (product_.IsFrontier(id)) product_.Expand(id);
    }
    return false;
  }

  // On a whole product the gap is in proportion to the quantum.
  void Refine() {
    while (!IsDone() && quantum_ > kLeastQuantum) {
      LowerQuantum(static_cast<double>(quantum_) *
                   std::min(1., static_cast<double>(Aim()) / static_cast<double>(WidestGap())) / 4);
      TightenAll();
    }
    if (!IsDone() && metric_.tuning().exact_cycles)
      Tighten(metric_, product_, kNoQuantum, context_);
    if (!IsDone()) {
      throw Error(ErrorKind::kTooLarge,
                  "delta is too fine for these models: 58 bits cannot bring the bounds closer", {},
                  {Option::kDelta});
    }
  }

  const Metric& metric_;
  Product& product_;
  const Task& task_;
  Context& context_;
  Cost quantum_ = metric_.top_cost();
  PairId oldest_ = Product::kFirstPair;
  bool has_guessed_ = false;
  bool runs_stay_long_ = false;
  std::size_t barren_rounds_ = 0;
};

}  // namespace

std::size_t DepthFor(const Rational& gamma, double share) {
  const double depth = std::log(share / 8) / std::log(gamma.ToDouble());
  return depth >= 0 && depth < kNone ? static_cast<std::size_t>(depth) + 2 : SIZE_MAX;
}

bool Narrow(const Metric& metric, Product& product, const Task& task, Context& context) {
  return Narrowing(metric, product, task, context).Run();
}

}  // namespace epsim::internal::kantorovich
