// A set of pairs that stays small whether a state has one partner or thousands.
#ifndef EPSIM_PROOF_EVIDENCE_PAIR_SET_H_
#define EPSIM_PROOF_EVIDENCE_PAIR_SET_H_

#include <cstdint>
#include <vector>

#include "base/bits.h"
#include "base/tables.h"
#include "core/problem/problem.h"

namespace epsim::internal {

// For a symmetric test, (s, t) and (t, s) are one. Partners are kept in words of 64. A state's
// first word is at hand, and further ones are hashed until a whole row of bits is about as small.
class PairSet {
 public:
  PairSet(StateId state_count, TestKind kind)
      : kind_(kind), words_per_row_(WordsFor(state_count)), partners_(state_count) {}

  bool Contains(Pair pair) const {
    const auto [s, t] = kind_.Canonical(pair);
    return (WordOf(s, t / 64) & BitOf(t)) != 0;
  }

  // Returns whether it is new.
  bool Insert(Pair pair) {
    const auto [s, t] = kind_.Canonical(pair);
    std::uint64_t& bits = PlaceOf(s, t / 64);
    return (std::exchange(bits, bits | BitOf(t)) & BitOf(t)) == 0;
  }

  // Growing a table doubles it for a moment.
  std::size_t Bytes() const {
    return BytesOf(partners_) + (BytesOf(rows_) + hashed_.Bytes()) * 3 / 2;
  }

 private:
  static constexpr std::size_t kCostOfHashedWord = 8;

  struct Partners {
    std::uint64_t first_bits = 0;
    std::uint32_t first_word = kNone;
    std::uint32_t hashed_words = 0;
    std::uint32_t row = kNone;  // If it has one, the rest is void.
  };

  std::uint64_t WordOf(StateId state, std::uint32_t word) const {
    const Partners& own = partners_[state];
    if (own.row != kNone) return rows_[own.row * words_per_row_ + word];
    if (own.first_word == word) return own.first_bits;
    if (own.hashed_words == 0) return 0;
    const auto found = hashed_.find(Pair{state, word}.Key());
    return found == hashed_.end() ? 0 : found->second;
  }

  std::uint64_t& PlaceOf(StateId state, std::uint32_t word) {
    Partners& own = partners_[state];
    if (own.row == kNone && own.hashed_words * kCostOfHashedWord >= words_per_row_) {
      const auto row = static_cast<std::uint32_t>(rows_.size() / words_per_row_);
      for (const std::uint32_t each : Ids(words_per_row_)) rows_.push_back(WordOf(state, each));
      own.row = row;
    }
    if (own.row != kNone) return rows_[own.row * words_per_row_ + word];
    if (own.first_word == kNone) own.first_word = word;
    if (own.first_word == word) return own.first_bits;
    auto [found, is_new] = hashed_.try_emplace(Pair{state, word}.Key());
    own.hashed_words += is_new ? 1 : 0;
    return found.value();
  }

  TestKind kind_;
  std::size_t words_per_row_;
  std::vector<Partners> partners_;  // By state.
  HashMap<std::uint64_t, std::uint64_t> hashed_;
  Bits rows_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_EVIDENCE_PAIR_SET_H_
