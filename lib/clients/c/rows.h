// A host's rows and rewards, checked once and then read in place. Models and edits both go through
// these, so that equal arrays give equal choices.
#ifndef EPSIM_CLIENTS_C_ROWS_H_
#define EPSIM_CLIENTS_C_ROWS_H_

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "arguments.h"
#include "epsim/sparse_rows.h"

namespace epsim::c {

// count + 1 offsets that ascend from 0 to `end`. They may be null if both numbers are 0.
std::span<const std::uint64_t> OffsetsOf(const std::uint64_t* starts, std::uint64_t count,
                                         std::uint64_t end, std::string_view name);

class RewardTable {
 public:
  RewardTable(const epsim_rewards* given, std::size_t length, NumberRule numbers);

  const std::vector<std::string>& names() const { return names_; }
  // One of these two is empty.
  std::span<const double> Doubles(std::size_t structure) const;
  std::span<const Rational> Fractions(std::size_t structure) const;
  Rewards At(std::size_t index) const;

 private:
  std::size_t length_;
  NumberRule numbers_;
  std::vector<std::string> names_;
  std::span<const double> doubles_;
  std::vector<Rational> fractions_;
};

class Rows {
 public:
  Rows(const epsim_rows* given, std::string_view name);

  std::size_t size() const { return starts_.size() - 1; }
  NumberRule numbers() const { return flags_.numbers(); }
  Choice ChoiceAt(std::size_t row) const;
  std::vector<Distribution> Distributions() const;  // Refuses actions and rewards.
  // The model that has these choices, and all else from `rest`.
  Model ToModel(SparseRows rest, const Limits& limits) const;

 private:
  Distribution DistributionAt(std::size_t row) const;
  Distribution ExactRow(std::size_t row) const;
  bool IsDelay(std::size_t row) const { return rows_.delays != nullptr && rows_.delays[row] != 0; }
  Distribution RatesAt(std::size_t row) const;

  std::string name_;
  epsim_rows rows_;
  Flags flags_;
  std::span<const std::uint64_t> starts_;
  std::span<const StateId> targets_;
  std::vector<std::string> action_names_;
  RewardTable rewards_;
};

}  // namespace epsim::c

#endif  // EPSIM_CLIENTS_C_ROWS_H_
