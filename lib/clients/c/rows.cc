#include "rows.h"

#include <algorithm>
#include <array>

#include "epsim/delays.h"

namespace epsim::c {

std::span<const std::uint64_t> OffsetsOf(const std::uint64_t* starts, std::uint64_t count,
                                         std::uint64_t end, std::string_view name) {
  static constexpr std::array<std::uint64_t, 1> kEmpty = {0};
  if (starts == nullptr && count == 0 && end == 0) return kEmpty;
  const auto offsets = ArrayOf(starts, std::max(count, count + 1), name);  // The sum may wrap.
  if (offsets.front() != 0 || offsets.back() != end ||
      !std::is_sorted(offsets.begin(), offsets.end())) {
    Refuse(std::string(name) + " must ascend from 0 to " + std::to_string(end));
  }
  return offsets;
}

RewardTable::RewardTable(const epsim_rewards* given, std::size_t length, NumberRule numbers)
    : length_(length), numbers_(numbers) {
  const epsim_rewards rewards = Sized(given, "rewards");
  names_ = NamesOf(rewards.names, rewards.count, "rewards.names");
  if (length == 0 || names_.empty()) return;
  if ((rewards.doubles == nullptr) == (rewards.fractions == nullptr)) {
    Refuse("rewards must have one of doubles and fractions");
  }
  const std::uint64_t total =
      length > UINT64_MAX / rewards.count ? UINT64_MAX : rewards.count * length;
  if (rewards.doubles != nullptr) {
    doubles_ = ArrayOf(rewards.doubles, total, "rewards.doubles");
    return;
  }
  for (const char* text : ArrayOf(rewards.fractions, total, "rewards.fractions")) {
    fractions_.push_back(NumberOf(text, "one of rewards.fractions"));
  }
}

std::span<const double> RewardTable::Doubles(std::size_t structure) const {
  return doubles_.empty() ? doubles_ : doubles_.subspan(structure * length_, length_);
}

std::span<const Rational> RewardTable::Fractions(std::size_t structure) const {
  if (fractions_.empty()) return {};
  return std::span(fractions_).subspan(structure * length_, length_);
}

Rewards RewardTable::At(std::size_t index) const {
  Rewards rewards;
  for (std::size_t r = 0; r < names_.size(); ++r) {
    const Rational value =
        doubles_.empty() ? Fractions(r)[index] : Rational::FromDouble(Doubles(r)[index], numbers_);
    if (value != 0) rewards.emplace(names_[r], value);
  }
  return rewards;
}

Rows::Rows(const epsim_rows* given, std::string_view name)
    : name_(name),
      rows_(Sized(given, name)),
      flags_(rows_.flags, EPSIM_SUBDISTRIBUTIONS | EPSIM_LITERAL, name),
      starts_(OffsetsOf(rows_.starts, rows_.count, rows_.entry_count, name_ + ".starts")),
      targets_(ArrayOf(rows_.targets, rows_.entry_count, name_ + ".targets")),
      action_names_(TextsOf(rows_.action_names, rows_.action_count, name_ + ".action_names")),
      rewards_(rows_.rewards, size(), numbers()) {
  const std::array<const void*, 3> values = {rows_.doubles, rows_.counts, rows_.fractions};
  if (!targets_.empty() && std::count(values.begin(), values.end(), nullptr) != 2) {
    Refuse(name_ + " must have one of doubles, counts and fractions");
  }
  if (rows_.delays != nullptr && rows_.counts != nullptr)
    Refuse(name_ + " has delays, whose rates cannot be counts");
  if (rows_.actions == nullptr) {
    if (size() > 0 && !action_names_.empty()) Refuse(name_ + " has action_names, but no actions");
    return;
  }
  for (std::size_t row = 0; row < size(); ++row) {
    if (rows_.actions[row] < action_names_.size()) continue;
    Refuse(name_ + ".actions[" + std::to_string(row) + "] is not below action_count");
  }
}

Distribution Rows::ExactRow(std::size_t row) const {
  Distribution distribution;
  Rational mass;
  for (std::size_t i = starts_[row]; i < starts_[row + 1]; ++i) {
    distribution.push_back({targets_[i], NumberOf(rows_.fractions[i], "one of the fractions")});
    mass = mass + distribution.back().probability;
  }
  if (!IsDelay(row) && (mass > 1 || (mass < 1 && !flags_.Has(EPSIM_SUBDISTRIBUTIONS)))) {
    throw Error(ErrorKind::kBadInput, "row " + std::to_string(row) + " of " + name_ + " sums to " +
                                          mass.ToString() + ", and not to 1");
  }
  return distribution;
}

Distribution Rows::DistributionAt(std::size_t row) const {
  if (rows_.fractions != nullptr) return ExactRow(row);
  const std::size_t first = starts_[row];
  const auto targets = targets_.subspan(first, starts_[row + 1] - first);
  try {
    if (rows_.counts == nullptr) {
      return DistributionFromDoubles(
          targets, {rows_.doubles + first, targets.size()},
          {.numbers = numbers(), .subdistributions = flags_.Has(EPSIM_SUBDISTRIBUTIONS)});
    }
    return DistributionFromCounts(targets, {rows_.counts + first, targets.size()});
  } catch (const Error& error) {
    throw Error(error.kind(), "row " + std::to_string(row) + " of " + name_ + ": " + error.cause(),
                {}, error.options());
  }
}

Distribution Rows::RatesAt(std::size_t row) const {
  if (rows_.fractions != nullptr) return ExactRow(row);
  Distribution rates;
  for (std::size_t i = starts_[row]; i < starts_[row + 1]; ++i)
    rates.push_back({targets_[i], Rational::FromDouble(rows_.doubles[i], numbers())});
  return rates;
}

Choice Rows::ChoiceAt(std::size_t row) const {
  Choice choice = IsDelay(row) ? Delay(RatesAt(row)) : Choice{.distribution = DistributionAt(row)};
  if (rows_.actions != nullptr && !IsDelay(row)) choice.action = action_names_[rows_.actions[row]];
  choice.rewards = rewards_.At(row);
  for (std::size_t i = starts_[row]; rows_.counts != nullptr && i < starts_[row + 1]; ++i)
    choice.samples =
        std::min(kMostSamples + 1, choice.samples + std::min(rows_.counts[i], kMostSamples + 1));
  return choice;
}

std::vector<Distribution> Rows::Distributions() const {
  if (rows_.actions != nullptr || rows_.delays != nullptr || !rewards_.names().empty()) {
    Refuse(name_ + " can have neither actions nor rewards, nor be delays");
  }
  std::vector<Distribution> distributions;
  for (std::size_t row = 0; row < size(); ++row) distributions.push_back(DistributionAt(row));
  return distributions;
}

Model Rows::ToModel(SparseRows rest, const Limits& limits) const {
  rest.choice_starts = starts_;
  if (rows_.actions != nullptr) rest.actions = {rows_.actions, size()};
  rest.action_names = action_names_;
  if (rows_.delays != nullptr) rest.delays = {rows_.delays, size()};
  rest.numbers = numbers();
  rest.subdistributions = flags_.Has(EPSIM_SUBDISTRIBUTIONS);
  rest.counts = rows_.counts != nullptr;
  for (std::size_t r = 0; r < rewards_.names().size(); ++r) {
    SparseRewards& structure = rest.rewards[rewards_.names()[r]];
    structure.choices = rewards_.Doubles(r);
    structure.exact_choices = rewards_.Fractions(r);
  }
  if (rows_.doubles != nullptr) {
    const auto entry = [&](std::size_t i) {
      return SparseEntry<double>{targets_[i], rows_.doubles[i]};
    };
    return FromSparseRows(rest, entry, limits);
  }
  // The entries are asked for in order, so one row at a time is parsed.
  Distribution parsed;
  std::size_t next_row = 0;
  const auto entry = [&](std::size_t i) -> SparseEntry<Rational> {
    if (rest.counts) return {targets_[i], rows_.counts[i]};
    while (starts_[next_row] <= i) parsed = ExactRow(next_row++);
    return {targets_[i], parsed[i - starts_[next_row - 1]].probability};
  };
  return FromSparseRows(rest, entry, limits);
}

}  // namespace epsim::c
