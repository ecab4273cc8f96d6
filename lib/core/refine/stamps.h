// A number on each removed pair: the reason for its removal, in the caller's terms.
#ifndef EPSIM_CORE_REFINE_STAMPS_H_
#define EPSIM_CORE_REFINE_STAMPS_H_

#include <cstdint>
#include <deque>
#include <vector>

#include "base/large.h"
#include "core/refine/pair_layout.h"

namespace epsim::internal {

// Pairs of one word that go together share an entry, so it is small where removals come in bulk.
class Stamps {
 public:
  Stamps() = default;
  Stamps(std::size_t word_count, Context& context)
      : latest_(LargeVector(word_count, kNone, context)) {}

  void Add(PairWord pairs, std::uint32_t stamp) {
    std::uint32_t& latest = latest_[pairs.word];
    if (latest != kNone && entries_[latest].stamp == stamp) {
      entries_[latest].bits |= pairs.bits;
      return;
    }
    if (entries_.size() >= kNone) throw Error(ErrorKind::kOutOfMemory, "too many pairs to number");
    entries_.push_back({pairs.bits, stamp, latest});
    latest = static_cast<std::uint32_t>(entries_.size() - 1);
  }

  // kNone if the pair has none.
  std::uint32_t Of(PairWord pair) const {
    std::uint32_t i = pair.word == kNoWord ? kNone : latest_[pair.word];
    while (i != kNone && (entries_[i].bits & pair.bits) == 0) i = entries_[i].earlier;
    return i == kNone ? kNone : entries_[i].stamp;
  }

  // Calls visit(bits, stamp) for all the stamped pairs of a word.
  template <class Visit>
  void ForEachIn(std::size_t word, Visit&& visit) const {
    for (std::uint32_t i = latest_[word]; i != kNone; i = entries_[i].earlier) {
      visit(entries_[i].bits, entries_[i].stamp);
    }
  }

  bool has_words() const { return !latest_.empty(); }
  std::size_t Bytes() const { return BytesOf(latest_, entries_); }

 private:
  struct Entry {
    std::uint64_t bits;
    std::uint32_t stamp;
    std::uint32_t earlier;
  };

  std::vector<std::uint32_t> latest_;  // By word.
  std::deque<Entry> entries_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_REFINE_STAMPS_H_
