#include "core/refutation/split_history.h"

#include <algorithm>

namespace epsim::internal {

SplitHistory::SplitHistory(const Problem& problem, const Tolerance& tolerance, Pair goal)
    : problem_(problem), memory_(problem.context) {
  Envelope envelope(problem, tolerance);
  envelope.ReportTo(*this);
  latest_part_.resize(envelope.choices().block_count());
  envelope.RunPasses(kEnvelopePassesForOnePair, goal);
  states_ = envelope.states().Tree();
  choices_ = envelope.choices().Tree();
  memory_.Resize(memory_.bytes() + states_.Bytes() + choices_.Bytes());
}

void SplitHistory::OnCut(Envelope& envelope, BlockId splitter,
                         std::span<const Envelope::Weighed> weighed) {
  Partition& states = envelope.states();
  const Partition& choices = envelope.choices();
  splitters_.push_back({splitter, round_count(), states.Members(splitter)[0]});

  const std::size_t first = parts_.size();
  const auto is_part = [&](BlockId block) {
    const std::size_t at = latest_part_[block];
    return first <= at && at < parts_.size() && parts_[at].block == block;
  };
  const auto known_blocks = static_cast<BlockId>(latest_part_.size());
  latest_part_.resize(choices.block_count());
  for (const BlockId born : IdsBetween(known_blocks, choices.block_count())) {
    for (const BlockId block : {choices.parent(born), born}) {
      if (is_part(block)) continue;
      latest_part_[block] = parts_.size();
      parts_.push_back({block, {.least = 1, .most = 0}});
    }
  }
  for (const Envelope::Weighed& each : weighed) {
    const BlockId block = choices.block_of(each.choice);
    if (!is_part(block)) continue;
    inside_.clear();
    std::ranges::copy_if(problem_.graph.entries(each.choice), std::back_inserter(inside_),
                         [&](Entry entry) { return states.block_of(entry.target) == splitter; });
    const Rational mass = ExactTotal(inside_, problem_.masses);
    Range& range = parts_[latest_part_[block]].range;
    if (mass < range.least) range.least = mass;
    if (mass > range.most) range.most = mass;
  }
  std::ranges::sort(std::span(parts_).subspan(first), {}, &Part::block);
  first_part_.push_back(parts_.size());
}

void SplitHistory::OnRound() {
  cuts_before_.push_back(static_cast<std::uint32_t>(splitters_.size()));
  memory_.Resize(BytesOf(cuts_before_, splitters_, parts_, first_part_, latest_part_));
}

auto SplitHistory::RangeOf(std::uint32_t cut, BlockId part) const -> Range {
  const std::span<const Part> parts =
      std::span(parts_).subspan(first_part_[cut], first_part_[cut + 1] - first_part_[cut]);
  return std::ranges::lower_bound(parts, part, {}, &Part::block)->range;
}

}  // namespace epsim::internal
