// The kernel, for any kind of vector. `V` holds V::kLanes masses.
#ifndef EPSIM_CORE_REFINE_KERNEL_BODY_H_
#define EPSIM_CORE_REFINE_KERNEL_BODY_H_

#include "core/refine/kernel.h"

namespace epsim::internal {

// NOLINTBEGIN(*-c-arrays): see kernel.h.

template <class V>
class KernelIn {
 public:
  static KernelResult Test(const KernelTask& task) {
    const bool is_lone = task.choice_count == 1 && task.layer_count == 1 &&
                         task.choices[0].action == task.layers[0].action;
    return is_lone ? TestLoneChoice(task) : TestChoices(task);
  }

 private:
  static constexpr std::size_t kGroups = 64 / V::kLanes;

  // Collects the result from each group's deficits.
  class Judge {
   public:
    explicit Judge(const KernelTask& task)
        : lanes_(task.lanes), pass_limit_(task.pass_limit), fail_limit_(task.fail_limit) {}

    [[gnu::always_inline]] void Add(std::size_t group, V deficits) {
      const std::size_t shift = group * V::kLanes;
      const std::uint64_t above = V::Above(deficits, pass_limit_);
      above_pass_limit_ |= above << shift;
      above_fail_limit_ |= V::Above(deficits, fail_limit_) << shift;
      largest_ = V::MaxIn(lanes_ >> shift & ~above, largest_, deficits);
    }
    KernelResult Result() const {
      return {above_pass_limit_ & lanes_, above_fail_limit_ & lanes_, largest_.Greatest()};
    }

   private:
    std::uint64_t lanes_;
    CoarseMass pass_limit_;
    CoarseMass fail_limit_;
    std::uint64_t above_pass_limit_ = 0;
    std::uint64_t above_fail_limit_ = 0;
    V largest_ = V::Of(-1);
  };

  // As in a Markov chain. With nothing to choose from, deficits need not pass through memory.
  static KernelResult TestLoneChoice(const KernelTask& task) {
    Judge judge(task);
    const V back_counts = V::Of(task.symmetric ? -1 : 0);
    Match<kWidestInKernel>(
        task.choices[0], task.layers[0], task.lanes,
        [&](std::size_t g, V forth, V back) { judge.Add(g, V::Max(forth, back & back_counts)); });
    return judge.Result();
  }

  static KernelResult TestChoices(const KernelTask& task) {
    V worst[kGroups];
    V answered[kMostChoicesInKernel][kGroups];  // By layer: its least deficit so far.
    std::uint64_t open = task.lanes;
    ForAllGroups([&](std::size_t g) { worst[g] = V::Of(0); });
    for (std::size_t l = 0; l < task.layer_count; ++l) {
      ForAllGroups([&](std::size_t g) { answered[l][g] = V::Of(kCoarseNever); });
    }
    for (std::size_t c = 0, first = 0; c < task.choice_count && open != 0; ++c) {
      const KernelChoice& choice = task.choices[c];
      V best[kGroups];
      ForAllGroups([&](std::size_t g) { best[g] = V::Of(kCoarseNever); });
      while (first < task.layer_count && task.layers[first].action < choice.action) ++first;
      for (std::size_t l = first; l < task.layer_count && task.layers[l].action == choice.action;
           ++l) {
        Match<kWidestInKernel>(choice, task.layers[l], open & task.layers[l].lanes,
                               [&](std::size_t g, V forth, V back) {
                                 best[g] = V::Min(best[g], forth);
                                 answered[l][g] = V::Min(answered[l][g], back);
                               });
      }
      ForAllGroups([&](std::size_t g) {
        worst[g] = V::Max(worst[g], best[g]);
        open &= ~(V::Above(worst[g], task.fail_limit) << (g * V::kLanes));
      });
    }
    Judge judge(task);
    ForGroups(task.lanes, [&](std::size_t g) {
      V deficits = worst[g];
      for (std::size_t l = 0; task.symmetric && l < task.layer_count; ++l) {
        deficits = V::Max(deficits, V::AndNot(Absent(task.layers[l], g), answered[l][g]));
      }
      judge.Add(g, deficits);
    });
    return judge.Result();
  }

  // For steps so cheap that skipping an empty group would cost more.
  template <class Visit>
  [[gnu::always_inline]] static void ForAllGroups(Visit visit) {
#pragma GCC unroll 8
    for (std::size_t group = 0; group < kGroups; ++group) visit(group);
  }

  template <class Visit>
  [[gnu::always_inline]] static void ForGroups(std::uint64_t lanes, Visit visit) {
    // The top bit of each group comes to say whether the group has any.
    constexpr std::uint64_t kTops = ~std::uint64_t{0} / ((std::uint64_t{1} << V::kLanes) - 1)
                                    << (V::kLanes - 1);
    for (lanes = (((lanes & ~kTops) + ~kTops) | lanes) & kTops; lanes != 0; lanes &= lanes - 1) {
      visit(static_cast<std::size_t>(__builtin_ctzll(lanes)) / V::kLanes);
    }
  }

  // All bits, in the lanes without a choice.
  static V Absent(const KernelLayer& layer, std::size_t group) {
    return V::Load(layer.data + group * V::kLanes).Sign();
  }

  // A cut takes some of the column's targets, and all the choice's that are related to the rest.
  template <std::uint32_t kLeft, bool kBothTables>
  [[gnu::always_inline]] static V LeastCut(const V* arcs, const V* masses, const V* tables,
                                           V reached, V taken) {
    if constexpr (kLeft == 0) {
      const V cut = taken + tables[0].At(reached);
      return kBothTables ? cut + tables[1].At(reached.ShiftedByThree()) : cut;
    } else {
      return V::Min(
          LeastCut<kLeft - 1, kBothTables>(arcs + 1, masses + 1, tables, reached | *arcs, taken),
          LeastCut<kLeft - 1, kBothTables>(arcs + 1, masses + 1, tables, reached, taken + *masses));
    }
  }

  // The same without unrolling, which for the portable vectors takes a minute to compile.
  [[gnu::noinline]] static V LeastCutOf(std::uint32_t width, const V* arcs, const V* masses,
                                        const V* tables, V reached, V taken) {
    if (width == 0) return LeastCut<0, true>(arcs, masses, tables, reached, taken);
    return V::Min(LeastCutOf(width - 1, arcs + 1, masses + 1, tables, reached | *arcs, taken),
                  LeastCutOf(width - 1, arcs + 1, masses + 1, tables, reached, taken + *masses));
  }

  template <std::uint32_t kWidth>
  [[gnu::always_inline]] static V Flow(const KernelChoice& choice, const V* arcs, const V* masses,
                                       const V* tables) {
    if constexpr (kWidth > V::kWidestUnrolled) {
      return LeastCutOf(kWidth, arcs, masses, tables, V::Of(0), V::Of(0));
    } else {
      return choice.width > 3 ? LeastCut<kWidth, true>(arcs, masses, tables, V::Of(0), V::Of(0))
                              : LeastCut<kWidth, false>(arcs, masses, tables, V::Of(0), V::Of(0));
    }
  }

  // Calls use(group, forth, back) with the deficits of the choice against the layer's, and of those
  // against it.
  template <std::uint32_t kWidth, class Use>
  [[gnu::always_inline]] static void Match(const KernelChoice& choice, const KernelLayer& layer,
                                           std::uint64_t lanes, Use use) {
    if constexpr (kWidth > 1) {
      if (layer.width < kWidth) return Match<kWidth - 1>(choice, layer, lanes, use);
    }
    const V tables[2] = {V::Table(choice.mass_of_set[0]), V::Table(choice.mass_of_set[1])};
    ForGroups(lanes, [&](std::size_t g) {
      const std::int32_t* const data = layer.data + g * V::kLanes;
      V arcs[kWidth];
      V masses[kWidth];
      for (std::size_t j = 0; j < kWidth; ++j) {
        arcs[j] = V::Gather(choice.arcs, data + 64 * (2 * j + 1));
        masses[j] = V::Load(data + 64 * (2 * j + 2));
      }
      const V flow = Flow<kWidth>(choice, arcs, masses, tables);
      use(g, V::Max(V::Of(choice.total) - flow, Absent(layer, g) & V::Of(kCoarseNever)),
          V::Load(data) - flow);
    });
  }
};

// NOLINTEND(*-c-arrays)

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_KERNEL_BODY_H_
