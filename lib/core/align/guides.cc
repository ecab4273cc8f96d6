#include "core/align/guides.h"

#include "core/align/clusters.h"
#include "core/align/namesakes.h"

namespace epsim::internal {

const Guide* Guides::Get(Kind kind, Pair pair, const Rational& upper) {
  if (kind == Kind::kShape) return Shape(pair);
  if (kind == Kind::kClusters) return Clusters(pair, upper);
  if (!problem_.tuning.namesakes) return nullptr;
  if (!namesakes_) {
    namesakes_ = GuideByNamesakes(models_, quotient_.class_of, problem_.graph.state_count(),
                                  problem_.context);
  }
  return namesakes_->get();
}

const PartitionGuide* Guides::Shape(Pair pair) {
  if (!problem_.tuning.shape) return nullptr;
  if (!shape_) {
    if (!shape_finder_) shape_finder_.emplace(problem_, pair);
    memory_.Resize(problem_.graph.state_count() * std::size_t{24});
    shape_.emplace(shape_finder_->Run());
    shape_finder_.reset();
  }
  return &*shape_;
}

const Guide* Guides::Clusters(Pair pair, const Rational& upper) {
  const PartitionGuide* const shape = problem_.tuning.clusters && upper < 1 ? Shape(pair) : nullptr;
  if (shape == nullptr || !shape->AreAlike(pair.s, pair.t)) return nullptr;
  std::optional<SplitTree> finer = SplitByMasses(problem_, shape->tree(), pair, upper / 2);
  return finer ? &clusters_.emplace(*std::move(finer)) : nullptr;
}

void Guides::Count(Kind kind) const {
  constexpr std::array kCounters = {&Statistics::namesake_guesses, &Statistics::shape_guesses,
                                    &Statistics::cluster_guesses};
  ++(problem_.context.statistics().*kCounters[static_cast<std::size_t>(kind)]);
}

void Guides::Inherit(std::span<const StateId> origins) {
  shape_finder_.reset();
  if (namesakes_ && *namesakes_) (*namesakes_)->Inherit(origins);
  if (shape_) shape_->Inherit(origins);
  if (clusters_) clusters_->Inherit(origins);
}

}  // namespace epsim::internal
