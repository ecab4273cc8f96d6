// The deaths that explain the lower bounds of the pairs that were asked about.
//
// A sharp envelope speaks of the whole graph, so no edit leaves it standing. These
// deaths lean only on each other; they are few, and most edits miss them all.
#ifndef EPSIM_REFINE_LEMMA_H_
#define EPSIM_REFINE_LEMMA_H_

#include <span>
#include <vector>

#include "refine/pair_graph.h"

namespace epsim::internal {

class Lemma {
 public:
  Lemma() = default;
  Lemma(PairGraph& pairs, std::span<const Pair> roots);

  bool empty() const { return deaths_.empty(); }
  // The level below which it shows a root to be unrelated.
  LevelId LowerOf(Pair root) const;
  bool Mentions(const std::vector<bool>& states) const;

  void TeachTo(PairGraph& pairs) const;

 private:
  std::vector<std::pair<Pair, Death>> deaths_;
  std::vector<std::pair<Pair, LevelId>> conclusions_;
};

}  // namespace epsim::internal

#endif  // EPSIM_REFINE_LEMMA_H_
