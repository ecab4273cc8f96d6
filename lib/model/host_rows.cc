// Single rows of a host's numbers, for builders and edits.
#include <algorithm>
#include <cstdint>
#include <vector>

#include "base/number/fraction.h"
#include "epsim/sparse_rows.h"
#include "model/probabilities.h"

namespace epsim {
namespace {

void RequireOneForEachTarget(std::size_t targets, std::size_t numbers, std::string_view name) {
  if (targets != numbers) {
    throw Error(ErrorKind::kInvalidArgument,
                internal::Cat("there are ", targets, " targets, but ", numbers, " ", name));
  }
}

}  // namespace

Distribution DistributionFromDoubles(std::span<const StateId> targets,
                                     std::span<const double> probabilities,
                                     const RowOptions& options) {
  return internal::Guarded([&] {
    using internal::RowRule;
    RequireOneForEachTarget(targets.size(), probabilities.size(), "probabilities");
    internal::Context context({.memory = SIZE_MAX});  // The default budget takes a system call.
    internal::Probabilities values(
        options.numbers, options.subdistributions ? RowRule::kFullOrLess : RowRule::kFull, context);
    values.Reserve(targets.size() + 1);  // One more, for mending.
    std::vector<internal::Entry> row(targets.size());
    for (std::size_t i = 0; i < row.size(); ++i) {
      row[i] = {targets[i], values.FromDouble(probabilities[i])};
    }
    row.resize(values.TidyRow(row));
    Distribution distribution;
    distribution.reserve(row.size());
    for (const auto [target, value] : row) distribution.push_back({target, values[value]});
    return distribution;
  });
}

Distribution DistributionFromCounts(std::span<const StateId> targets,
                                    std::span<const std::uint64_t> counts) {
  return internal::Guarded([&] {
    RequireOneForEachTarget(targets.size(), counts.size(), "counts");
    std::vector<std::pair<StateId, std::uint64_t>> row;
    row.reserve(targets.size());
    internal::Integer total;
    for (std::size_t i = 0; i < targets.size(); ++i) {
      if (counts[i] > 0) row.emplace_back(targets[i], counts[i]);
      total += counts[i];
    }
    std::ranges::sort(row);
    Distribution distribution;
    distribution.reserve(row.size());
    for (auto next = row.begin(); next != row.end();) {
      const StateId target = next->first;
      internal::Integer count;
      for (; next != row.end() && next->first == target; ++next) count += next->second;
      distribution.push_back({target, internal::Ratio(count, total)});
    }
    return distribution;
  });
}

}  // namespace epsim
