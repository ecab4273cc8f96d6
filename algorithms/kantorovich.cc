#include "algorithms/kantorovich.h"

#include <bit>

#include "analysis/kantorovich/tighten.h"
#include "core/align/alignment_by_likeness.h"
#include "core/align/namesakes.h"

namespace epsim::internal::kantorovich {
namespace {

// A product's weight is its expanded pairs and their cells. The first takes about a millisecond.
constexpr std::size_t kFirstWeightOfProduct = 1 << 15;
// All rounds but the last then add about a third.
constexpr std::size_t kGrowthOfProduct = 4;
constexpr std::size_t kWeightPerWeightOfBand = 8;
// Sets the first quantum. A finer one costs a few sweeps, and one too coarse a second pass.
constexpr double kMostStepsExpected = 1 << 14;
// Below this, the errors of doubles and of rounded masses would drown it.
constexpr Cost kLeastQuantum = 1 << 10;

class Narrowing {
 public:
  Narrowing(const Metric& metric, Product& product, const Task& task, Context& context)
      : metric_(metric), product_(product), task_(task), context_(context) {
    // A run takes 1 / (1 - gamma) steps at most, and each can part the bounds by a few quanta.
    const double steps = std::min(1 / (1 - metric.gamma()).ToDouble(), kMostStepsExpected);
    SetQuantum(static_cast<double>(task.gap) / (4 * steps));
  }

  void Run() {
    const bool on_the_fly = metric_.tuning().on_the_fly && !task_.wants_whole_product;
    std::size_t weight = on_the_fly ? product_.weight() + kFirstWeightOfProduct : SIZE_MAX;
    for (bool has_guessed = false; Gap() > task_.gap; has_guessed = true) {
      const bool is_whole = Grow([&] { return ExpandFromRoots(weight); });
      if (is_whole) return Refine();
      if (!has_guessed && Gap() > task_.gap) Grow([&] { return ExpandAlike(); });
      if (Gap() <= task_.gap) return;
      weight = product_.weight() * kGrowthOfProduct;
      ExpandOldest(product_.weight() + weight / kWeightPerWeightOfBand);
    }
  }

 private:
  Cost Gap() const {
    Cost gap = 0;
    for (const PairId id : task_.roots)
      gap = std::max(gap, product_.upper()[id] - product_.lower()[id]);
    return gap;
  }

  void SetQuantum(double most) {
    quantum_ = static_cast<Cost>(
        std::bit_floor(static_cast<std::uint64_t>(std::max<double>(most, kLeastQuantum))));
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
      Tighten(metric_, product_, quantum_, context_);
      if (Gap() > task_.gap) throw;
      return true;
    }
    context_.statistics().candidates = product_.size() - Product::kFirstPair;
    context_.statistics().partial_products += is_whole ? 0U : 1U;
    Tighten(metric_, product_, quantum_, context_);
    return is_whole;
  }

  // Breadth first, through the pairs that are expanded or `wanted`. Returns whether it met no
  // other.
  template <class Wanted>
  bool Walk(Wanted wanted) {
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
    for (std::size_t next = 0; next < queue.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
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
      return Walk([&](PairId id) { return namesakes->AreAlike(product_[id].s, product_[id].t); });
    }
    if (!metric_.tuning().shape || !task_.start) return false;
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
    while (Gap() > task_.gap && quantum_ > kLeastQuantum) {
      SetQuantum(static_cast<double>(quantum_) * static_cast<double>(task_.gap) /
                 static_cast<double>(Gap()) / 4);
      Tighten(metric_, product_, quantum_, context_);
    }
    if (Gap() > task_.gap && metric_.tuning().exact_cycles)
      Tighten(metric_, product_, kNoQuantum, context_);
    if (Gap() > task_.gap) {
      throw Error(ErrorKind::kTooLarge,
                  "delta is too fine for these models: 58 bits cannot bring the bounds closer", {},
                  {Option::kDelta});
    }
  }

  const Metric& metric_;
  Product& product_;
  const Task& task_;
  Context& context_;
  Cost quantum_ = 0;
  PairId oldest_ = Product::kFirstPair;
};

}  // namespace

void Narrow(const Metric& metric, Product& product, const Task& task, Context& context) {
  Narrowing(metric, product, task, context).Run();
}

}  // namespace epsim::internal::kantorovich
