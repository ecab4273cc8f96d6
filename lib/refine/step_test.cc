#include "refine/step_test.h"

#include <mutex>

#include "flow/closed_form.h"
#include "flow/network_cache.h"

namespace epsim::internal {
namespace {

template <class Mass>
class StepTestIn final : public StepTest {
 public:
  StepTestIn(const Problem& problem, TestKind kind)
      : problem_(problem),
        graph_(problem.graph),
        kind_(kind),
        masses_(problem.masses),
        memory_(problem.context, graph_.choice_count() * sizeof(Mass)),
        cache_(graph_, problem.context),
        workers_(problem.context.threads()) {
    totals_.reserve(graph_.choice_count());
    for (const ChoiceId c : Ids(graph_.choice_count())) {
      totals_.push_back(TotalMass(graph_.entries(c), masses_));
    }
    keys_.Intern(0);
  }

  Integer Key(Pair pair, Related related) override {
    floor_ = 0;
    cutoff_ = masses_.one();
    version_ = 0;
    ++workers_[0].counters.pairs_visited;
    return Integer(KeyOf(workers_[0], pair, related));
  }

  void Prepare(const Integer& floor, const Integer& cutoff, std::uint64_t version,
               bool is_final) override {
    is_final_ = is_final;
    floor_ = Narrow<Mass>(floor);
    cutoff_ = Narrow<Mass>(cutoff);
    version_ = problem_.tuning.flow_reuse ? version : 0;
  }

  void Test(std::size_t worker_number, std::span<const Pair> pairs, PairSet relation,
            std::span<KeyId> keys) override {
    Worker& worker = workers_[worker_number];
    worker.counters.pairs_visited += pairs.size();
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const Mass key = KeyOf(worker, pairs[i], relation);
      keys[i] = key > cutoff_ ? kAboveCutoff : IdOf(worker, key);
      // Its networks would otherwise pile up until the end of the round.
      if (std::exchange(worker.has_stored, false) && key > cutoff_ && is_final_) Release(pairs[i]);
    }
  }

  const Integer& key(KeyId id) const override { return keys_[id]; }

  void SetMark() override { cache_.SetMark(); }
  void Undo() override { cache_.Undo(); }
  void Commit() override { cache_.Commit(); }

  bool HasNetworks() const override { return !cache_.empty(); }
  void Release(Pair pair) override {
    ForEachAction(graph_, pair, [&](IdRange mine, IdRange theirs) {
      for (const ChoiceId c : mine) {
        for (const ChoiceId d : theirs) cache_.Release(c, d);
      }
      return true;
    });
  }

  void Report() override {
    Statistics& total = problem_.context.statistics();
    for (Worker& worker : workers_) {
      const Statistics counters = std::exchange(worker.counters, {});
      total.pairs_visited += counters.pairs_visited;
      total.closed_forms += counters.closed_forms;
      total.networks_built += counters.networks_built;
      total.networks_reused += counters.networks_reused;
      total.augmentations += std::exchange(worker.paths.augmentations, 0);
    }
  }

 private:
  // Aligned, so that no two workers share a cache line.
  struct alignas(64) Worker {
    Statistics counters;
    Network<Mass> network;
    PathScratch paths;
    HashMap<Mass, KeyId> key_ids;
    Mass last_key = 0;
    KeyId last_id = kAtFloor;
    bool has_stored = false;  // A network, for the pair at hand.
  };

  KeyId IdOf(Worker& worker, const Mass& key) {
    if (key <= floor_) return kAtFloor;
    if (key != worker.last_key) {
      const auto [known, is_new] = worker.key_ids.try_emplace(key);
      if (is_new) {
        const std::scoped_lock lock(keys_mutex_);
        known->second = keys_.Intern(Integer(key));
      }
      worker.last_key = key;
      worker.last_id = known->second;
    }
    return worker.last_id;
  }

  template <class Relation>
  Mass KeyOf(Worker& worker, Pair pair, const Relation& related) {
    Mass worst = floor_;
    const auto flow = [&](ChoiceId c, ChoiceId d, const Mass& goal) {
      return Flow(worker, c, d, goal, related);
    };
    ForEachAction(graph_, pair, [&](IdRange mine, IdRange theirs) {
      if (mine.size() == 1 && theirs.size() == 1) {
        // One flow serves both directions.
        const Mass& mass =
            kind_.symmetric ? std::max(totals_[mine[0]], totals_[theirs[0]]) : totals_[mine[0]];
        if (mass > worst)
          worst = std::max<Mass>(worst, mass - flow(mine[0], theirs[0], mass - worst));
      } else {
        Raise(worst, mine, theirs, flow, related);
        if (kind_.symmetric) {
          Raise(
              worst, theirs, mine,
              [&](ChoiceId d, ChoiceId c, const Mass& goal) { return flow(c, d, goal); }, related);
        }
      }
      return worst <= cutoff_;
    });
    return worst;
  }

  // Raises `worst` to the deficit of each choice with its best answer.
  template <class FlowBetween>
  void Raise(Mass& worst, IdRange choices, IdRange answers, const FlowBetween& flow,
             Related related) {
    for (const ChoiceId choice : choices) {
      if (worst > cutoff_) return;
      Mass best = answers.empty() ? masses_.never() : totals_[choice];
      for (const ChoiceId answer : answers) {
        if (best <= worst) break;
        best =
            std::min<Mass>(best, totals_[choice] - flow(choice, answer, totals_[choice] - worst));
      }
      // The polynomial test has failed; only now can a second answer help.
      if (kind_.apriori && best > worst && answers.size() > 1 &&
          !FindBeatingSet(problem_, masses_, choice, answers, worst, related)) {
        continue;
      }
      worst = std::max(worst, best);
    }
  }

  // A flow from c to d that is maximal, or else at least `goal`.
  template <class Relation>
  Mass Flow(Worker& worker, ChoiceId c, ChoiceId d, const Mass& goal, const Relation& related) {
    const Entries from = graph_.entries(c);
    const Entries to = graph_.entries(d);
    if (HasClosedForm(from, to) && problem_.tuning.closed_forms) {
      ++worker.counters.closed_forms;
      return ClosedFormFlow(from, to, masses_, related);
    }
    const auto has_arc = [&](std::uint32_t i, std::uint32_t j) {
      return related(from[i].target, to[j].target);
    };
    auto* const stored =
        version_ != 0 && cache_.WorthKeeping(from, to) ? cache_.Get(c, d) : nullptr;
    if (stored == nullptr) {
      ++worker.counters.networks_built;
      worker.network.Reset(from, to, masses_);
      worker.network.Augment(has_arc, goal, worker.paths);
      return worker.network.flow();
    }
    worker.has_stored = true;
    const bool is_new = stored->version == 0;
    ++(is_new ? worker.counters.networks_built : worker.counters.networks_reused);
    Mass left = stored->flow.value;
    if (stored->version < version_) {
      for (const auto& arc : stored->flow.arcs) {
        if (!has_arc(arc.source, arc.sink)) left -= arc.mass;
      }
    }
    // A maximal flow stays so while it loses no arc of its own.
    const bool is_whole = left == stored->flow.value;
    if (is_whole) stored->version = std::max(stored->version, version_);
    if (left >= goal || (is_whole && stored->maximal)) return left;

    worker.network.Reset(from, to, masses_);
    worker.network.Resume(stored->flow, has_arc);
    // The last part of the mass is cheap now, and would take another visit later.
    worker.network.Augment(has_arc, goal, worker.paths, /*all_direct=*/true);
    cache_.Update(*stored, worker.network.Kept());
    stored->version = version_;
    stored->maximal = worker.network.flow() < goal;
    return worker.network.flow();
  }

  Problem problem_;
  const Graph& graph_;
  TestKind kind_;
  Masses<Mass> masses_;
  Reservation memory_;
  std::vector<Mass> totals_;  // By choice.
  NetworkCache<Mass> cache_;
  std::vector<Worker> workers_;
  Mass floor_ = 0;
  Mass cutoff_ = 0;
  std::uint64_t version_ = 0;  // 0 if networks are not to be kept.
  bool is_final_ = true;
  std::mutex keys_mutex_;
  Interner<Integer> keys_;
};

}  // namespace

std::unique_ptr<StepTest> StepTest::Create(const Problem& problem, TestKind kind) {
  return WithWidth(problem.one(), [&]<class Mass>(const Mass&) -> std::unique_ptr<StepTest> {
    return std::make_unique<StepTestIn<Mass>>(problem, kind);
  });
}

}  // namespace epsim::internal
