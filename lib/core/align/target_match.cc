#include "core/align/target_match.h"

#include <algorithm>

namespace epsim::internal {

void TargetMatch::Clear() {
  links.clear();
  group_of.clear();
  first_excess = second_excess = 0;
  penalty = 0;
}

void TargetMatch::MeasureExcess(const MassTable& masses, Entries from, Entries to) {
  by_group.assign(Ids(group_of.size()).begin(), Ids(group_of.size()).end());
  std::ranges::sort(by_group, {}, [&](std::uint32_t i) { return std::pair(group_of[i], i); });
  const auto value = [&](std::uint32_t i) {
    return i < from.size() ? from[i].value : to[i - from.size()].value;
  };
  for (std::size_t begin = 0, end = 0; begin < by_group.size(); begin = end) {
    while (end < by_group.size() && group_of[by_group[end]] == group_of[by_group[begin]]) ++end;
    const auto members = std::span(by_group).subspan(begin, end - begin);
    if (members.size() == 2 && members[0] < from.size() && members[1] >= from.size() &&
        value(members[0]) == value(members[1])) {
      continue;
    }
    Mass balance = 0;
    for (const std::uint32_t i : members)
      balance += i < from.size() ? masses[value(i)] : -masses[value(i)];
    if (!masses.all_whole() && std::abs(balance) <= std::ssize(members)) {
      Rational exact;
      for (const std::uint32_t i : members)
        exact = i < from.size() ? exact + masses.exact(value(i)) : exact - masses.exact(value(i));
      balance = (exact > 0 ? 1 : 0) - (exact < 0 ? 1 : 0);
    }
    (balance > 0 ? first_excess : second_excess) += std::abs(balance);
  }
}

}  // namespace epsim::internal
