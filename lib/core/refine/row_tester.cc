#include "core/refine/row_tester.h"

#include <array>

#include "base/check.h"
#include "core/step/combined.h"

namespace epsim::internal {
namespace {

// A test of one pair takes about as long as spreading this many words for the kernel.
constexpr std::size_t kWordsSpreadPerTest = 8;

}  // namespace

RowTester::RowTester(const Problem& problem, TestKind kind, const BitRows& rows,
                     const PackedColumns* columns, FlowCache& cache, const Kernel& kernel)
    : rows_(rows),
      masses_(problem.masses),
      kind_(kind),
      scale_(problem.masses),
      columns_(columns),
      kernel_(kernel),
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
  if (uses_kernel_) LoadChoices();
}

void RowTester::LoadChoices() {
  const Graph& graph = rows_.graph();
  const IdRange choices = graph.choices(rows_.StateOfRow(row_));
  const std::size_t stride = 64 * spread_in_.size();
  arcs_.resize(
      std::max(arcs_.size(), kBytesBeforeArcs + choices.size() * stride + kBytesAfterArcs));
  choices_.resize(choices.size());
  row_can_mix_ = kind_.filters().kernel != Filters::Kernel::kDecides && kind_.symmetric &&
                 CanMix(graph, rows_.StateOfRow(row_));
  for (const std::uint32_t c : Ids(choices.size())) {
    const Entries entries = graph.entries(choices[c]);
    std::array<CoarseMass, kWidestInKernel> masses = {};
    for (const std::size_t i : Ids(entries.size())) masses[i] = columns_->mass(entries[i].value);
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
  const Graph& graph = rows_.graph();
  std::uint8_t* bytes = arcs_.data() + kBytesBeforeArcs + std::size_t{64} * column_word;
  for (const ChoiceId choice : graph.choices(rows_.StateOfRow(row_))) {
    std::array<std::uint64_t, kWidestInKernel> words;  // NOLINT(*-member-init)
    std::uint32_t count = 0;
    for (const Entry entry : graph.entries(choice))
      words[count++] = rows_.WordAt(entry.target, column_word);
    kernel_.spread(words.data(), count, bytes);
    bytes += 64 * spread_in_.size();
  }
}

KernelResult RowTester::Filter(PairWord pairs, CoarseMass limit) {
  if (!uses_kernel_) return {pairs.bits, 0, 0};
  const PackedColumns::Word& packed = (*columns_)[rows_.layout().column_word(row_, pairs.word)];
  const std::uint64_t lanes = pairs.bits & packed.lanes;
  if (lanes == 0) return {pairs.bits, 0, 0};
  for (const std::uint32_t word : packed.target_words) {
    if (std::exchange(spread_in_[word], turn_) != turn_) Spread(word);
  }
  const KernelResult result =
      kernel_.test({choices_.data(), choices_.size(), packed.layers.data(), packed.layers.size(),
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

CoarseMass RowTester::Measure(PairWord pairs, CoarseMass limit, Rational& largest) {
  const KernelResult filtered = Filter(pairs, limit);
  if (filtered.above_pass_limit == 0) return filtered.largest;
  ForEachPair({pairs.word, filtered.above_pass_limit},
              [&](Pair pair) { largest = rule_.Deficit(pair, rows_, std::move(largest)); });
  return std::max(filtered.largest, scale_.Ceiling(-masses_.Floor(-largest)));
}

}  // namespace epsim::internal
