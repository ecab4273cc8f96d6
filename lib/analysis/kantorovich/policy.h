// The steps of a component with all challenges, answers and plans held fixed, and their solution.
// It is in doubles and only a guess: nothing here minds the direction of rounding.
#ifndef EPSIM_ANALYSIS_KANTOROVICH_POLICY_H_
#define EPSIM_ANALYSIS_KANTOROVICH_POLICY_H_

#include <span>
#include <vector>

#include "analysis/kantorovich/schedule.h"
#include "analysis/kantorovich/step.h"

namespace epsim::internal::kantorovich {

class Policy {
 public:
  Policy(const Metric& metric, const Product& product, const Cycle& cycle, Context& context);

  // Terms that lead out of the component become part of the constant, as does `bias`. Threads may
  // set different members at once.
  void Set(std::size_t member, const LinearStep& step, std::span<const Cost> values, Cost bias);
  void Fix(std::size_t member, Cost value) {
    rows_[member] = {rows_[member].first, 0, static_cast<double>(value), 1};
  }

  // Members that never leave have any constant for a solution. They get their entry of `stuck`.
  void FixClosedMembers(std::span<const Cost> stuck);
  // Moves `values` towards the solution, until a sweep changes none by more than `precision`, or
  // for about `sweeps` sweeps. Returns the work done, in terms looked at.
  std::size_t Approach(std::vector<Cost>& values, double precision, std::size_t sweeps);

 private:
  struct Row {
    std::size_t first;
    std::uint32_t size = 0;
    double constant = 0;
    double loss = 0;
  };

  std::span<const LinearStep::Term> TermsOf(const Row& row) const {
    return std::span(terms_).subspan(row.first, row.size);
  }
  double Sweep(std::vector<double>& values) const;
  bool Eliminate(std::vector<double>& values, std::size_t work);

  const Cycle& cycle_;
  Context& context_;
  Reservation memory_;
  double top_;
  std::vector<Row> rows_;
  std::vector<LinearStep::Term> terms_;  // Of members, by their positions.
  std::size_t failed_work_ = 0;          // The most that an elimination has been given in vain.
};

}  // namespace epsim::internal::kantorovich

#endif  // EPSIM_ANALYSIS_KANTOROVICH_POLICY_H_
