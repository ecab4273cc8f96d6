// Dense numbers for the pairs that have been met, in order of first appearance.
#ifndef EPSIM_CORE_PROBLEM_PAIR_NUMBERS_H_
#define EPSIM_CORE_PROBLEM_PAIR_NUMBERS_H_

#include <cstdint>
#include <vector>

#include "base/tables.h"
#include "core/problem/problem.h"

namespace epsim::internal {

using PairId = std::uint32_t;

// For a symmetric test, (s, t) and (t, s) have one number.
class PairNumbers {
 public:
  PairNumbers(StateId state_count, TestKind kind)
      : kind_(kind), partners_(LargeVector<Partner>(state_count, {kNone, kNone, 0})) {
    ReserveLarge(pairs_, state_count);
  }

  PairId size() const { return static_cast<PairId>(pairs_.size()); }
  Pair operator[](PairId id) const { return pairs_[id]; }
  // The pairs beyond the first of each state.
  std::size_t crowding() const { return more_.size(); }

  PairId Find(Pair pair) const {
    pair = kind_.Canonical(pair);
    const Partner partner = partners_[pair.s];
    if (partner.state == pair.t) return partner.id;
    if ((partner.others & FilterBit(pair.t)) == 0) return kNone;
    const auto found = more_.find(pair);
    return found == more_.end() ? kNone : found->second;
  }

  // For the pairs that begin with `state`. The second reads what the first has fetched.
  void Prefetch(StateId state) const { __builtin_prefetch(&partners_[state]); }
  PairId FirstPairOf(StateId state) const { return partners_[state].id; }

  PairId FindOrAdd(Pair pair) {
    pair = kind_.Canonical(pair);
    Partner& partner = partners_[pair.s];
    if (partner.state == pair.t) return partner.id;
    if (partner.id == kNone) {
      partner = {.state = pair.t, .id = size()};
    } else {
      partner.others |= FilterBit(pair.t);
      if (const auto [known, is_new] = more_.try_emplace(pair, size()); !is_new)
        return known->second;
    }
    pairs_.push_back(pair);
    return size() - 1;
  }

  // Forgets the pairs from `count` on.
  void Truncate(PairId count) {
    for (; size() > count; pairs_.pop_back()) {
      Partner& partner = partners_[pairs_.back().s];
      if (partner.id == size() - 1) {
        partner = {};
      } else {
        more_.erase(pairs_.back());
      }
    }
  }

  void SetStateCount(StateId count) { partners_.resize(count); }

  // Growing a table doubles it for a moment.
  std::size_t Bytes() const {
    return BytesOf(partners_) + (BytesOf(pairs_) + more_.Bytes()) * 3 / 2;
  }

 private:
  // Most states meet one partner only, and need no hashing.
  struct Partner {
    StateId state = kNone;
    PairId id = kNone;
    std::uint64_t others = 0;  // A Bloom filter of those in `more_`.
  };

  static std::uint64_t FilterBit(StateId state) {
    return std::uint64_t{1} << (state * 0x9E3779B9U >> 26U);
  }

  TestKind kind_;
  std::vector<Partner> partners_;
  HashMap<Pair, PairId> more_;
  std::vector<Pair> pairs_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_PROBLEM_PAIR_NUMBERS_H_
