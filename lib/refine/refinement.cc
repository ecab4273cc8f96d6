#include "refine/refinement.h"

#include <array>
#include <atomic>

namespace epsim::internal {
namespace {

// Between two polls, and the least that is worth sharing among threads.
constexpr std::size_t kStepsPerSlice = std::size_t{1} << 20U;
constexpr std::size_t kStepsWorthThreads = std::size_t{1} << 13U;

// A network between wide choices looks at a good part of its arcs.
std::size_t CostOfTest(const Graph& graph) {
  const std::size_t width = 1 + graph.Size() / (graph.state_count() + std::size_t{1});
  return width + width * width / 16;
}

}  // namespace

Refinement::Refinement(const Problem& problem, TestKind kind, const PairIndex& candidates)
    : problem_(problem),
      kind_(kind),
      index_(candidates),
      memory_(problem.context, 3 * sizeof(std::uint64_t) * WordsFor(candidates.size())),
      test_(StepTest::Create(problem, kind)),
      arrivals_(problem.graph, problem.graph.states(), problem.context,
                [&](StateId source, ChoiceId choice, Entry) {
                  return Arrival{problem.graph.action(choice), source};
                }),
      cost_of_test_(CostOfTest(problem.graph)),
      queued_(WordsFor(candidates.size())),
      size_(candidates.size()),
      findings_(problem.context.threads()) {
  for (const StateId state : problem.graph.states()) {
    const std::span<Arrival> arrivals = arrivals_[state];
    std::ranges::sort(arrivals);
    arrival_counts_.push_back(static_cast<std::uint32_t>(
        std::unique(arrivals.begin(), arrivals.end()) - arrivals.begin()));
  }
  SetFirstBits(alive_, size_);
  QueueAll();
}

void Refinement::Account() {
  memory_.Resize(BytesOf(alive_, queued_, queued_words_, failed_, removed_, trail_, notes_) +
                 filed_ * sizeof(std::size_t));
}

void Refinement::QueueAll() {
  removed_.clear();
  queued_ = alive_;
  queued_words_.clear();
  for (std::size_t word = 0; word < queued_.size(); ++word) {
    if (queued_[word] != 0) queued_words_.push_back(word);
  }
}

void Refinement::Restrict(const Bits& possible) {
  for (std::size_t word = 0; word < alive_.size(); ++word) {
    if (const std::uint64_t bits = alive_[word] & ~possible[word]) failed_.push_back({word, bits});
    queued_[word] &= possible[word];
  }
  std::erase_if(queued_words_, [&](std::size_t word) { return queued_[word] == 0; });
}

bool Refinement::RefineTo(const Integer& epsilon, std::span<const Pair> goals) {
  ++problem_.context.statistics().probes;
  const auto has_goals = [&] {
    return std::ranges::all_of(goals, [&](Pair goal) { return relation()(goal.s, goal.t); });
  };
  QueueAll();
  while (has_goals()) {
    TestQueued(epsilon, epsilon);
    if (!RemoveFailed()) break;
  }
  return has_goals();
}

void Refinement::TestWords(std::size_t worker, std::span<const std::size_t> words) {
  Findings& findings = findings_[worker];
  std::array<Pair, 64> pairs{};
  std::array<PairId, 64> ids{};
  std::array<KeyId, 64> keys{};
  std::uint32_t row = 0;
  for (const std::size_t word : words) {
    std::size_t count = 0;
    index_.ForEachIn(word, std::exchange(queued_[word], 0), row, [&](PairId id, Pair pair) {
      ids[count] = id;
      pairs[count++] = pair;
    });
    test_->Test(worker, std::span(pairs).first(count), relation(), keys);
    std::uint64_t failed = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (keys[i] == kAboveCutoff) {
        failed |= BitOf(ids[i]);
      } else if (keys[i] != kAtFloor && std::exchange(notes_[ids[i]], keys[i]) != keys[i]) {
        const std::pair entry(keys[i], word);
        if (findings.keyed.empty() || findings.keyed.back() != entry)
          findings.keyed.push_back(entry);
      }
    }
    if (failed != 0) findings.failed.push_back({word, failed});
  }
}

void Refinement::File(Findings& findings) {
  failed_.insert(failed_.end(), findings.failed.begin(), findings.failed.end());
  for (const auto& [key, word] : findings.keyed) {
    if (words_by_key_.size() <= key) words_by_key_.resize(key + 1);
    std::vector<std::size_t>& words = words_by_key_[key];
    if (words.empty()) keys_in_order_.emplace(test_->key(key), key);
    if (!words.empty() && words.back() == word) continue;
    words.push_back(word);
    ++filed_;
  }
  findings.failed.clear();
  findings.keyed.clear();
}

template <class Item, class Work>
void Refinement::Share(std::span<const Item> items, std::size_t steps, Work work) {
  const std::size_t workers = steps < kStepsWorthThreads ? 1 : findings_.size();
  if (workers == 1) return work(0, items);
  // Small parts even out pairs of unequal cost.
  const std::size_t part = 1 + items.size() / (16 * workers);
  std::atomic<std::size_t> next = 0;
  problem_.context.Parallel(workers, [&](std::size_t worker) {
    for (std::size_t begin = 0; (begin = next.fetch_add(part)) < items.size();) {
      work(worker, items.subspan(begin, std::min(part, items.size() - begin)));
    }
  });
}

void Refinement::TestQueued(const Integer& floor, const Integer& cutoff) {
  Context& context = problem_.context;
  context.Enter("pair refinement");
  Wake();
  test_->Prepare(floor, cutoff, version_, /*is_final=*/marks_.empty());
  std::ranges::sort(queued_words_);
  for (std::span<const std::size_t> rest = queued_words_; !rest.empty();) {
    std::size_t steps = 0;
    std::size_t length = 0;
    while (length < rest.size() && steps < kStepsPerSlice) {
      steps += CountBits(queued_[rest[length++]]) * cost_of_test_;
    }
    const std::span<const std::size_t> slice = rest.first(length);
    rest = rest.subspan(length);
    // The a-priori test polls the context, which only this thread may do.
    Share(
        slice, kind_.apriori ? 0 : steps,
        [&](std::size_t worker, std::span<const std::size_t> words) { TestWords(worker, words); });
    for (Findings& findings : findings_) File(findings);
    test_->Report();
    Account();
    context.Poll(steps);
  }
  queued_words_.clear();
}

void Refinement::WakeUsersOf(Pair pair, Findings& findings) {
  const std::span<const Arrival> theirs = ArrivalsAt(pair.t);
  auto same_action = theirs.begin();
  for (const Arrival mine : ArrivalsAt(pair.s)) {
    while (same_action != theirs.end() && same_action->action < mine.action) ++same_action;
    for (auto other = same_action; other != theirs.end() && other->action == mine.action; ++other) {
      const PairId id = index_.Find(mine.source, other->source);
      if (id == kNoPair || !HasBit(alive_, id)) continue;
      const std::atomic_ref word(queued_[id / 64]);
      if ((word.load(std::memory_order_relaxed) & BitOf(id)) != 0) continue;
      if (word.fetch_or(BitOf(id), std::memory_order_relaxed) == 0)
        findings.woken.push_back(id / 64);
    }
  }
}

// When very many pairs go at once, testing all the rest is cheaper than finding
// out which of them were affected. A sample tells.
bool Refinement::IsWakingWorthwhile() const {
  const std::size_t stride = 1 + removed_.size() / 1024;
  std::size_t cost = 0;
  std::uint32_t row = 0;
  for (std::size_t i = 0; i < removed_.size(); i += stride) {
    index_.ForEachIn(removed_[i].word, removed_[i].bits, row, [&](PairId, Pair pair) {
      cost += 1 + std::size_t{arrival_counts_[pair.s]} * arrival_counts_[pair.t];
    });
  }
  return cost * stride <= size_ * cost_of_test_ + alive_.size();
}

void Refinement::Wake() {
  constexpr std::size_t kWordsPerSlice = 1 << 13;
  if (!IsWakingWorthwhile()) return QueueAll();
  while (!removed_.empty()) {
    const auto slice =
        std::span<const Word>(removed_).last(std::min(removed_.size(), kWordsPerSlice));
    std::size_t steps = 0;
    for (const Word& word : slice) steps += CountBits(word.bits) * cost_of_test_;
    Share(slice, steps, [&](std::size_t worker, std::span<const Word> words) {
      std::uint32_t row = 0;
      for (const auto [word, bits] : words) {
        index_.ForEachIn(word, bits, row,
                         [&](PairId, Pair pair) { WakeUsersOf(pair, findings_[worker]); });
      }
    });
    removed_.resize(removed_.size() - slice.size());
    for (Findings& findings : findings_) {
      queued_words_.insert(queued_words_.end(), findings.woken.begin(), findings.woken.end());
      findings.woken.clear();
    }
    problem_.context.Poll(steps);
  }
}

bool Refinement::RemoveFailed() {
  if (failed_.empty()) return false;
  version_ = ++last_version_;
  // Until its first removal, what a probe learns about flows need not be undone.
  for (Mark& mark : marks_) {
    if (!std::exchange(mark.has_removals, true)) test_->SetMark();
  }
  std::uint32_t row = 0;
  for (auto& [word, bits] : failed_) {
    bits &= alive_[word];  // A pair can have failed in two ways.
    alive_[word] &= ~bits;
    size_ -= CountBits(bits);
    if (!notes_.empty())
      PairIndex::ForEachIdIn(word, bits, [&](PairId id) { notes_[id] = stamp_; });
    if (marks_.empty() && test_->HasNetworks()) {
      index_.ForEachIn(word, bits, row, [&](PairId, Pair pair) { test_->Release(pair); });
    }
  }
  if (!marks_.empty()) trail_.insert(trail_.end(), failed_.begin(), failed_.end());
  removed_.insert(removed_.end(), failed_.begin(), failed_.end());
  failed_.clear();
  return true;
}

void Refinement::SetMark() { marks_.push_back({trail_.size(), version_}); }

void Refinement::Undo() {
  for (; trail_.size() > marks_.back().trail; trail_.pop_back()) {
    alive_[trail_.back().word] |= trail_.back().bits;
    size_ += CountBits(trail_.back().bits);
  }
  version_ = marks_.back().version;
  if (marks_.back().has_removals) test_->Undo();
  marks_.pop_back();
  QueueAll();
}

void Refinement::Commit() {
  if (marks_.back().has_removals) test_->Commit();
  marks_.pop_back();
  if (marks_.empty()) trail_.clear();
}

void Refinement::KeepStamps() {
  memory_.Resize(memory_.bytes() + index_.size() * sizeof(std::uint32_t));
  notes_.resize(index_.size());
}

std::vector<std::uint32_t> Refinement::TakeStamps() {
  if (filed_ != 0) {
    for (std::size_t word = 0; word < alive_.size(); ++word) {
      PairIndex::ForEachIdIn(word, alive_[word], [&](PairId id) { notes_[id] = 0; });
    }
  }
  return std::move(notes_);
}

std::uint64_t Refinement::WithKey(std::size_t word, KeyId key) const {
  std::uint64_t bits = 0;
  PairIndex::ForEachIdIn(word, alive_[word],
                         [&](PairId id) { bits |= notes_[id] == key ? BitOf(id) : 0; });
  return bits;
}

Integer Refinement::LargestKey() {
  while (!keys_in_order_.empty()) {
    const auto largest = std::prev(keys_in_order_.end());
    std::vector<std::size_t>& words = words_by_key_[largest->second];
    for (; !words.empty(); words.pop_back(), --filed_) {
      if (WithKey(words.back(), largest->second) != 0) return largest->first;
    }
    words.shrink_to_fit();
    keys_in_order_.erase(largest);
  }
  return 0;
}

void Refinement::FailAbove(const Integer& epsilon) {
  for (auto above = keys_in_order_.upper_bound(epsilon); above != keys_in_order_.end();
       above = keys_in_order_.erase(above)) {
    const std::vector<std::size_t> words = std::exchange(words_by_key_[above->second], {});
    filed_ -= words.size();
    for (const std::size_t word : words) {
      if (const std::uint64_t bits = WithKey(word, above->second)) failed_.push_back({word, bits});
    }
  }
}

}  // namespace epsim::internal
