#include "analysis/weak/exits.h"

#include "base/mix.h"

namespace epsim::internal {

bool ListInterner::Equal::operator()(std::uint64_t a, std::uint64_t b) const {
  return a >> 32U == b >> 32U && std::ranges::equal((*lists)[static_cast<std::uint32_t>(a)],
                                                    (*lists)[static_cast<std::uint32_t>(b)]);
}

std::uint32_t ListInterner::Intern(std::span<const std::uint32_t> list) {
  std::uint64_t hash = 1;
  for (const std::uint32_t item : list) hash = Mix(hash + item);
  items_.insert(items_.end(), list.begin(), list.end());
  ends_.push_back(items_.size());
  const auto [key, is_new] = ids_.insert(hash << 32U | (ends_.size() - 2));
  if (!is_new) {
    ends_.pop_back();
    items_.resize(ends_.back());
  }
  return static_cast<std::uint32_t>(*key);
}

ValueId Exits::Sum(ValueId a, ValueId b) {
  if (const auto known = sums_.find({a, b}); known != sums_.end()) return known->second;
  return sums_.emplace(std::pair(a, b), masses_.Intern(masses_.exact(a) + masses_.exact(b)))
      .first->second;
}

ValueId Exits::Share(ValueId part, ValueId whole) {
  if (const auto known = ratios_.find({part, whole}); known != ratios_.end()) return known->second;
  return ratios_
      .emplace(std::pair(part, whole), masses_.Intern(masses_.exact(part) / masses_.exact(whole)))
      .first->second;
}

Exits::Exit Exits::Of(ActionId action, std::vector<Entry>& row, StateId own) {
  const bool has_stayed =
      action == hidden_ && std::erase_if(row, [&](Entry entry) { return entry.target == own; }) > 0;
  std::ranges::sort(row);
  list_.assign(1, action);
  if (row.front().target == row.back().target) {
    list_.insert(list_.end(), {row.front().target, one_});
    return ToExit(exits_.Intern(list_));
  }
  for (const auto [target, value] : row) {
    if (list_.size() > 1 && list_[list_.size() - 2] == target) {
      list_.back() = Sum(list_.back(), value);
    } else {
      list_.insert(list_.end(), {target, value});
    }
  }
  if (has_stayed) {
    ValueId leaving = list_[2];
    for (std::size_t i = 4; i < list_.size(); i += 2) leaving = Sum(leaving, list_[i]);
    for (std::size_t i = 2; i < list_.size(); i += 2) list_[i] = Share(list_[i], leaving);
  }
  return ToExit(exits_.Intern(list_));
}

Exits::Set Exits::SetOf(std::vector<Exit>& exits, std::size_t most) {
  std::ranges::sort(exits);
  exits.erase(std::unique(exits.begin(), exits.end()), exits.end());
  return sets_.Intern(std::span(exits).first(std::min(exits.size(), most)));
}

}  // namespace epsim::internal
