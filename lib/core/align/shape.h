// A guess at which states belong together: the classes of the graph without its
// probabilities. It only orders the search, and proves nothing.
#ifndef EPSIM_CORE_ALIGN_SHAPE_H_
#define EPSIM_CORE_ALIGN_SHAPE_H_

#include <optional>
#include <vector>

#include "core/partition/signature_refinement.h"
#include "core/problem/problem.h"
#include "core/problem/split_tree.h"

namespace epsim::internal {

// Rare transitions that only one model has would spoil the guess. So if `pair`
// comes apart, the finder tries again without the entries below a wide gap in
// the range of masses, and keeps the shape that holds `pair` together longest.
class ShapeFinder {
 public:
  ShapeFinder(const Problem& problem, Pair pair);

  // If the context stops it, a later call goes on from there.
  SplitTree Run();

 private:
  void Refine();

  Problem problem_;
  Pair pair_;
  std::vector<Mass> cutoffs_;  // Still to be tried, from the back.
  Reservation memory_;
  Graph heavy_;         // The graph without its light entries, from the second try on.
  const Graph* graph_;  // That of the current try.
  std::optional<SignatureRefinement> refinement_;
  std::size_t work_ = 0;
  SplitTree best_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_SHAPE_H_
