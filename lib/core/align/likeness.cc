#include "core/align/likeness.h"

#include <algorithm>
#include <cmath>

#include "base/mix.h"
#include "core/align/namesakes.h"
#include "core/align/shape.h"

namespace epsim::internal {
namespace {

// Where the shapes differ, so do the profiles of true partners, and the more so the further they
// look.
constexpr double kDecayForUnlikeShapes = 0.6;

}  // namespace

Likeness::Likeness(const Union& models, const Quotient& quotient, Pair start, Context& context)
    : models_(models),
      quotient_(quotient),
      context_(context),
      memory_(context, class_count() * std::size_t{112} + BytesOf(quotient.class_of)),
      shape_(ShapeFinder({quotient.graph, models.masses(), {}, context},
                         {ClassOf(start.s), ClassOf(start.t)})
                 .Run()),
      starts_alike_(Agreement(start) == kNone),
      sides_(class_count()),
      partners_(class_count(), kNone) {
  for (const StateId id : models.graph().states()) {
    if (const std::optional<State> state = models.StateOf(id)) {
      sides_[BlockOf(id)] |= state->side == Side::kLeft ? std::uint8_t{1} : std::uint8_t{2};
    }
  }
  FindNamesakes();
}

void Likeness::FindNamesakes() {
  const std::vector<StateId> namesakes = Namesakes(models_);
  if (namesakes.empty()) return;
  name_of_.assign(models_.graph().states().begin(), models_.graph().states().end());
  for (const StateId state : Ids(namesakes.size())) {
    name_of_[state] = std::min(state, namesakes[state]);
  }
}

Similarity Likeness::Of(Pair pair) const {
  const bool named = has_names() && name_of_[pair.s] == name_of_[pair.t];
  if (ClassOf(pair.s) == ClassOf(pair.t))
    return named ? Similarity::kClassAndName : Similarity::kClass;
  if (BlockOf(pair.s) == BlockOf(pair.t))
    return named ? Similarity::kShapeAndName : Similarity::kShape;
  if (named) return Similarity::kName;
  return models_.graph().label(pair.s) == models_.graph().label(pair.t) ? Similarity::kLabels
                                                                        : Similarity::kNothing;
}

std::uint64_t Likeness::Key(StateId state, Similarity similarity) const {
  switch (similarity) {
    case Similarity::kClass:
      return ClassOf(state);
    case Similarity::kShape:
      return BlockOf(state);
    case Similarity::kLabels:
      return models_.graph().label(state);
    case Similarity::kNothing:
      return 0;
    default:
      return NamesakeOf(state);
  }
}

void Likeness::FindProfiles() {
  std::vector<std::uint32_t> colours = shape_.block_of;
  for (const StateId id : Ids(starts_alike_ ? 0 : class_count()))
    colours[id] = quotient_.graph.label(id);
  profiles_ = ProfilesOf({quotient_.graph, models_.masses(), {}, context_}, colours,
                         starts_alike_ ? 1 : kDecayForUnlikeShapes);
}

void Likeness::NotePartners(Pair pair) {
  if (partners_[ClassOf(pair.t)] == kNone) partners_[ClassOf(pair.t)] = pair.s;
}

double Likeness::PlaceOf(StateId state) {
  const StateId partner = partners_[ClassOf(state)];
  const Profile& profile = ProfileOf(partner == kNone ? state : partner);
  return profile.near[0] + (std::isnan(profile.end) ? 0 : profile.end);
}

std::pair<std::uint64_t, double> Likeness::PlaceOf(Entries choice) {
  std::uint64_t some_block = 0;
  double sum = 0;
  for (const auto [target, value] : choice) {
    if (starts_alike_) some_block = std::max(some_block, Mix(BlockOf(target)));
    sum += static_cast<double>(models_.masses()[value]) * PlaceOf(target);
  }
  return {some_block, sum};
}

double Likeness::Remoteness(Pair pair) {
  if (ClassOf(pair.s) == ClassOf(pair.t)) return 0;
  const Profile& a = ProfileOf(pair.s);
  const Profile& b = ProfileOf(pair.t);
  const double apart = std::abs(a.near[0] - b.near[0]) + std::abs(a.near[1] - b.near[1]) +
                       (std::isnan(a.end - b.end) ? 0 : std::abs(a.end - b.end));
  return apart / (1 + apart);
}

}  // namespace epsim::internal
