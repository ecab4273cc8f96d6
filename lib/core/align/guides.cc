#include "core/align/guides.h"

#include "core/align/namesakes.h"

namespace epsim::internal {

const Guide* Guides::Get(Kind kind, Pair pair) {
  if (kind == Kind::kShape) return Shape(pair);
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

void Guides::Count(Kind kind) const {
  Statistics& counters = problem_.context.statistics();
  ++(kind == Kind::kShape ? counters.shape_guesses : counters.namesake_guesses);
}

void Guides::Inherit(std::span<const StateId> origins) {
  shape_finder_.reset();
  if (namesakes_ && *namesakes_) (*namesakes_)->Inherit(origins);
  if (shape_) shape_->Inherit(origins);
}

}  // namespace epsim::internal
