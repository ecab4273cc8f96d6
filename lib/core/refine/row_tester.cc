#include "core/refine/row_tester.h"

#include <array>

#include "base/check.h"
#include "core/refine/lane_kernel.h"
#include "core/step/combined.h"

namespace epsim::internal {
namespace {

// A test of one pair takes about as long as spreading this many words for the kernel.
constexpr std::size_t kWordsSpreadPerTest = 8;
// With more pairs in a word, vectors are quicker.
constexpr std::uint32_t kMostSingleLanes = 6;

}  // namespace

RowTester::RowTester(const Problem& problem, TestKind kind, const BitRows& rows,
                     const PackedColumns* columns, FlowCache& cache, const Kernel& kernel)
    : rows_(rows),
      masses_(problem.masses),
      kind_(kind),
      scale_(problem.masses),
      columns_(columns),
      kernel_(kernel),
      cache_(cache),
      rule_(problem, kind, &cache),
      spread_in_(WordsFor(rows.column_count())) {}

// Before its first pair, a kernel needs the arcs into all the targets of the word.
bool RowTester::IsWorthKernel(std::span<const PairWord> words) const {
  constexpr std::size_t kWordsToLoadChoices = 24;
  std::size_t pairs = 0;
  std::size_t target_words = 0;
  for (const auto [word, bits] : words) {
    const PackedColumns::Word& packed = (*columns_)[rows_.layout().column_word(row_, word)];
    pairs += CountBits(bits & packed.lanes);
    target_words += packed.target_words.size();
  }
  return pairs * kWordsSpreadPerTest >
         kWordsToLoadChoices + std::min(target_words, spread_in_.size());
}

void RowTester::Start(std::uint32_t row, std::span<const PairWord> words) {
  row_ = row;
  ++turn_;
  const bool fits =
      columns_ != nullptr && PackedColumns::Fits(rows_.graph(), rows_.StateOfRow(row));
  uses_kernel_ = fits && IsWorthKernel(words);
  lone_tests_ += fits && !uses_kernel_ && words.size() <= 2 ? 1U : 0U;
  networks_before_ = CountNetworks();
  choices_.clear();
  if (uses_kernel_ || (fits && rows_.graph().choices(rows_.StateOfRow(row)).size() == 1))
    LoadChoices();
}

void RowTester::LoadChoices() {
  const Graph& graph = rows_.graph();
  const PairLayout& layout = rows_.layout();
  const IdRange choices = graph.choices(rows_.StateOfRow(row_));
  const std::size_t stride = 64 * spread_in_.size();
  arcs_.resize(
      std::max(arcs_.size(), kBytesBeforeArcs + choices.size() * stride + kBytesAfterArcs));
  choices_.resize(choices.size());
  targets_.clear();
  row_can_mix_ = kind_.filters().kernel != Filters::Kernel::kDecides && kind_.symmetric &&
                 CanMix(graph, rows_.StateOfRow(row_));
  for (const std::uint32_t c : Ids(choices.size())) {
    const Entries entries = graph.entries(choices[c]);
    std::array<CoarseMass, kWidestInKernel> masses = {};
    for (const std::size_t i : Ids(entries.size())) masses[i] = columns_->mass(entries[i].value);
    for (const Entry entry : entries) {
      const std::uint32_t row = rows_.RowOfState(entry.target);
      const std::size_t first = layout.first_word(row);
      targets_.push_back(
          {entry.target, layout.column_word(row, first),
           std::span(rows_.bits()).subspan(first, layout.first_word(row + 1) - first)});
    }
    KernelChoice& choice = choices_[c];
    choice.action = graph.action(choices[c]);
    choice.width = static_cast<std::uint32_t>(entries.size());
    choice.arcs = &arcs_[kBytesBeforeArcs + c * stride];
    for (std::size_t half = 0; half < 2; ++half) {
      CoarseMass* const table = choice.mass_of_set[half];
      table[0] = 0;
      for (std::size_t set = 1; set < 8; ++set) {
        table[set] = table[set & (set - 1)] + masses[3 * half + LowestBit(set)];
      }
    }
    choice.total = choice.mass_of_set[0][7] + choice.mass_of_set[1][7];
  }
}

void RowTester::Spread(std::uint32_t column_word) {
  const bool is_list = rows_.layout().is_list();
  const auto word_of = [&](const Target& target) {
    if (is_list) return rows_.WordAt(target.state, column_word);
    const std::uint32_t i = column_word - target.first_column_word;
    return i < target.words.size() ? LoadWord(target.words[i]) : 0;
  };
  std::uint8_t* bytes = arcs_.data() + kBytesBeforeArcs + std::size_t{64} * column_word;
  const Target* target = targets_.data();
  for (const KernelChoice& choice : choices_) {
    std::array<std::uint64_t, kWidestInKernel> words;  // NOLINT(*-member-init)
    for (std::uint32_t i = 0; i < choice.width; ++i) words[i] = word_of(*target++);
    kernel_.spread(words.data(), choice.width, bytes);
    bytes += 64 * spread_in_.size();
  }
}

bool RowTester::PrefersSingleLanes(const PackedColumns::Word& packed, std::uint64_t lanes) const {
  return choices_.size() == 1 && packed.layers.size() == 1 &&
         choices_[0].action == packed.layers[0].action && (lanes & ~packed.layers[0].lanes) == 0 &&
         (!uses_kernel_ || CountBits(lanes) <= kMostSingleLanes);
}

KernelResult RowTester::Filter(PairWord pairs, CoarseMass limit) {
  if (!uses_kernel_ && choices_.empty()) return {pairs.bits, 0, 0};
  const PackedColumns::Word& packed = (*columns_)[rows_.layout().column_word(row_, pairs.word)];
  const std::uint64_t lanes = pairs.bits & packed.lanes;
  const bool is_singly = PrefersSingleLanes(packed, lanes);
  if (lanes == 0 || !(is_singly || uses_kernel_)) return {pairs.bits, 0, 0};
  if (is_singly) {
    const KernelLayer& layer = packed.layers[0];
    for (std::uint64_t rest = lanes; rest != 0; rest &= rest - 1) {
      for (const std::size_t j : Ids(layer.width))
        SpreadOnce(static_cast<std::uint32_t>(layer.data[64 * (2 * j + 1) + LowestBit(rest)]) / 64);
    }
  } else {
    for (const std::uint32_t word : packed.target_words) SpreadOnce(word);
  }
  const KernelResult result = (is_singly ? TestLaneByLane : kernel_.test)(
      {choices_.data(), choices_.size(), packed.layers.data(), packed.layers.size(),
       kind_.symmetric, lanes, limit - scale_.error(), limit + scale_.error()});
  const std::uint32_t count = CountBits(lanes);
  flows().counters().vector_tests += count;
  work_ += (32 + 2 * count) * choices_.size();
  // Choices that fail singly may yet answer together.
  std::uint64_t decisive = row_can_mix_ ? 0 : packed.plain_lanes;
  if (kind_.filters().kernel == Filters::Kernel::kDecides) decisive = lanes;
  return {result.above_pass_limit | (pairs.bits & ~lanes), result.above_fail_limit & decisive,
          result.largest < 0 ? 0 : result.largest + scale_.error()};
}

template <class Visit>
void RowTester::ForEachPair(PairWord pairs, Visit visit) {
  const StateId state = rows_.StateOfRow(row_);
  for (; pairs.bits != 0; pairs.bits &= pairs.bits - 1) {
    const StateId column =
        64 * rows_.layout().column_word(row_, pairs.word) + LowestBit(pairs.bits);
    work_ += 8 * (rows_.graph().Width(state) + rows_.graph().Width(column));
    visit(Pair{state, column});
  }
}

auto RowTester::Test(PairWord pairs, const Tolerance& tolerance, Mass floor) -> Result {
  const KernelResult filtered = Filter(pairs, scale_.Floor(tolerance.units()));
  Result result = {filtered.above_fail_limit, filtered.largest};
  Mass largest = 0;
  ForEachPair({pairs.word, filtered.above_pass_limit & ~result.failed}, [&](Pair pair) {
    const StepRule::Outcome outcome = rule_.Test(pair, rows_, tolerance, std::max(floor, largest));
    if (outcome.passed) largest = std::max(largest, outcome.deficit);
    if (!outcome.passed) result.failed |= BitOf(pair.t);
  });
  if (largest > 0) result.largest = std::max(result.largest, scale_.Ceiling(largest));
  return result;
}

auto RowTester::Measure(PairWord pairs, CoarseMass limit, Rational& largest) -> Measured {
  const KernelResult filtered = Filter(pairs, limit);
  if (filtered.above_pass_limit == 0) return {filtered.largest, 0, filtered.largest};
  ForEachPair({pairs.word, filtered.above_pass_limit},
              [&](Pair pair) { largest = rule_.Deficit(pair, rows_, std::move(largest)); });
  return {std::max(filtered.largest, scale_.Ceiling(-masses_.Floor(-largest))),
          filtered.above_pass_limit, filtered.largest};
}

std::uint64_t RowTester::CountNetworks() {
  return flows().counters().networks_built + flows().counters().networks_reused;
}

void RowTester::DropFlows(std::span<const PairWord> words) {
  if (CountNetworks() == networks_before_) return;
  const Graph& graph = rows_.graph();
  const auto drop = [&](IdRange mine, IdRange theirs) {
    for (const ChoiceId c : mine) {
      for (const ChoiceId d : theirs) {
        if (FlowCache::IsWorthKeeping(graph.entries(c), graph.entries(d))) cache_.Drop(c, d);
      }
    }
    return true;
  };
  for (const PairWord pairs : words)
    ForEachPair(pairs, [&](Pair pair) { ForEachAction(graph, pair, drop); });
}

}  // namespace epsim::internal
