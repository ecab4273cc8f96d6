// The guides for one quotient. Each is made when it is first wanted.
#ifndef EPSIM_CORE_ALIGN_GUIDES_H_
#define EPSIM_CORE_ALIGN_GUIDES_H_

#include <array>
#include <memory>
#include <optional>

#include "core/align/shape.h"
#include "core/partition/quotient.h"
#include "core/problem/union.h"
#include "core/search/guide.h"

namespace epsim::internal {

class Guides {
 public:
  // In the order in which to try them.
  enum class Kind { kNamesakes, kShape };
  static constexpr std::array kKinds = {Kind::kNamesakes, Kind::kShape};

  Guides(const Problem& problem, const Union& models, const Quotient& quotient)
      : problem_(problem), models_(models), quotient_(quotient), memory_(problem.context) {}

  // Null if it is switched off, or has nothing to say. `pair` is the one that was asked about. If
  // the context stops it, a later call goes on from there.
  const Guide* Get(Kind kind, Pair pair);

  // Counts a guess by one.
  void Count(Kind kind) const;

  // See Guide::Inherit.
  void Inherit(std::span<const StateId> origins);

 private:
  const PartitionGuide* Shape(Pair pair);

  Problem problem_;
  const Union& models_;
  const Quotient& quotient_;
  Reservation memory_;
  std::optional<std::unique_ptr<Guide>> namesakes_;
  std::optional<ShapeFinder> shape_finder_;
  std::optional<PartitionGuide> shape_;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_ALIGN_GUIDES_H_
