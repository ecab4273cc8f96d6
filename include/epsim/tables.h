// Answers about all pairs of states, of both models together.
//
// Both tables are immutable snapshots: later edits leave them alone, copies are
// cheap, and any number of threads may read one. They store pairs of classes, so
// they can be far smaller than the lists they stand for. Pairs are ordered, and
// (s, s) is among them. An unknown state throws Error.
#ifndef EPSIM_TABLES_H_
#define EPSIM_TABLES_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>

#include "epsim/error.h"
#include "epsim/question.h"

namespace epsim {
namespace internal {
class PairTable;
}  // namespace internal

class RelatedPairs {
 public:
  std::uint64_t size() const;
  bool Contains(State first, State second) const;
  // The order is unspecified, but the same on every run.
  void ForEach(const std::function<void(State, State)>& visit) const;

 private:
  friend class Solver;
  explicit RelatedPairs(std::shared_ptr<const internal::PairTable> table)
      : table_(std::move(table)) {}

  std::shared_ptr<const internal::PairTable> table_;
};

class DistanceTable {
 public:
  // Absent if it is above the greatest distance that was asked for.
  std::optional<Rational> At(State first, State second) const;
  // The number of pairs at each distance.
  std::map<Rational, std::uint64_t> Histogram() const;
  void ForEach(const std::function<void(State, State, const Rational&)>& visit) const;

  // A value may exceed the true distance by this much; 0 if all are exact.
  const Rational& precision() const;

 private:
  friend class Solver;
  explicit DistanceTable(std::shared_ptr<const internal::PairTable> table)
      : table_(std::move(table)) {}

  std::shared_ptr<const internal::PairTable> table_;
};

// The Error that AllDistances throws if a limit ends a sweep on its way down.
class [[gnu::visibility("default")]] UnfinishedSweep : public Error {
 public:
  const Rational& reached() const { return reached_; }
  // Its values above reached() are exact. All other pairs have that value, as an upper bound.
  const DistanceTable& table() const { return table_; }

 private:
  friend class Solver;
  UnfinishedSweep(const Error& limit, Rational reached, DistanceTable table)
      : Error(limit), reached_(std::move(reached)), table_(std::move(table)) {}

  Rational reached_;
  DistanceTable table_;
};

}  // namespace epsim

#endif  // EPSIM_TABLES_H_
