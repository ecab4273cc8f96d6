// Numbers the probabilities of a model as they were written. A measured model
// has nearly as many as transitions, so each costs one lookup and about 45 bytes.
#ifndef EPSIM_MODEL_WRITTEN_VALUES_H_
#define EPSIM_MODEL_WRITTEN_VALUES_H_

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "base/context.h"
#include "base/tables.h"
#include "model/graph.h"
#include "number/decimal.h"

namespace epsim::internal {

class WrittenValues {
 public:
  struct Value {
    Rational exact;
    double error;  // These two are as in WrittenNumber.
    bool is_long;
    // The least id with this exact value: 0.1 and 0.09999999999999998 have two ids.
    ValueId first;
  };

  explicit WrittenValues(Context& context) : memory_(context) {}

  ValueId Intern(WrittenNumber number);
  const Value& operator[](ValueId id) const { return values_[id]; }

  // Returns the distinct values that `graph` uses, in the order of their first
  // use, and makes its entries index those.
  std::vector<Rational> TakeFor(Graph& graph) &&;

 private:
  // A slot keeps its hash, so that the table grows without a look at the values.
  struct Slot {
    std::uint32_t hash;
    ValueId id;
  };
  struct Query {
    std::uint32_t hash;
    const Rational& exact;
    const std::vector<Value>& values;
  };
  struct BySlot {
    using is_transparent = void;  // NOLINT(readability-identifier-naming)

    std::size_t operator()(Slot slot) const { return slot.hash; }
    std::size_t operator()(const Query& query) const { return query.hash; }
    bool operator()(Slot a, Slot b) const { return a.id == b.id; }
    bool operator()(const Query& query, Slot slot) const {
      return query.hash == slot.hash && query.exact == query.values[slot.id].exact;
    }
  };

  ValueId Append(WrittenNumber number, ValueId first);
  ValueId InternVariant(WrittenNumber number, ValueId first);

  Reservation memory_;
  std::size_t bytes_ = 0;
  std::vector<Value> values_;
  HashSet<Slot, BySlot, BySlot> firsts_;
  HashMap<std::tuple<ValueId, double, bool>, ValueId> variants_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_WRITTEN_VALUES_H_
