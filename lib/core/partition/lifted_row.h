// The choices of one state, seen through a partition.
#ifndef EPSIM_CORE_PARTITION_LIFTED_ROW_H_
#define EPSIM_CORE_PARTITION_LIFTED_ROW_H_

#include <cstdint>
#include <span>
#include <vector>

#include "base/pulse.h"
#include "model/totals.h"

namespace epsim::internal {

// Targets become classes, and masses into one class add up. The form is
// canonical (sorted by action and entries, without repeats), so two states
// behave alike up to the partition exactly when their rows are equal.
class LiftedRow {
 public:
  // `masses` gains the sums.
  explicit LiftedRow(MassTable& masses) : masses_(masses), growing_(&masses) {}
  // Only reads, so threads may share the table. A sum that it lacks becomes kNone.
  explicit LiftedRow(const MassTable& masses) : masses_(masses) {}

  // class_of(state) gives a class.
  template <class ClassOf>
  void Lift(const Graph& graph, StateId state, const ClassOf& class_of) {
    entries_.clear();
    choices_.clear();
    for (const ChoiceId c : graph.choices(state)) {
      const auto first = static_cast<std::uint32_t>(entries_.size());
      bool ascending = true;
      for (const auto [target, value] : graph.entries(c)) {
        const StateId lifted = class_of(target);
        ascending &= entries_.size() == first || entries_.back().target < lifted;
        entries_.push_back({lifted, value});
      }
      if (!ascending) MergeFrom(first);
      choices_.push_back({graph.heading(c), first, static_cast<std::uint32_t>(entries_.size()), c});
    }
    if (choices_.size() > 1) SortChoices();
  }

  // Drops each choice that another with its action matches or beats everywhere.
  void DropOutweighed();
  // The same, where a mixture of the others does. What is left are the corners of their hull.
  void DropMixtures(Pulse& pulse);

  std::size_t size() const { return choices_.size(); }
  Heading heading(std::size_t i) const { return choices_[i].heading; }
  Entries entries(std::size_t i) const { return EntriesOf(choices_[i]); }
  ChoiceId origin(std::size_t i) const { return choices_[i].origin; }  // One that lifts to it.

  bool Equals(const Graph& graph, StateId state) const;
  std::uint64_t Hash(std::uint64_t seed) const;
  // Appends the choices, and makes them those of `state`.
  void WriteTo(Graph& graph, StateId state) const;

 private:
  struct Span {
    Heading heading;
    std::uint32_t first;
    std::uint32_t last;
    ChoiceId origin;
  };

  Entries EntriesOf(Span span) const {
    return {entries_.data() + span.first, entries_.data() + span.last};
  }
  void MergeFrom(std::uint32_t first);
  ValueId Sum(Entries entries);
  void SortChoices();
  bool IsMixtureOf(Span choice, std::span<const Span> rivals, Pulse& pulse) const;
  bool IsOutweighed(Entries light, Entries heavy) const;

  const MassTable& masses_;
  MassTable* growing_ = nullptr;
  std::vector<Entry> entries_;
  std::vector<Span> choices_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PARTITION_LIFTED_ROW_H_
