#include "refine/refinement.h"

#include <array>

namespace epsim::internal {
namespace {

// Between two polls, and the least that is worth sharing among threads.
constexpr std::size_t kStepsPerSlice = std::size_t{1} << 20U;
constexpr std::size_t kStepsWorthThreads = std::size_t{1} << 16U;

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
      cost_of_test_(1 + problem.graph.Size() / (problem.graph.state_count() + std::size_t{1})),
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
  memory_.Resize(BytesOf(alive_, queued_, queued_words_, failed_, trail_, notes_) +
                 filed_ * sizeof(std::size_t));
}

void Refinement::QueueAll() {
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
  while (!queued_words_.empty() && has_goals()) {
    TestQueued(epsilon, epsilon);
    RemoveFailed();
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

void Refinement::TestQueued(const Integer& floor, const Integer& cutoff) {
  Context& context = problem_.context;
  context.Enter("pair refinement");
  test_->Prepare(floor, cutoff, version_);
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
    const std::size_t workers = steps < kStepsWorthThreads || kind_.apriori ? 1 : findings_.size();
    context.Parallel(workers, [&](std::size_t worker) {
      const std::size_t begin = length * worker / workers;
      TestWords(worker, slice.subspan(begin, length * (worker + 1) / workers - begin));
    });
    for (Findings& findings : findings_) File(findings);
    test_->Report();
    Account();
    context.Poll(steps);
  }
  queued_words_.clear();
}

void Refinement::Queue(PairId id) {
  std::uint64_t& word = queued_[id / 64];
  const std::uint64_t bit = alive_[id / 64] & BitOf(id);
  if (word == 0 && bit != 0) queued_words_.push_back(id / 64);
  word |= bit;
}

void Refinement::WakeUsersOf(Pair pair) {
  const std::span<const Arrival> theirs = ArrivalsAt(pair.t);
  auto same_action = theirs.begin();
  for (const Arrival mine : ArrivalsAt(pair.s)) {
    while (same_action != theirs.end() && same_action->action < mine.action) ++same_action;
    for (auto other = same_action; other != theirs.end() && other->action == mine.action; ++other) {
      if (const PairId id = index_.Find(mine.source, other->source); id != kNoPair) Queue(id);
    }
  }
}

// When very many pairs go at once, testing all the rest is cheaper than finding
// out which of them were affected.
void Refinement::Wake(std::span<const Word> removed) {
  const std::size_t cost_of_all = size_ * cost_of_test_ + alive_.size();
  std::size_t cost = 0;
  std::uint32_t row = 0;
  const auto add_cost = [&](PairId, Pair pair) {
    cost += 1 + std::size_t{arrival_counts_[pair.s]} * arrival_counts_[pair.t];
  };
  for (const auto [word, bits] : removed) {
    index_.ForEachIn(word, bits, row, add_cost);
    if (cost > cost_of_all) return QueueAll();
  }
  for (const auto [word, bits] : removed) {
    index_.ForEachIn(word, bits, row, [&](PairId, Pair pair) { WakeUsersOf(pair); });
    problem_.context.Poll(CountBits(bits));
  }
}

bool Refinement::RemoveFailed() {
  if (failed_.empty()) return false;
  ++version_;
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
  Wake(failed_);
  failed_.clear();
  return true;
}

void Refinement::SetMark() {
  marks_.push_back(trail_.size());
  test_->SetMark();
}

void Refinement::Undo() {
  for (; trail_.size() > marks_.back(); trail_.pop_back()) {
    alive_[trail_.back().word] |= trail_.back().bits;
    size_ += CountBits(trail_.back().bits);
  }
  marks_.pop_back();
  test_->Undo();
  ++version_;
  QueueAll();
}

void Refinement::Commit() {
  marks_.pop_back();
  if (marks_.empty()) trail_.clear();
  test_->Commit();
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
