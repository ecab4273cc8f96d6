// What a KantorovichSolver must say about two small models.
#ifndef EPSIM_TESTS_ORACLE_KANTOROVICH_ANSWERS_H_
#define EPSIM_TESTS_ORACLE_KANTOROVICH_ANSWERS_H_

#include <string>
#include <vector>

#include "epsim/kantorovich.h"

namespace epsim::test {

// Of an Observation it knows `rewards` and `missing`.
struct KantorovichAnswers {
  KantorovichAnswers(const Model& left, const Model& right, const KantorovichOptions& options);

  // These say what is wrong, and are empty if nothing is.
  std::string WrongBounds(const Bounds& bounds, const Rational& distance) const;
  // Of the whole models, and then of each left state and each right one.
  std::string WrongAnswers(KantorovichSolver& solver) const;

  // Whether the bounds may stay apart for kTooLarge: the models may leak too rarely for 58 bits.
  bool may_be_too_fine = false;
  Rational delta;
  Rational top;
  Rational of_models;
  std::vector<StatePair> pairs;
  std::vector<Rational> distances;  // Of `pairs`.
};

// By state: the best expected sum of discounted rewards.
std::vector<double> DiscountedValuesOf(const Model& model, const KantorovichOptions& options);

}  // namespace epsim::test

#endif  // EPSIM_TESTS_ORACLE_KANTOROVICH_ANSWERS_H_
