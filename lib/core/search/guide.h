// A guess at which states belong together. It can cost time, and never an answer.
#ifndef EPSIM_CORE_SEARCH_GUIDE_H_
#define EPSIM_CORE_SEARCH_GUIDE_H_

#include <cstdint>
#include <span>
#include <utility>

#include "core/problem/split_tree.h"

namespace epsim::internal {

// Any thread may ask it. Its answers do not depend on the order of the two states.
class Guide {
 public:
  static constexpr std::uint32_t kAlike = kNone;

  virtual ~Guide() = default;

  virtual bool AreAlike(StateId u, StateId v) const = 0;
  // The greater, the more promising; kAlike for those that are alike.
  virtual std::uint32_t Likeness(StateId u, StateId v) const { return AreAlike(u, v) ? kAlike : 0; }
  // The state will soon be asked about.
  virtual void Prefetch(StateId) const {}
  // For the classes that an edit has added; see SplitTree::Inherit.
  virtual void Inherit(std::span<const StateId>) {}
};

// Has no opinion, and leaves the choice to the masses.
class NoGuide final : public Guide {
 public:
  bool AreAlike(StateId, StateId) const override { return false; }
};

// States are alike within a block, and the more promising the later they were separated.
class PartitionGuide final : public Guide {
 public:
  explicit PartitionGuide(SplitTree tree) : tree_(std::move(tree)) {}

  bool AreAlike(StateId u, StateId v) const override { return tree_.Together(u, v); }
  std::uint32_t Likeness(StateId u, StateId v) const override {
    return tree_.SeparationRound(u, v);
  }
  void Prefetch(StateId state) const override { __builtin_prefetch(&tree_.block_of[state]); }
  void Inherit(std::span<const StateId> origins) override { tree_.Inherit(origins); }

 private:
  SplitTree tree_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_SEARCH_GUIDE_H_
