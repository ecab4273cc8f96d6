#include "core/partition/lifted_row.h"

#include <algorithm>

#include "base/mix.h"
#include "core/flow/matrix_game.h"

namespace epsim::internal {

ValueId LiftedRow::Sum(Entries entries) {
  if (AreWhole(entries, masses_)) {
    const Mass sum = TotalMass(entries, masses_);
    return growing_ != nullptr ? growing_->InternUnits(sum)
                               : masses_.FindUnits(sum).value_or(kNone);
  }
  const Rational sum = ExactTotal(entries, masses_);
  return growing_ != nullptr ? growing_->Intern(sum) : masses_.Find(sum).value_or(kNone);
}

void LiftedRow::MergeFrom(std::uint32_t first) {
  const std::span<Entry> row = std::span(entries_).subspan(first);
  std::ranges::sort(row, {}, &Entry::target);
  std::size_t length = 0;
  for (std::size_t begin = 0, end = 0; begin < row.size(); begin = end) {
    while (end < row.size() && row[end].target == row[begin].target) ++end;
    const ValueId value =
        end - begin == 1 ? row[begin].value : Sum(row.subspan(begin, end - begin));
    row[length++] = {row[begin].target, value};
  }
  entries_.resize(first + length);
}

void LiftedRow::SortChoices() {
  const auto before = [&](Span a, Span b) {
    if (a.heading != b.heading) return a.heading < b.heading;
    return std::ranges::lexicographical_compare(EntriesOf(a), EntriesOf(b));
  };
  const auto not_before = [&](Span a, Span b) { return !before(a, b); };
  if (std::ranges::adjacent_find(choices_, not_before) == choices_.end()) return;
  std::ranges::sort(choices_, before);
  choices_.erase(std::unique(choices_.begin(), choices_.end(), not_before), choices_.end());
}

bool LiftedRow::IsOutweighed(Entries light, Entries heavy) const {
  return std::ranges::all_of(light, [&](Entry entry) {
    const auto match = std::ranges::lower_bound(heavy, entry.target, {}, &Entry::target);
    return match != heavy.end() && match->target == entry.target &&
           masses_.exact(entry.value) <= masses_.exact(match->value);
  });
}

void LiftedRow::DropOutweighed() {
  const std::vector<Span> all = choices_;
  std::erase_if(choices_, [&](const Span& light) {
    const auto rivals = std::ranges::equal_range(all, light.heading, {}, &Span::heading);
    return std::ranges::any_of(rivals, [&](Span heavy) {
      return heavy.origin != light.origin && IsOutweighed(EntriesOf(light), EntriesOf(heavy));
    });
  });
}

// A game in which one player picks a target, and the other a rival to give it as much.
bool LiftedRow::IsMixtureOf(Span choice, std::span<const Span> rivals, Pulse& pulse) const {
  std::vector<Rational> leads;
  for (const auto [target, value] : EntriesOf(choice)) {
    bool is_matched = false;
    for (const Span rival : rivals) {
      if (rival.origin == choice.origin) continue;
      const Entries entries = EntriesOf(rival);
      const auto found = std::ranges::lower_bound(entries, target, {}, &Entry::target);
      const bool has_it = found != entries.end() && found->target == target;
      leads.push_back(masses_.exact(value) - (has_it ? masses_.exact(found->value) : 0));
      is_matched |= leads.back() <= 0;
    }
    if (!is_matched) return false;
  }
  return leads.empty() || SolveMatrixGame(leads, rivals.size() - 1, pulse).value <= 0;
}

void LiftedRow::DropMixtures(Pulse& pulse) {
  for (std::size_t i = choices_.size(); i-- > 0;) {
    const std::span<const Span> rivals =
        std::ranges::equal_range(choices_, choices_[i].heading, {}, &Span::heading);
    if (rivals.size() > 1 && IsMixtureOf(choices_[i], rivals, pulse))
      choices_.erase(choices_.begin() + static_cast<std::ptrdiff_t>(i));
  }
}

bool LiftedRow::Equals(const Graph& graph, StateId state) const {
  return std::ranges::equal(choices_, graph.choices(state), [&](Span mine, ChoiceId theirs) {
    return mine.heading == graph.heading(theirs) &&
           std::ranges::equal(EntriesOf(mine), graph.entries(theirs));
  });
}

std::uint64_t LiftedRow::Hash(std::uint64_t seed) const {
  std::uint64_t hash = seed;
  for (const Span choice : choices_) {
    hash = Mix(Mix(hash) + choice.heading.Key());
    for (const auto [target, value] : EntriesOf(choice)) {
      hash = Mix(hash + (std::uint64_t{target} << 32U | value));
    }
  }
  return hash;
}

void LiftedRow::WriteTo(Graph& graph, StateId state) const {
  const ChoiceId first = graph.choice_count();
  for (const Span choice : choices_) graph.AddChoice(choice.heading, EntriesOf(choice));
  graph.SetChoices(state, first, graph.choice_count());
}

}  // namespace epsim::internal
