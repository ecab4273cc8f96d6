#include "core/refine/refinement.h"

#include <atomic>

#include "absl/cleanup/cleanup.h"
#include "base/check.h"
#include "base/large.h"

namespace epsim::internal {
namespace {

// Sparser rows would leave most lanes empty.
constexpr std::size_t kLeastPairsPerWordForKernels = 4;
// About twice the time that it takes to wake a thread.
constexpr std::size_t kLeastWorkForThreads = 100'000;
constexpr CoarseMass kUntested = INT32_MAX;
constexpr std::size_t kWorkBetweenPolls = std::size_t{1} << 24U;
// To mirror a pair takes less than this, so after as much work it cannot cost much more.
constexpr std::size_t kWorkPerPairBeforeMirroring = 32;

}  // namespace

Refinement::Refinement(const Problem& problem, TestKind kind, const PairLayout& layout)
    : context_(problem.context),
      kind_(kind),
      rows_(problem.graph, layout, context_),
      problem_{rows_.graph(), problem.masses, problem.tuning, context_},
      scale_(problem.masses),
      gaps_(problem, kind),
      memory_(context_, layout.word_count() * sizeof(CoarseMass) + layout.Bytes()),
      mark_memory_(context_),
      stamp_memory_(context_),
      queue_(rows_, context_),
      cache_(context_),
      rows_per_block_(std::bit_floor(std::clamp(rows_.row_count() / 64, 1U, 64U))),
      word_bounds_(LargeVector(layout.word_count(), kUntested, context_)),
      row_bounds_(rows_.row_count(), kUntested),
      block_bounds_((rows_.row_count() + rows_per_block_ - 1) / rows_per_block_, kUntested) {
  if (problem.graph.HasWildcard()) rows_.DropClashes(context_);
  cache_.StartShrinking();
  context_.statistics().candidates += layout.pair_count();
  if (problem.tuning.kernels && kind.filters().kernel != Filters::Kernel::kUnsound &&
      layout.pair_count() >= kLeastPairsPerWordForKernels * layout.word_count()) {
    columns_.emplace(rows_, problem_, scale_);
  }
  workers_.emplace_back(problem_, kind_, rows_, columns_ ? &*columns_ : nullptr, cache_);
}

void Refinement::Restrict(const Bits& possible) {
  std::ranges::transform(rows_.bits(), possible, rows_.bits().begin(), std::bit_and());
}

bool Refinement::RefineTo(const Tolerance& tolerance, std::optional<Pair> goal,
                          const std::function<bool()>& pauses) {
  ++context_.statistics().probes;
  const Mass floor = problem_.masses.Floor(floor_);
  const Tolerance cleared = gaps_.Clear(tolerance);
  Requeue(cleared);
  // Successors come later in the order of the rows, so the first pass starts at the end.
  for (bool backwards = true; !queue_.empty(); backwards = !backwards) {
    if (goal && !Contains(*goal)) return true;
    if (backwards && pauses && pauses()) return false;
    Run({cleared, floor, backwards, false});
  }
  CheckInvariant("what refinement leaves passes the step rule",
                 [&] { return SamplePasses(tolerance); });
  return true;
}

void Refinement::Step(const Tolerance& tolerance) {
  CheckInvariant("a step does not mirror, which would add to the removals that it carries out",
                 [&] { return !is_mirroring_; });
  Requeue(tolerance);
  Run({tolerance, problem_.masses.Floor(floor_), true, true});
  for (Worker& worker : workers_) {
    for (const auto& [row, pairs] : worker.removals) Remove(worker, row, {&pairs, 1});
    Collect(worker, false);
  }
}

bool Refinement::AllPassAt(const Tolerance& tolerance) {
  ++context_.statistics().probes;
  const Tolerance cleared = gaps_.Clear(tolerance);
  SetMark();
  Requeue(cleared);
  Run({cleared, problem_.masses.Floor(floor_), true, true});
  const bool all_pass =
      std::ranges::all_of(workers_, [](const Worker& worker) { return worker.removals.empty(); });
  for (Worker& worker : workers_) worker.removals.clear();
  // The bounds have left out the pairs that failed.
  if (!all_pass) Restore();
  Commit();
  return all_pass;
}

void Refinement::MirrorIfWorthwhile() {
  is_mirroring_ = problem_.tuning.mirror && kind_.symmetric && layout().is_symmetric() &&
                  work_ > kWorkPerPairBeforeMirroring * layout().pair_count();
}

// Calls visit(row, words) with the words whose bounds are above `limit`. It must give them new
// ones.
template <class Visit>
void Refinement::ForEachRowAbove(CoarseMass limit, Visit visit) {
  work_ += 2 * block_bounds_.size();
  for (const std::uint32_t block : Ids(block_bounds_.size())) {
    if (block_bounds_[block] <= limit) [[likely]]
      continue;
    const std::uint32_t first = block * rows_per_block_;
    CoarseMass bound = 0;
    for (const std::uint32_t row :
         IdsBetween(first, std::min(first + rows_per_block_, rows_.row_count()))) {
      if (row_bounds_[row] > limit) VisitRowAbove(row, limit, visit);
      bound = std::max(bound, row_bounds_[row]);
    }
    block_bounds_[block] = bound;
    work_ += 2 * std::size_t{rows_per_block_};
  }
}

template <class Visit>
void Refinement::VisitRowAbove(std::uint32_t row, CoarseMass limit, Visit& visit) {
  std::vector<PairWord>& words = workers_[0].taken;
  Save(row);
  words.clear();
  CoarseMass rest = 0;
  for (std::size_t word = layout().first_word(row); word < layout().first_word(row + 1); ++word) {
    if (word_bounds_[word] <= limit) {
      rest = std::max(rest, word_bounds_[word]);
    } else if (bits()[word] != 0) {
      words.push_back({word, bits()[word]});
    } else {
      word_bounds_[word] = 0;
    }
  }
  visit(row, words);
  for (const PairWord pairs : words) rest = std::max(rest, word_bounds_[pairs.word]);
  row_bounds_[row] = rest;
  context_.Poll(layout().first_word(row + 1) - layout().first_word(row));
}

void Refinement::Requeue(const Tolerance& tolerance) {
  context_.Enter("pair refinement");
  const CoarseMass limit = scale_.Floor(tolerance.units());
  RequeueTops(limit);
  ForEachRowAbove(limit, [&](std::uint32_t row, std::span<const PairWord> words) {
    for (const PairWord pairs : words) {
      word_bounds_[pairs.word] = 0;
      queue_.Add(row, pairs);
    }
  });
}

// Of a pair and its mirror image it prefers the one with company, as a row is tested at once.
void Refinement::RequeueTops(CoarseMass limit) {
  std::ranges::partition(tops_, [](const Top& top) { return CountBits(top.pairs.bits) > 1; });
  for (const Top& top : tops_) {
    PairWord pairs = top.pairs;
    if (word_bounds_[pairs.word] <= limit || top.rest > limit) continue;
    Save(top.row);
    word_bounds_[pairs.word] = top.rest;
    if (is_mirroring_) {
      layout().ForEachIn(top.row, top.pairs, [&](Pair pair) {
        if (queue_.Has(layout().Find(pair.Flipped()))) pairs.bits &= ~layout().Find(pair).bits;
      });
    }
    queue_.Add(top.row, pairs);
  }
  tops_.clear();
}

// One pass over the rows. The calling thread starts alone, as most passes are too short to share.
void Refinement::Run(const Pass& pass) {
  const std::size_t blocks = block_bounds_.size();
  const std::size_t threads = stamps_in_order_ ? 1 : context_.threads();
  std::atomic<std::size_t> next = 0;
  const auto work = [&](Worker& worker, std::size_t most_work, bool is_shared) {
    worker.tester.flows().pulse().SetShared(is_shared);
    const absl::Cleanup alone = [&] { worker.tester.flows().pulse().SetShared(false); };
    // Alone it claims blocks without an atomic step, which costs more than an idle block.
    std::size_t own = next;
    for (std::size_t i = 0; worker.work < most_work && (i = is_shared ? next++ : own++) < blocks;) {
      TestBlock(worker, pass, pass.backwards ? blocks - 1 - i : i);
    }
    if (!is_shared) next = own;
  };
  for (bool is_shared = false; next < blocks; is_shared = threads != 1) {
    if (is_shared) {
      while (workers_.size() < threads) {
        workers_.emplace_back(problem_, kind_, rows_, columns_ ? &*columns_ : nullptr, cache_);
      }
      context_.Parallel(threads,
                        [&](std::size_t i) { work(workers_[i], kWorkBetweenPolls, true); });
    } else {
      work(workers_[0], kLeastWorkForThreads, false);
    }
    const std::size_t before = work_;
    for (Worker& worker : workers_) Collect(worker, pass.defers_removals);
    if (is_shared) context_.Poll(work_ - before);
  }
}

void Refinement::TestBlock(Worker& worker, const Pass& pass, std::size_t block) {
  const std::size_t first = block * rows_per_block_;
  // The rows of the block that the pass has not left behind. A row that queues itself goes again.
  std::uint64_t ahead = ~std::uint64_t{0} >> (64 - rows_per_block_) << (first % 64);
  while (const std::uint64_t busy = queue_.BusyRows(first / 64) & ahead) {
    const std::uint64_t bit = pass.backwards ? std::bit_floor(busy) : BitOf(LowestBit(busy));
    ahead &= pass.backwards ? bit | (bit - 1) : ~(bit - 1);
    TestRow(worker, pass, static_cast<std::uint32_t>(first / 64 * 64) + LowestBit(bit));
    const std::size_t work = 64 + worker.tester.TakeWork();
    worker.work += work;
    worker.tester.flows().pulse().Beat(work / 16);
  }
}

void Refinement::TestRow(Worker& worker, const Pass& pass, std::uint32_t row) {
  Save(row);
  queue_.Take(row, worker.taken);
  absl::Cleanup put_back = [&] {
    for (const PairWord pairs : worker.taken) queue_.Add(row, pairs);
  };
  worker.failed.clear();
  worker.tester.Start(row, worker.taken);
  for (const PairWord pairs : worker.taken) {
    const auto [failed, largest] = worker.tester.Test(pairs, pass.tolerance, pass.floor);
    CoarseMass& bound = word_bounds_[pairs.word];
    bound = pairs.bits == LoadWord(rows_.bits()[pairs.word]) ? largest : std::max(bound, largest);
    row_bounds_[row] = std::max(row_bounds_[row], largest);
    if (failed != 0) worker.failed.push_back({pairs.word, failed});
  }
  std::move(put_back).Cancel();
  CoarseMass& block_bound = block_bounds_[row / rows_per_block_];
  if (block_bound < row_bounds_[row]) block_bound = row_bounds_[row];
  if (worker.failed.empty()) return;
  if (problem_.tuning.flow_reuse && is_saved_.empty()) worker.tester.DropFlows(worker.failed);
  if (!pass.defers_removals) Remove(worker, row, worker.failed);
  if (stamps_in_order_) {
    for (const PairWord pairs : worker.failed) stamps_.Add(pairs, stamp_);
    ++stamp_;
  } else if (stamp_ != kNone || pass.defers_removals) {
    for (const PairWord pairs : worker.failed) worker.removals.push_back({row, pairs});
  }
}

void Refinement::Remove(Worker& worker, std::uint32_t row, std::span<const PairWord> pairs) {
  for (const auto [word, failed] : pairs) {
    if (is_mirroring_) {
      SharedWord(rows_.bits()[word]).FetchAnd(~failed);
      RemoveMirrors(worker, row, {word, failed});
    } else {
      SharedWord(rows_.bits()[word]).StoreRelaxed(bits()[word] & ~failed);
    }
  }
  queue_.AddSources(row, pairs, worker.scratch);
  worker.has_removed = true;
}

// They queue nothing: what leads to them is the mirror image of what leads to `pairs`.
void Refinement::RemoveMirrors(Worker& worker, std::uint32_t row, PairWord pairs) {
  CheckInvariant("no mark is set while mirroring, as mirror rows are not saved",
                 [&] { return is_saved_.empty(); });
  layout().ForEachIn(row, pairs, [&](Pair pair) {
    const PairWord mirror = layout().Find(pair.Flipped());
    SharedWord(rows_.bits()[mirror.word]).FetchAnd(~mirror.bits);
    worker.removals.push_back({layout().row_of(pair.t), mirror});
    ++worker.mirrored;
  });
}

void Refinement::Collect(Worker& worker, bool has_deferred) {
  worker.tester.flows().Report(context_.statistics());
  work_ += std::exchange(worker.work, 0);
  context_.statistics().mirrored_pairs += std::exchange(worker.mirrored, 0);
  lone_tests_ += worker.tester.TakeLoneTests();
  removals_ += std::exchange(worker.has_removed, false) ? 1U : 0U;
  if (!has_deferred) {
    for (const Removal& removal : worker.removals) {
      if (stamp_ != kNone) stamps_.Add(removal.pairs, stamp_);
    }
    worker.removals.clear();
  }
  stamp_memory_.Resize(stamps_.Bytes() + 2 * workers_.size() * BytesOf(worker.removals));
}

// The bounds of words are rounded, so those near the top are measured exactly.
Rational Refinement::DeficitBound() {
  const MassTable& masses = problem_.masses;
  RowTester& tester = workers_[0].tester;
  Rational largest = floor_;
  Rational past_ties = largest;  // No deficit lies between the two.
  tops_.clear();
  const auto measure = [&](std::uint32_t row, PairWord pairs, CoarseMass limit) {
    Rational found = past_ties;
    const auto [bound, high, rest] = tester.Measure(pairs, limit, found);
    word_bounds_[pairs.word] = std::min(word_bounds_[pairs.word], bound);
    if (high != 0 && high != pairs.bits && tops_.size() < 4 * std::size_t{rows_.row_count()})
      tops_.push_back({row, rest, {pairs.word, high}});
    if (found == past_ties) return;
    largest = std::move(found);
    past_ties = gaps_.Clear(problem_.AtMost(largest)).value();
  };
  for (CoarseMass limit = kUntested; limit > scale_.Floor(masses.Floor(largest));) {
    CoarseMass top = 0;
    for (const CoarseMass bound : block_bounds_) top = std::max(top, bound);
    if (scale_.is_exact() && kind_.rule->has_sums_as_deficits)
      return masses.ToRational(scale_.ToMass(top));
    limit = std::max(top - 2 * scale_.error() - 2, scale_.Floor(masses.Floor(largest)));
    ForEachRowAbove(limit, [&](std::uint32_t row, std::span<const PairWord> words) {
      tester.Start(row, words);
      for (const PairWord pairs : words) measure(row, pairs, limit);
      const std::size_t work = tester.TakeWork();
      work_ += work;
      context_.Poll(work / 16);
    });
  }
  tester.flows().Report(context_.statistics());
  return largest;
}

void Refinement::SetMark() {
  CheckInvariant("nothing is queued at a mark", [&] { return queue_.empty(); });
  mark_memory_.Resize(BytesOf(bits(), word_bounds_));
  if (saved_word_bounds_.empty()) {
    saved_bits_ = LargeVector<std::uint64_t>(bits().size(), 0, context_);
    saved_word_bounds_ = LargeVector<CoarseMass>(bits().size(), 0, context_);
  }
  saved_row_bounds_ = row_bounds_;
  saved_block_bounds_ = block_bounds_;
  is_saved_.assign(rows_.row_count(), 0);
}

void Refinement::Save(std::uint32_t row) {
  if (is_saved_.empty() || std::exchange(is_saved_[row], 1) != 0) return;
  for (std::size_t word = layout().first_word(row); word < layout().first_word(row + 1); ++word) {
    saved_bits_[word] = bits()[word];
    saved_word_bounds_[word] = word_bounds_[word];
  }
}

void Refinement::Undo() {
  Restore();
  cache_.StartShrinking();
}

void Refinement::Restore() {
  queue_.Clear();
  tops_.clear();
  for (const std::uint32_t row : Ids(is_saved_.size())) {
    if (is_saved_[row] == 0) continue;
    for (std::size_t word = layout().first_word(row); word < layout().first_word(row + 1); ++word) {
      rows_.bits()[word] = saved_bits_[word];
      word_bounds_[word] = saved_word_bounds_[word];
    }
  }
  row_bounds_ = saved_row_bounds_;
  block_bounds_ = saved_block_bounds_;
  Commit();
}

void Refinement::SetStamp(std::uint32_t stamp) {
  if (stamp != kNone && !stamps_.has_words()) {
    stamp_memory_.Resize(layout().word_count() * sizeof(std::uint32_t));
    stamps_ = Stamps(layout().word_count(), context_);
  }
  stamp_ = stamp;
}

void Refinement::StampInOrder() {
  SetStamp(0);
  stamps_in_order_ = true;
}

Bits Refinement::TakeUnstamped() {
  for (const Worker& worker : workers_) {
    for (const auto& [row, pairs] : worker.removals) {
      if (!stamps_.has_words() || stamps_.Of(pairs) == kNone)
        rows_.bits()[pairs.word] |= pairs.bits;
    }
  }
  return std::move(rows_.bits());
}

// A sample of the pairs, tested without a kernel.
bool Refinement::SamplePasses(const Tolerance& tolerance) {
  Context unlimited;
  StepRule rule({rows_.graph(), problem_.masses, {}, unlimited}, kind_);
  const std::size_t stride = 1 + layout().word_count() / 16;
  bool all_pass = true;
  layout().ForEachWord([&](std::uint32_t row, std::size_t word) {
    if (bits()[word] == 0 || (word + removals_) % stride != 0 || !kind_.rule->has_distance) return;
    const StateId column = 64 * layout().column_word(row, word) + LowestBit(bits()[word]);
    all_pass &=
        rule.Test({rows_.StateOfRow(row), column}, rows_, tolerance, tolerance.units()).passed;
  });
  return all_pass;
}

}  // namespace epsim::internal
