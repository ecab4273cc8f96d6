// Remembers what recent words stood for. A model repeats a few probabilities
// and actions millions of times, and this finds them faster than a hash table.
#ifndef EPSIM_MODEL_IO_WORD_CACHE_H_
#define EPSIM_MODEL_IO_WORD_CACHE_H_

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace epsim::internal {

template <class Meaning>
class WordCache {
 public:
  // Returns look_up(word), which must always be the same for one word.
  template <class LookUp>
  Meaning Get(std::string_view word, const LookUp& look_up) {
    const Key key = KeyOf(word);
    const std::size_t at =
        (key.head * kMixer + key.middle + key.tail + key.size) * kMixer >> shift_;
    if (slots_[at].key == key && (word.size() <= kBytesInKey || long_words_[at] == word))
        [[likely]] {
      return slots_[at].meaning;
    }
    return Keep(at, word, look_up);
  }

 private:
  static constexpr int kFewestSlotBits = 8;
  static constexpr int kMostSlotBits = 12;
  static constexpr std::size_t kBytesInKey = 24;  // Enough for a double.
  static constexpr std::size_t kLongestKept = 256;
  static constexpr std::uint64_t kMixer = 0x9E37'79B9'7F4A'7C15;

  // Words of up to kBytesInKey bytes are equal exactly if their keys are.
  struct Key {
    std::uint64_t head = 0;
    std::uint64_t middle = 0;
    std::uint64_t tail = 0;
    std::size_t size = SIZE_MAX;

    friend bool operator==(const Key&, const Key&) = default;
  };
  struct Slot {
    Key key;
    Meaning meaning = {};
  };

  template <class Chunk>
  static Key Ends(std::string_view word) {
    Chunk head = 0;
    Chunk tail = 0;
    std::memcpy(&head, word.data(), sizeof(Chunk));
    std::memcpy(&tail, word.data() + word.size() - sizeof(Chunk), sizeof(Chunk));
    return {head, 0, tail, word.size()};
  }
  [[gnu::always_inline]] static Key KeyOf(std::string_view word) {
    if (word.size() >= 8) {
      Key key = Ends<std::uint64_t>(word);
      if (word.size() > 16) std::memcpy(&key.middle, word.data() + 8, sizeof(key.middle));
      return key;
    }
    if (word.size() >= 4) return Ends<std::uint32_t>(word);
    if (word.size() >= 2) return Ends<std::uint16_t>(word);
    return word.empty() ? Key{.size = 0} : Ends<std::uint8_t>(word);
  }

  template <class LookUp>
  [[gnu::noinline]] Meaning Keep(std::size_t at, std::string_view word, const LookUp& look_up) {
    Meaning meaning = look_up(word);
    if (word.size() > kLongestKept) return meaning;
    if (word.size() > kBytesInKey) {
      long_words_.resize(slots_.size());
      long_words_[at] = word;
    }
    slots_[at] = {KeyOf(word), meaning};
    // Small files stay with a small table.
    if (++misses_ > 4 * slots_.size() && 64 - shift_ < kMostSlotBits) {
      slots_ = std::vector<Slot>(4 * slots_.size());
      shift_ -= 2;
    }
    return meaning;
  }

  std::vector<Slot> slots_ = std::vector<Slot>(std::size_t{1} << kFewestSlotBits);
  std::vector<std::string> long_words_;  // By slot, once there is one.
  int shift_ = 64 - kFewestSlotBits;
  std::size_t misses_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_WORD_CACHE_H_
