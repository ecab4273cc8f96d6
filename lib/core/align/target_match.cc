#include "core/align/target_match.h"

#include <algorithm>

namespace epsim::internal {

namespace {

// The first choice's mass in the group, less the second's.
Mass BalanceOf(std::span<const std::uint32_t> members, const MassTable& masses, Entries from,
               Entries to) {
  const auto value = [&](std::uint32_t i) {
    return i < from.size() ? from[i].value : to[i - from.size()].value;
  };
  const auto sign = [&](std::uint32_t i) { return i < from.size() ? 1 : -1; };
  if (members.size() == 2 && sign(members[0]) != sign(members[1]) &&
      value(members[0]) == value(members[1]))
    return 0;
  Mass balance = 0;
  for (const std::uint32_t i : members) balance += sign(i) * masses[value(i)];
  if (masses.all_whole() || std::abs(balance) > std::ssize(members)) return balance;
  Rational exact;
  for (const std::uint32_t i : members) exact = exact + sign(i) * masses.exact(value(i));
  return (exact > 0 ? 1 : 0) - (exact < 0 ? 1 : 0);
}

}  // namespace

void TargetMatch::Clear() {
  links.clear();
  group_of.clear();
  first_excess = second_excess = 0;
  penalty = 0;
}

void TargetMatch::MeasureExcess(const MassTable& masses, Entries from, Entries to) {
  by_group.assign(Ids(group_of.size()).begin(), Ids(group_of.size()).end());
  std::ranges::sort(by_group, {}, [&](std::uint32_t i) { return std::pair(group_of[i], i); });
  for (std::size_t begin = 0, end = 0; begin < by_group.size(); begin = end) {
    while (end < by_group.size() && group_of[by_group[end]] == group_of[by_group[begin]]) ++end;
    const auto members = std::span(by_group).subspan(begin, end - begin);
    const Mass balance = BalanceOf(members, masses, from, to);
    (balance > 0 ? first_excess : second_excess) += std::abs(balance);
  }
}

}  // namespace epsim::internal
