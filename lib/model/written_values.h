// Numbers the probabilities of a model as they were written.
//
// A measured model has nearly as many as transitions, and a table of them all
// would cost a cache miss for each. So only recent values are looked up, one
// value may get several ids, and those are joined in one pass at the end.
#ifndef EPSIM_MODEL_WRITTEN_VALUES_H_
#define EPSIM_MODEL_WRITTEN_VALUES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "base/context.h"
#include "base/number/decimal.h"
#include "base/tables.h"
#include "model/graph.h"

namespace epsim::internal {

class WrittenValues {
 public:
  // As in WrittenNumber. 0.1 and 0.09999999999999998 are one value in two spellings.
  struct [[gnu::packed]] Spelling {
    double error;
    bool is_long;
  };

  explicit WrittenValues(Context& context) : context_(context), memory_(context) {}

  void Reserve(std::size_t count);
  // Makes room for `count` only once the values turn out not to repeat.
  void Expect(std::size_t count) { expected_ = count; }
  ValueId Add(WrittenNumber&& number);
  // For a caller that has a hash of the number's text. With a Prefetch before the text is parsed,
  // the lookup does not wait for memory.
  void Prefetch(std::uint32_t hash) const {
    __builtin_prefetch(recent_.data() + Home(recent_, hash));
  }
  ValueId Add(WrittenNumber&& number, std::uint32_t hash);
  const Rational& operator[](ValueId id) const { return values_[id]; }
  Spelling spelling(ValueId id) const { return spellings_[id]; }

  // Returns the distinct values that `graph` uses, and makes its entries index those. If memory
  // runs out, nothing is lost.
  std::vector<Rational> TakeFor(Graph& graph) &&;

 private:
  // A slot keeps its hash, so that the table grows without a look at the values.
  struct Slot {
    std::uint32_t hash;
    ValueId id;
  };
  // Open and linear, so that its slots can be fetched ahead. A free one has the id kNone.
  using Table = std::vector<Slot>;

  static std::size_t Home(const Table& table, std::uint32_t hash) {
    return static_cast<std::size_t>(std::uint64_t{hash} * table.size() >> 32U);
  }
  template <class IsWanted>
  static Slot& Find(Table& table, std::uint32_t hash, IsWanted is_wanted);

  bool Is(ValueId id, const WrittenNumber& number) const;
  ValueId Append(WrittenNumber&& number);
  void Grow();
  void PauseLookups();
  void JoinEqualValues(std::vector<ValueId>& new_id);

  Context& context_;
  Reservation memory_;
  std::size_t bytes_ = 0;
  std::vector<Rational> values_;
  std::vector<Spelling> spellings_;
  Table recent_;
  std::size_t recent_count_ = 0;
  std::size_t repeats_ = 0;     // Found in `recent_` since it was emptied.
  std::size_t paused_for_ = 0;  // So many more values are not looked up.
  std::size_t expected_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_WRITTEN_VALUES_H_
