#include "solver/reduced_pair.h"

#include <set>

#include "analysis/weak/weak_quotient.h"
#include "core/problem/observation_review.h"
#include "proof/certificate/certificate_data.h"

namespace epsim::internal {
namespace {

// A quotient up to this size is reduced exactly, whatever that takes.
constexpr std::size_t kMostStatesAlwaysExact = 200;
// About a tenth of a second.
constexpr std::int64_t kMostExactWork = std::int64_t{1} << 24U;
constexpr unsigned kBitsOfSecondTry = 256;

}  // namespace

ReducedPair::ReducedPair(std::vector<Model> models, Observation observation, const WeakScope& scope,
                         Context& context, const Tuning& tuning)
    : models_(std::move(models)),
      observation_(std::move(observation)),
      scope_(scope),
      tuning_(tuning),
      context_(context),
      memory_(context) {
  RequireFitForHiding(observation_, models_);
  for (const std::size_t i : Ids(models_.size())) {
    std::vector<StateId> asked(Ids(0).begin(),
                               Ids(scope.is_all ? models_[i].state_count() : 0).end());
    for (const State state : scope.states ? std::vector{scope.states->first, scope.states->second}
                                          : std::vector<State>()) {
      if (IndexOf(state.side) == i) asked.push_back(state.id);
    }
    reductions_.emplace_back(models_[i], observation_, tuning, asked, !scope.states, context);
  }
  ++context.statistics().reductions;
}

bool ReducedPair::Make(const Arithmetic& arithmetic) {
  std::vector<ReducedModel> made;
  std::size_t bytes = 0;
  for (WeakReduction& reduction : reductions_) {
    const bool is_small = reduction.size() <= kMostStatesAlwaysExact;
    std::optional<ReducedModel> reduced =
        reduction.Reduce(is_small ? Arithmetic() : arithmetic, scope_.is_simulation);
    if (!reduced) return false;
    bytes += 4 * DataOf(reduced->model).graph.Bytes() + BytesOf(reduced->entry_of);
    made.push_back(*std::move(reduced));
  }
  memory_.Resize(bytes);
  reduced_ = std::move(made);
  bits_ = arithmetic.bits;
  Statistics& statistics = context_.statistics();
  statistics.reduced_first = reduced_.front().size;
  statistics.reduced_second = reduced_.back().size;
  statistics.hidden_decisions = 0;
  for (const ReducedModel& reduced : reduced_)
    statistics.hidden_decisions += reduced.hidden_decisions;
  return true;
}

void ReducedPair::Reduce() {
  if (!has_models() || bits_ != 0) Make({});
}

bool ReducedPair::TryToReduce() {
  if (has_models()) return bits_ == 0;
  return Make({.most_work = std::ranges::any_of(reductions_, &WeakReduction::has_decisions)
                                ? INT64_MAX
                                : kMostExactWork});
}

void ReducedPair::ReduceMoreFinely() {
  if (!has_models()) {
    Make({kBitsOfWordArithmetic});
  } else {
    Make({bits_ == kBitsOfWordArithmetic ? kBitsOfSecondTry : 0});
  }
}

bool ReducedPair::AreWeaklyBisimilar() {
  std::vector<ReducedModel> quotients;
  std::vector<Model> models;
  models.reserve(reductions_.size());
  for (WeakReduction& reduction : reductions_)
    models.push_back(quotients.emplace_back(reduction.Unreduced()).model);
  Observation observed = {.labels = std::vector<std::string>()};
  for (const Model& model : models)
    std::ranges::copy(model.LabelNames(), std::back_inserter(*observed.labels));
  Union both(models, observed, Roots::kNever, context_);
  const std::vector<StateId> class_of =
      WeakQuotientOf(both.graph(), both.masses(), both.observer().FindAction("").value_or(kNone),
                     tuning_, context_)
          .class_of;
  context_.statistics().reduced_first = quotients.front().size;
  context_.statistics().reduced_second = quotients.back().size;
  const auto class_of_old = [&](State state) {
    return class_of[both.IdOf({state.side, quotients[IndexOf(state.side)].entry_of[state.id]})];
  };
  if (scope_.states)
    return class_of_old(scope_.states->first) == class_of_old(scope_.states->second);
  std::array<std::set<std::set<std::pair<StateId, Rational>>>, 2> starts;
  for (const Side side : {Side::kLeft, Side::kRight}) {
    for (const Distribution& initial : models[IndexOf(side)].initial_distributions()) {
      std::set<std::pair<StateId, Rational>> masses;  // Its targets have different labels.
      for (const auto& [target, probability] : initial)
        masses.emplace(class_of[both.IdOf({side, target})], probability);
      starts.at(IndexOf(side)).insert(std::move(masses));
    }
  }
  return !starts[0].empty() && starts[0] == starts[1];
}

Rational ReducedPair::loss() const { return std::max(reduced_.front().loss, reduced_.back().loss); }

std::vector<Model> ReducedPair::models() const {
  std::vector<Model> models;
  models.reserve(reduced_.size());
  for (const ReducedModel& reduced : reduced_) models.push_back(reduced.model);
  return models;
}

Observation ReducedPair::observation() const {
  std::set<std::string> labels;
  for (const ReducedModel& reduced : reduced_) {
    for (const std::string& label : reduced.model.LabelNames()) labels.insert(label);
  }
  return {.labels = std::vector(labels.begin(), labels.end())};
}

std::optional<StatePair> ReducedPair::EntriesOf(const std::optional<StatePair>& states) const {
  if (!states) return std::nullopt;
  return StatePair(EntryOf(states->first), EntryOf(states->second));
}

std::vector<StatePair> ReducedPair::EntriesOf(std::span<const StatePair> pairs) const {
  std::vector<StatePair> entries;
  entries.reserve(pairs.size());
  for (const auto& [first, second] : pairs) entries.emplace_back(EntryOf(first), EntryOf(second));
  return entries;
}

void ReducedPair::ReadThroughEntries(std::array<std::vector<StateId>, 2>& tables) const {
  for (const std::size_t i : Ids(reduced_.size())) {
    std::vector<StateId> table = reduced_[i].entry_of;
    for (StateId& id : table) id = tables.at(i)[id];
    tables.at(i) = std::move(table);
  }
}

void ReducedPair::Restore(Position& at) const {
  for (std::optional<State>* const state : {&at.first, &at.second}) {
    if (*state) (*state)->id = reduced_[IndexOf((*state)->side)].origin[(*state)->id];
  }
}

void ReducedPair::Restore(std::vector<State>& states) const {
  for (State& state : states) state.id = reduced_[IndexOf(state.side)].origin[state.id];
}

std::optional<Explanation> ReducedPair::Restored(std::optional<Explanation> explanation) const {
  if (!explanation) return explanation;
  Restore(explanation->start);
  for (PathStep& step : explanation->path) {
    Restore(step.reached);
    step.choices = {};
  }
  Restore(explanation->difference.states);
  Restore(explanation->difference.answering);
  explanation->difference.choices = {};
  return explanation;
}

void ReducedPair::Restore(Mismatch& mismatch) const {
  Restore(mismatch.at);
  mismatch.choices = {};
  for (MatchedTargets& targets : mismatch.targets) {
    Restore(targets.first);
    Restore(targets.second);
  }
}

Certificate ReducedPair::Restored(const Certificate& certificate) const {
  CertificateData data = CertificateAccess::Data(certificate);
  data.version = kWeakVersion;
  data.claim.states = scope_.states;
  data.claim.observation = observation_;
  data.claim.observation.weak = true;
  data.fingerprints.clear();
  for (const Model& model : models_) data.fingerprints.push_back(Fingerprint(model));
  return CertificateAccess::Wrap(std::move(data));
}

}  // namespace epsim::internal
