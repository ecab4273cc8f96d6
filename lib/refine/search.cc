#include "refine/search.h"

#include <algorithm>

namespace epsim::internal {
namespace {

constexpr std::size_t kMostEnvelopes = 16;
constexpr int kEnvelopePasses = 3;
constexpr std::size_t kMostRoots = 64;
// An envelope costs about one step of the search for this many of the graph's
// states, choices and entries. It is bought once the search has spent as much
// on failures.
constexpr std::size_t kEnvelopeDiscount = 16;

}  // namespace

Search::Search(const Problem& problem, TestKind kind, const SplitTree& shape)
    : problem_(problem),
      pairs_(problem, kind),
      memory_(problem.context),
      matcher_(Matcher::Create(pairs_)) {
  pairs_.SetShape(shape);
}

Interval Search::Known(Pair pair) const {
  const Integer& one = problem_.one();
  if (pair.s == pair.t) return {0, 0};
  const NodeId id = pairs_.Find(pair);
  if (id == kNone) return {0, one};
  return {std::min(one, pairs_.level(pairs_[id].death.lower)),
          std::min(one, pairs_.level(pairs_[id].upper))};
}

std::optional<bool> Search::Probe(Pair pair, const Integer& epsilon, std::size_t budget) {
  if (pair.s == pair.t) return true;
  const NodeId root = pairs_.FindOrAdd(pair);
  std::erase(roots_, root);
  if (roots_.size() == kMostRoots) roots_.erase(roots_.begin());
  roots_.push_back(root);
  if (pairs_.level(pairs_[root].death.lower) > epsilon) return false;
  if (pairs_.level(pairs_[root].upper) <= epsilon) return true;
  trust_bounds_ = true;
  return Settle(root, epsilon, budget);
}

std::vector<NodeId> Search::Witness(Pair pair, const Integer& epsilon) {
  if (pair.s == pair.t) return {};
  trust_bounds_ = false;
  Settle(pairs_.FindOrAdd(pair), epsilon, SIZE_MAX);
  return reached_;
}

std::optional<bool> Search::Settle(NodeId root, const Integer& epsilon, std::size_t budget) {
  ++problem_.context.statistics().probes;
  pairs_.SetEpsilon(epsilon);
  matcher_->Prepare(epsilon, pairs_.level(pairs_[root].death.lower));
  work_ = 0;
  work_at_first_trouble_.reset();
  crowded_at_ = pairs_.crowding() + problem_.graph.state_count() / 8;
  bool lacks_envelope = LacksEnvelope(epsilon);
  const std::size_t price = problem_.graph.Size() / kEnvelopeDiscount;
  const auto envelope_is_due = [&] {
    return lacks_envelope && work_at_first_trouble_ && work_ >= *work_at_first_trouble_ + price;
  };
  const auto must_pause = [&] { return work_ >= budget || envelope_is_due(); };
  while (work_ < budget) {
    if (envelope_is_due() || (lacks_envelope && unfinished_ && unfinished_gap_ == epsilon)) {
      AddEnvelope(pairs_[root].pair, epsilon);
      lacks_envelope = false;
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
  if (++pass_ == 0) {
    for (const NodeId id : Ids(pairs_.size())) pairs_[id].pass = 0;
    pass_ = 1;
  }
  reached_.clear();
  uses_.clear();
  woken_.clear();
  tests_ = deaths_ = 0;
  Reach(root);
  std::vector<NodeId> wave;
  for (std::size_t next = 0; next < reached_.size();) {
    for (const std::size_t layer_end = reached_.size(); next < layer_end;) Visit(reached_[next++]);
    while (!woken_.empty() && !pairs_.IsDead(root)) {
      wave.swap(woken_);
      woken_.clear();
      std::ranges::sort(wave);
      wave.erase(std::unique(wave.begin(), wave.end()), wave.end());
      for (const NodeId id : wave) Visit(id);
    }
    if (pairs_.IsDead(root) || (deaths_ > 0 && 4 * tests_ > next + 1024)) return false;
    if (next < reached_.size() && must_pause()) return false;
  }
  return deaths_ == 0;
}

void Search::Reach(NodeId id) {
  PairGraph::Node& node = pairs_[id];
  if (std::exchange(node.pass, pass_) == pass_) return;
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
      woken_.push_back(uses_[use].user);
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
  const Death outright = pairs_.DeathOutright(node.pair, pairs_.current_envelope());
  if (outright.lower != kZeroLevel) {
    node.death = outright;
    return false;
  }
  const auto is_dead = [&](NodeId need) { return pairs_.IsDead(need); };
  if (!pairs_.IsAbove(node.slack) && std::ranges::none_of(pairs_.needs(node), is_dead)) return true;

  if (tests_++ % 256 == 0) {
    pairs_.Account();
    memory_.Resize(BytesOf(reached_, uses_, woken_) * 3 / 2);
  }
  const Match& match = matcher_->Test(node.pair);
  work_ += match.work;
  if (match.passed) {
    node.slack = pairs_.LevelOf(match.level);
    pairs_.SetNeeds(id, match.needs);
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
  if (!problem_.tuning.envelope || !pairs_.kind().symmetric || pairs_.kind().apriori) return false;
  if (pairs_.current_envelope() == kNone) return true;
  const PairGraph::KeptEnvelope& kept = pairs_.envelopes()[pairs_.current_envelope()];
  return !kept.complete || pairs_.level(kept.lower) != epsilon + 1;
}

void Search::AddEnvelope(Pair goal, const Integer& epsilon) {
  if (!unfinished_ || unfinished_gap_ != epsilon) {
    unfinished_.reset();
    unfinished_ = Envelope::Create(problem_.graph, problem_.masses, epsilon, Envelope::Cuts::kSound,
                                   problem_.context);
    unfinished_gap_ = epsilon;
  }
  unfinished_->Settle(epsilon, kEnvelopePasses, goal);
  SplitTree tree = std::exchange(unfinished_, nullptr)->states().Tree();
  if (pairs_.envelopes().size() == kMostEnvelopes) {
    // A death that cannot be explained must go with its envelope.
    for (const NodeId id : Ids(pairs_.size())) pairs_[id].death = {};
    pairs_.DropEnvelopes();
  }
  const bool complete = tree.Together(goal.s, goal.t);
  pairs_.AddEnvelope({pairs_.LevelOf(epsilon + 1), std::move(tree), complete});
}

}  // namespace epsim::internal
