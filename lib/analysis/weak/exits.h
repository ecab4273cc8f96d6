// The exits of states, as numbers. An exit is an action with its masses on classes, and equal
// exits, like equal sets of them, have equal numbers.
#ifndef EPSIM_ANALYSIS_WEAK_EXITS_H_
#define EPSIM_ANALYSIS_WEAK_EXITS_H_

#include <algorithm>
#include <span>
#include <vector>

#include "model/graph.h"

namespace epsim::internal {

// Numbers for distinct lists, which lie in one array.
class ListInterner {
 public:
  ListInterner() : ids_(0, Hash(), Equal{this}) {}
  ListInterner(const ListInterner&) = delete;
  ListInterner& operator=(const ListInterner&) = delete;

  std::uint32_t Intern(std::span<const std::uint32_t> list);
  std::span<const std::uint32_t> operator[](std::uint32_t id) const {
    return std::span(items_).subspan(ends_[id], ends_[id + 1] - ends_[id]);
  }
  std::size_t Bytes() const { return 2 * BytesOf(items_, ends_) + ids_.Bytes(); }

 private:
  // A key is a list's hash above its number.
  struct Hash {
    std::size_t operator()(std::uint64_t key) const { return key >> 32U; }
  };
  struct Equal {
    const ListInterner* lists;
    bool operator()(std::uint64_t a, std::uint64_t b) const;
  };

  std::vector<std::uint32_t> items_;
  std::vector<std::size_t> ends_ = {0};
  HashSet<std::uint64_t, Hash, Equal> ids_;
};

class Exits {
 public:
  using Exit = std::uint32_t;
  using Set = std::uint32_t;

  // `masses` gains sums and ratios.
  Exits(MassTable& masses, ActionId hidden)
      : masses_(masses), hidden_(hidden), one_(masses.Intern(1)) {}

  // `row` has classes as its targets, and is spoilt. A hidden choice must leave `own`, and is taken
  // given that it does.
  Exit Of(ActionId action, std::vector<Entry>& row, StateId own);
  Exit divergence() { return ToExit(exits_.Intern({})); }

  // Sorts `exits`, and keeps the first `most`. So what it keeps of a union follows from what it
  // kept of the parts.
  Set SetOf(std::vector<Exit>& exits, std::size_t most);
  std::span<const Exit> operator[](Set set) const { return sets_[set]; }

  // Appends it as a choice, in which new_class(class) is the target. The class `own` has it.
  template <class NewClass>
  void AddChoice(Exit exit, StateId own, NewClass new_class, Graph& graph) const {
    const std::span<const std::uint32_t> list = exits_[exit * kInverseOfScatter];
    if (list.empty()) graph.AddEntry({new_class(own), one_});
    for (std::size_t i = 1; i < list.size(); i += 2)
      graph.AddEntry({new_class(list[i]), list[i + 1]});
    std::ranges::sort(graph.open_entries());
    graph.CloseChoice({list.empty() ? hidden_ : list[0]});
  }

  std::size_t Bytes() const {
    return exits_.Bytes() + sets_.Bytes() + sums_.Bytes() + ratios_.Bytes() + masses_.Bytes();
  }

 private:
  // Scattered numbers make the first few of a large set a fair sample of it.
  static constexpr std::uint32_t kScatter = 0x9E3779B1;
  static constexpr std::uint32_t kInverseOfScatter = 0x0E8B2F51;
  static_assert(kScatter * kInverseOfScatter == 1);
  static Exit ToExit(std::uint32_t id) { return id * kScatter; }

  ValueId Sum(ValueId a, ValueId b);
  ValueId Share(ValueId part, ValueId whole);

  MassTable& masses_;
  ActionId hidden_;
  ValueId one_;
  ListInterner exits_;  // Each is its action, and then class and mass in turn.
  ListInterner sets_;
  HashMap<std::pair<ValueId, ValueId>, ValueId> sums_;
  HashMap<std::pair<ValueId, ValueId>, ValueId> ratios_;
  std::vector<std::uint32_t> list_;
};

}  // namespace epsim::internal

#endif  // EPSIM_ANALYSIS_WEAK_EXITS_H_
