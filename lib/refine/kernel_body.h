// The kernel, for any kind of vector. `V` holds V::kLanes masses.
#ifndef EPSIM_REFINE_KERNEL_BODY_H_
#define EPSIM_REFINE_KERNEL_BODY_H_

#include "refine/kernel.h"

namespace epsim::internal {

// NOLINTBEGIN(*-c-arrays): see kernel.h.

template <class V>
class KernelIn {
 public:
  static KernelResult Test(const KernelTask& task) {
    V worst[kGroups];
    V answered[kMostChoicesInKernel][kGroups];  // By layer: its least deficit so far.
    std::uint64_t open = task.lanes;
    for (V& each : worst) each = V::Of(0);
    for (std::size_t l = 0; task.symmetric && l < task.layer_count; ++l) {
      ForGroups(open, [&](std::size_t g) {
        answered[l][g] = V::AndNot(Absent(task.layers[l], g), V::Of(kCoarseNever));
      });
    }
    for (std::size_t c = 0, first = 0; c < task.choice_count && open != 0; ++c) {
      const KernelChoice& choice = task.choices[c];
      V best[kGroups];
      for (V& each : best) each = V::Of(kCoarseNever);
      while (first < task.layer_count && task.layers[first].action < choice.action) ++first;
      for (std::size_t l = first; l < task.layer_count && task.layers[l].action == choice.action;
           ++l) {
        Match<kWidestInKernel>(choice, task.layers[l], open, best,
                               task.symmetric ? answered[l] : nullptr);
      }
      ForGroups(open, [&](std::size_t g) {
        worst[g] = V::Max(worst[g], best[g]);
        open &= ~(V::Above(worst[g], task.fail_limit) << (g * V::kLanes));
      });
    }
    for (std::size_t l = 0; task.symmetric && l < task.layer_count; ++l) {
      ForGroups(open, [&](std::size_t g) { worst[g] = V::Max(worst[g], answered[l][g]); });
    }
    return Judge(task, worst);
  }

 private:
  static constexpr std::size_t kGroups = 64 / V::kLanes;

  template <class Visit>
  [[gnu::always_inline]] static void ForGroups(std::uint64_t lanes, Visit visit) {
    constexpr std::uint64_t kGroup = (std::uint64_t{1} << V::kLanes) - 1;
    while (lanes != 0) {
      const std::size_t group = static_cast<std::size_t>(__builtin_ctzll(lanes)) / V::kLanes;
      lanes &= ~(kGroup << (group * V::kLanes));
      visit(group);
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

  template <std::uint32_t kWidth>
  static void Match(const KernelChoice& choice, const KernelLayer& layer, std::uint64_t lanes,
                    V* best, V* answered) {
    if constexpr (kWidth > 1) {
      if (layer.width < kWidth) return Match<kWidth - 1>(choice, layer, lanes, best, answered);
    }
    const V tables[2] = {V::Table(choice.mass_of_set[0]), V::Table(choice.mass_of_set[1])};
    ForGroups(lanes & layer.lanes, [&](std::size_t g) {
      const std::int32_t* const data = layer.data + g * V::kLanes;
      V arcs[kWidth];
      V masses[kWidth];
      for (std::size_t j = 0; j < kWidth; ++j) {
        arcs[j] = V::Gather(choice.arcs, data + 64 * (2 * j + 1));
        masses[j] = V::Load(data + 64 * (2 * j + 2));
      }
      const V flow = Flow<kWidth>(choice, arcs, masses, tables);
      const V unanswered =
          V::Max(V::Of(choice.total) - flow, Absent(layer, g) & V::Of(kCoarseNever));
      best[g] = V::Min(best[g], unanswered);
      if (answered != nullptr) answered[g] = V::Min(answered[g], V::Load(data) - flow);
    });
  }

  static KernelResult Judge(const KernelTask& task, const V* worst) {
    KernelResult result = {0, 0, 0};
    V largest = V::Of(-1);
    ForGroups(task.lanes, [&](std::size_t g) {
      const std::size_t shift = g * V::kLanes;
      result.above_pass_limit |= V::Above(worst[g], task.pass_limit) << shift;
      result.above_fail_limit |= V::Above(worst[g], task.fail_limit) << shift;
      largest = V::MaxIn((task.lanes & ~result.above_pass_limit) >> shift, largest, worst[g]);
    });
    return {result.above_pass_limit & task.lanes, result.above_fail_limit & task.lanes,
            largest.Greatest()};
  }
};

// NOLINTEND(*-c-arrays)

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_KERNEL_BODY_H_
