// Lets the threads work through a list, each with a step of its own.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_SHARE_OUT_H_
#define EPSIM_ANALYSIS_KANTOROVICH_SHARE_OUT_H_

#include <atomic>
#include <span>

#include "absl/cleanup/cleanup.h"
#include "analysis/kantorovich/step.h"

namespace epsim::internal::kantorovich {

// Calls work(step, i) for each i below `count`.
template <class Work>
void ShareOut(std::size_t count, std::span<Step* const> steps, Context& context, Work work) {
  if (steps.size() == 1) {
    for (std::size_t i = 0; i < count; ++i) work(*steps[0], i);
    return;
  }
  const std::size_t part = 1 + count / (8 * steps.size());
  std::atomic<std::size_t> next = 0;
  context.Parallel(steps.size(), [&](std::size_t thread) {
    Step& step = *steps[thread];
    step.pulse().SetShared(true);
    const absl::Cleanup alone = [&] { step.pulse().SetShared(false); };
    for (std::size_t first = 0; (first = next.fetch_add(part)) < count;) {
      for (std::size_t i = first; i < std::min(first + part, count); ++i) work(step, i);
    }
  });
  context.Poll(8 * count);
}

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_SHARE_OUT_H_
