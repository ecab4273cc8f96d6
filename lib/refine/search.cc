#include "refine/search.h"

#include <algorithm>
#include <bit>

#include "absl/cleanup/cleanup.h"
#include "partition/clusters.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kMostEnvelopes = 16;
constexpr int kEnvelopePasses = 3;
constexpr std::size_t kMostRoots = 64;
// An envelope costs about one step of the search for this many of the graph's
// states, choices and entries. It is bought once the search has spent as much
// after its first trouble.
constexpr std::size_t kEnvelopeDiscount = 4;
constexpr std::size_t kMostPartnersInGuess = 4;

}  // namespace

Search::Search(const Problem& problem, TestKind kind, const SplitTree& shape)
    : problem_(problem),
      pairs_(problem, kind),
      memory_(problem.context),
      matcher_(Matcher::Create(pairs_)),
      takeover_price_(Takeover::Price(problem, kind)) {
  pairs_.SetShape(shape);
}

Interval Search::Known(Pair pair) const {
  const Integer& one = problem_.one();
  if (pair.s == pair.t) return {0, 0};
  Interval known = {pairs_.level(lemma_.LowerOf(pair)), one};
  if (const NodeId id = pairs_.Find(pair); id != kNone) {
    known = {std::max(known.lower, pairs_.level(pairs_[id].death.lower)),
             pairs_.level(pairs_[id].upper)};
  }
  return {std::min(one, known.lower), std::min(one, known.upper)};
}

bool Search::Holds(Pair pair, const Integer& epsilon) {
  if (!guessed_ && Known(pair).lower <= epsilon) Guess(pair);
  while (true) {
    // Even a search that is losing may have the answer at hand.
    const std::size_t budget = IsLosing() ? 1 : takeover_price_ - rent_;
    if (const std::optional<bool> holds = Probe(pair, epsilon, budget)) return *holds;
    if (IsLosing()) HandOver(pair, epsilon, epsilon);
  }
}

void Search::Guess(Pair pair) {
  // The a-priori test can be far too dear for a guess.
  if (pairs_.kind().apriori || !pairs_.shape().Together(pair.s, pair.t)) return;
  is_guess_ = true;
  const absl::Cleanup end = [&] { is_guess_ = false; };
  Probe(pair, problem_.one() - 1, SIZE_MAX);
  if (!guessed_) guessed_ = Known(pair).upper;
}

bool Search::GuessAgain(Pair pair) {
  const Integer bound = Known(pair).upper;
  if (!guessed_ || bound == problem_.one() || std::exchange(has_guessed_again_, true)) return false;
  const SplitTree& shape = pairs_.shape();
  const std::optional<SplitTree> finer = SplitByMasses(problem_, shape, pair, bound / 2);
  if (!finer) return false;
  // No pair stays assumed, and none keeps its flows.
  for (const NodeId id : Ids(pairs_.size())) {
    pairs_[id].turn = 0;
    pairs_[id].slack = kNeverLevel;
  }
  pairs_.SetShape(*finer);
  is_guess_ = true;
  const absl::Cleanup end = [&] {
    is_guess_ = false;
    pairs_.SetShape(shape);
  };
  trust_bounds_ = false;
  Settle(AddRoot(pair), problem_.one() - 1, SIZE_MAX);
  return Known(pair).upper < bound;
}

NodeId Search::AddRoot(Pair pair) {
  if (!pairs_.has_mark() && (guessed_ || !is_guess_)) {
    pairs_.SetMark();
    lemma_.TeachTo(pairs_);
  }
  return pairs_.FindOrAdd(pair);
}

std::optional<bool> Search::Probe(Pair pair, const Integer& epsilon, std::size_t budget) {
  if (pair.s == pair.t) return true;
  std::erase(roots_, pair);
  if (roots_.size() == kMostRoots) roots_.erase(roots_.begin());
  roots_.push_back(pair);
  const NodeId root = AddRoot(pair);
  if (pairs_.level(pairs_[root].death.lower) > epsilon) return false;
  if (pairs_.level(pairs_[root].upper) <= epsilon) return true;
  trust_bounds_ = true;
  return Settle(root, epsilon, budget);
}

std::vector<NodeId> Search::Witness(Pair pair, const Integer& epsilon) {
  if (pair.s == pair.t) return {};
  trust_bounds_ = false;
  Settle(AddRoot(pair), epsilon, SIZE_MAX);
  return reached_;
}

std::optional<bool> Search::Settle(NodeId root, const Integer& epsilon, std::size_t budget) {
  ++problem_.context.statistics().probes;
  pairs_.SetEpsilon(epsilon);
  if (!is_guess_ && pairs_.current_envelope() == kNone && lasting_.Covers(epsilon)) {
    Keep({lasting_.level(), {lasting_.tree()}, false});
  }
  matcher_->Prepare(epsilon, std::min(epsilon, Known(pairs_[root].pair).lower));
  work_ = 0;
  work_at_first_trouble_.reset();
  crowded_at_ = pairs_.crowding() + problem_.graph.state_count() / 8;
  const std::size_t most_pairs =
      is_guess_
          ? pairs_.size() + kMostPartnersInGuess * (problem_.graph.state_count() + std::size_t{16})
          : SIZE_MAX;
  const auto is_spent = [&] { return work_ >= budget || pairs_.size() > most_pairs; };
  bool lacks_envelope = !is_guess_ && LacksEnvelope(epsilon);
  const std::size_t price = problem_.graph.Size() / kEnvelopeDiscount;
  const auto envelope_is_due = [&] {
    return lacks_envelope && work_at_first_trouble_ && work_ >= *work_at_first_trouble_ + price;
  };
  const auto must_pause = [&] { return is_spent() || envelope_is_due(); };
  while (!is_spent()) {
    if (envelope_is_due() && !EnvelopeApplies(problem_, pairs_.kind())) lacks_envelope = false;
    if (envelope_is_due() || (lacks_envelope && unfinished_ && unfinished_gap_ == epsilon)) {
      lacks_envelope = !BuyEnvelope(pairs_[root].pair, epsilon);
      if (lacks_envelope) work_at_first_trouble_.reset();
    }
    const bool clean = Pass(root, must_pause);
    if (pairs_.IsDead(root)) return false;
    if (clean) {
      RecordWitness();
      return true;
    }
  }
  return std::nullopt;
}

// Returns true if it got through without a death. After deaths, much of what is
// queued may no longer be needed by anyone; starting over drops that, and is
// cheap beside the tests done since the last start.
bool Search::Pass(NodeId root, absl::FunctionRef<bool()> must_pause) {
  problem_.context.Enter("search");
  first_turn_ += static_cast<std::uint32_t>(reached_.size());
  if (first_turn_ > kLargestCount) {
    for (const NodeId id : Ids(pairs_.size())) pairs_[id].turn = 0;
    first_turn_ = 1;
  }
  reached_.clear();
  uses_.clear();
  woken_.clear();
  tests_ = deaths_ = 0;
  Reach(root);
  for (std::size_t next = 0; next < reached_.size();) {
    for (const std::size_t layer_end = reached_.size(); next < layer_end;) Visit(reached_[next++]);
    // Those nearest to the root come first, so that a refutation takes one path up.
    while (!woken_.empty() && !pairs_.IsDead(root)) {
      const std::uint32_t turn = woken_.front();
      for (; !woken_.empty() && woken_.front() == turn; woken_.pop_back()) {
        std::ranges::pop_heap(woken_, std::greater());
      }
      Visit(reached_[turn - first_turn_]);
    }
    if (pairs_.IsDead(root) || (deaths_ > 0 && 4 * tests_ > next + 1024)) return false;
    if (next < reached_.size() && must_pause()) return false;
  }
  return deaths_ == 0;
}

void Search::Reach(NodeId id) {
  PairGraph::Node& node = pairs_[id];
  if (node.turn >= first_turn_) return;
  node.turn = first_turn_ + static_cast<std::uint32_t>(reached_.size());
  node.first_user = kNone;
  reached_.push_back(id);
}

void Search::Visit(NodeId id) {
  if (pairs_.IsDead(id) || IsTrusted(pairs_[id])) return;
  const bool justified = Justify(id);
  if (!work_at_first_trouble_ && (!justified || pairs_.crowding() > crowded_at_)) {
    work_at_first_trouble_ = work_;
  }
  if (!justified) {
    ++deaths_;
    for (std::uint32_t use = pairs_[id].first_user; use != kNone; use = uses_[use].next) {
      woken_.push_back(pairs_[uses_[use].user].turn);
      std::ranges::push_heap(woken_, std::greater());
    }
    return;
  }
  for (const NodeId need : pairs_.needs(pairs_[id])) {
    Reach(need);
    const auto use = static_cast<std::uint32_t>(uses_.size());
    uses_.push_back({id, std::exchange(pairs_[need].first_user, use)});
  }
}

// Returns false if the pair has died.
bool Search::Justify(NodeId id) {
  PairGraph::Node& node = pairs_[id];
  const auto is_dead = [&](NodeId need) { return pairs_.IsDead(need); };
  const bool flows_stand =
      !pairs_.IsAbove(node.slack) && std::ranges::none_of(pairs_.needs(node), is_dead);
  if (flows_stand && pairs_.current_envelope() == kNone) return true;
  const Death outright = pairs_.DeathOutright(node.pair, pairs_.current_envelope());
  if (outright.lower != kZeroLevel) {
    node.death = outright;
    return false;
  }
  if (flows_stand) return true;

  if (tests_++ % 256 == 0) {
    pairs_.Account();
    memory_.Resize(BytesOf(reached_, uses_, woken_) * 3 / 2);
  }
  const Match& match = matcher_->Test(node.pair);
  work_ += match.work;
  if (work_at_first_trouble_) rent_ += match.work;
  if (match.passed) {
    pairs_.SetFlows(id, match.level, match.needs);
  } else {
    pairs_.Kill(id, match.level);
  }
  return match.passed;
}

// The witness is a relation at its largest deficit, which may be below epsilon.
void Search::RecordWitness() {
  LevelId bound = kZeroLevel;
  const auto exceeds = [&](LevelId a, LevelId b) {
    return a != b && pairs_.level(a) > pairs_.level(b);
  };
  for (const NodeId id : reached_) {
    const LevelId own = IsTrusted(pairs_[id]) ? pairs_[id].upper : pairs_[id].slack;
    if (exceeds(own, bound)) bound = own;
  }
  for (const NodeId id : reached_) {
    if (exceeds(pairs_[id].upper, bound)) pairs_[id].upper = bound;
  }
}

bool Search::LacksEnvelope(const Integer& epsilon) const {
  if (pairs_.current_envelope() == kNone) return true;
  const PairGraph::KeptEnvelope& kept = pairs_.envelopes()[pairs_.current_envelope()];
  return !kept.complete || pairs_.level(kept.lower) != epsilon + 1;
}

SplitTree Search::EnvelopeAt(Pair goal, const Integer& epsilon) {
  if (!EnvelopeApplies(problem_, pairs_.kind()))
    return StatePartition(problem_.graph, problem_.context).Tree();
  if (!unfinished_ || unfinished_gap_ != epsilon) {
    unfinished_.reset();
    unfinished_ = Envelope::Create(problem_.graph, problem_.masses, epsilon, Envelope::Cuts::kSound,
                                   problem_.context);
    unfinished_gap_ = epsilon;
  }
  unfinished_->Settle(epsilon, kEnvelopePasses, goal);
  return std::exchange(unfinished_, nullptr)->states().Tree();
}

// Returns whether it is the sharp one, at epsilon itself.
bool Search::BuyEnvelope(Pair goal, const Integer& epsilon) {
  const std::optional<Integer> gap = lasting_.GapFor(epsilon, problem_.one());
  if (gap && !lasting_.Covers(epsilon)) {
    lasting_.Set(EnvelopeAt({goal.s, goal.s}, *gap), *gap);
    Keep({lasting_.level(), {lasting_.tree()}, false});
    return false;
  }
  SplitTree tree = EnvelopeAt(goal, epsilon);
  const bool complete = tree.Together(goal.s, goal.t);
  Keep({epsilon + 1, {std::move(tree)}, complete});
  return true;
}

// A death that cannot be explained must go with its envelope.
void Search::MakeRoomFor(std::size_t envelopes) {
  if (pairs_.envelopes().size() + envelopes <= kMostEnvelopes) return;
  for (const NodeId id : Ids(pairs_.size())) pairs_[id].death = {};
  lemma_ = {};
  pairs_.DropEnvelopes();
}

void Search::Keep(Takeover::Result result) {
  MakeRoomFor(1);
  pairs_.AddEnvelope({pairs_.LevelOf(result.level), std::move(result.exclusion), result.complete});
}

std::vector<Integer> Search::HandOver(Pair pair, const Integer& top, const Integer& bottom) {
  const Takeover::Task task = {pair, top, bottom};
  std::vector<Integer> decisive;
  try {
    if (!takeover_ || takeover_->task() != task) {
      takeover_.reset();
      takeover_.emplace(problem_, pairs_.kind(), task, EnvelopeAt(pair, top));
    }
    std::vector<Takeover::Result> results = takeover_->Run();
    MakeRoomFor(results.size());
    // One that only lost the pair at once must go on at a higher tolerance.
    if (top == bottom || results[0].level <= top || results[0].complete) rent_ = 0;
    for (Takeover::Result& result : results) {
      decisive.push_back(result.level - 1);
      Keep(std::move(result));
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kOutOfMemory) throw;
    takeover_price_ = SIZE_MAX;  // The search may yet do with less.
  }
  takeover_.reset();
  return decisive;
}

void Search::BeforeEdit(bool takes_back) {
  const bool has_news = std::ranges::any_of(roots_, [&](Pair root) {
    return Known(root).lower > std::min(problem_.one(), pairs_.level(lemma_.LowerOf(root)));
  });
  const bool guess_was_right =
      guessed_ && guessed_ < problem_.one() &&
      std::ranges::all_of(roots_, [&](Pair root) { return Known(root).upper >= guessed_; });
  const bool was_detour = takes_back && has_news && !lemma_.empty();
  // Where every edit hits the lemma, it is worth only an occasional try.
  if (has_news && !was_detour && (++lemmas_wanted_ <= 3 || std::has_single_bit(lemmas_wanted_))) {
    lemma_.TeachTo(pairs_);
    lemma_ = Lemma(pairs_, roots_);
  }
  if (pairs_.has_mark() && (guess_was_right || was_detour)) pairs_.Rewind();
  pairs_.Unmark();
  for (const NodeId id : Ids(pairs_.size())) {
    pairs_[id].death = {};
    pairs_[id].upper = kNeverLevel;
  }
  pairs_.DropEnvelopes();
  guessed_.reset();
  unfinished_.reset();
  takeover_.reset();
  rent_ = 0;
}

void Search::AfterEdit(const QuotientEditor::Changes& changes, const Integer& drift) {
  lasting_.Follow(changes.origins, drift);
  pairs_.Grow();
  std::vector<bool> is_changed(problem_.graph.state_count());
  for (const StateId state : changes.rewritten) is_changed[state] = true;
  if (lemma_.Mentions(is_changed)) lemma_ = {};
  if (!lemma_.empty()) lemmas_wanted_ = 0;
  for (const NodeId id : Ids(pairs_.size())) {
    if (is_changed[pairs_[id].pair.s] || is_changed[pairs_[id].pair.t])
      pairs_[id].slack = kNeverLevel;
  }
}

}  // namespace epsim::internal
