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
  ValueId Add(WrittenNumber number);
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
  struct Query {
    std::uint32_t hash;
    const WrittenNumber& number;
    const WrittenValues& owner;
  };
  struct HashOfSlot {
    std::size_t operator()(Slot slot) const { return slot.hash; }
    std::size_t operator()(const Query& query) const { return query.hash; }
  };
  struct SameSlot {
    using is_transparent = void;  // NOLINT(readability-identifier-naming)

    bool operator()(Slot a, Slot b) const { return a.id == b.id; }
    bool operator()(Slot slot, const Query& query) const {
      return query.hash == slot.hash && query.owner.Is(slot.id, query.number);
    }
  };

  bool Is(ValueId id, const WrittenNumber& number) const;
  ValueId Append(WrittenNumber number);
  void PauseLookups();
  void JoinEqualValues(std::vector<ValueId>& new_id);

  Context& context_;
  Reservation memory_;
  std::size_t bytes_ = 0;
  std::vector<Rational> values_;
  std::vector<Spelling> spellings_;
  HashSet<Slot, HashOfSlot, SameSlot> recent_;
  std::size_t repeats_ = 0;     // Found in `recent_` since it was emptied.
  std::size_t paused_for_ = 0;  // So many more values are not looked up.
  std::size_t expected_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_WRITTEN_VALUES_H_
