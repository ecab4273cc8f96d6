#include "solver/reduction.h"

#include <algorithm>

#include "algorithms/shrink.h"
#include "analysis/reach/reach_bounds.h"
#include "analysis/shrink/grid_search.h"
#include "analysis/shrink/quotient_model.h"
#include "analysis/shrink/value_classes.h"
#include "analysis/weak/weak_quotient.h"
#include "base/stopwatch.h"
#include "core/step/combined.h"

namespace epsim::internal {
namespace {

// A search for epsilon then costs less than ten shrinks.
constexpr int kMostShrinksForWidth = 8;

// `second` is a quotient of the graph of these classes. Dropped states have the class kNone.
Quotient Compose(std::vector<StateId> class_of, Quotient second) {
  for (StateId& id : class_of) id = id == kNone ? kNone : second.class_of[id];
  return {std::move(second.graph), std::move(class_of)};
}

// Keeps the order of the classes.
Quotient ReachablePart(const Quotient& quotient, const Model& model) {
  const Graph& graph = quotient.graph;
  Quotient part = {.graph = {}, .class_of = std::vector<StateId>(graph.state_count(), kNone)};
  std::vector<StateId> reached;
  const auto reach = [&](StateId id) {
    if (std::exchange(part.class_of[id], 0) == kNone) reached.push_back(id);
  };
  for (const Distribution& initial : model.initial_distributions()) {
    for (const Transition& step : initial) reach(quotient.class_of[step.target]);
  }
  for (std::size_t next = 0; next < reached.size(); ++next) {  // NOLINT(*-loop-convert): it grows.
    for (const ChoiceId choice : graph.choices(reached[next])) {
      for (const Entry entry : graph.entries(choice)) reach(entry.target);
    }
  }
  std::ranges::sort(reached);
  for (const StateId i : Ids(reached.size())) part.class_of[reached[i]] = i;
  for (const StateId id : reached) {
    const ChoiceId first = part.graph.choice_count();
    for (const ChoiceId choice : graph.choices(id)) {
      for (const auto [target, value] : graph.entries(choice))
        part.graph.AddEntry({part.class_of[target], value});
      part.graph.CloseChoice(graph.heading(choice));
    }
    part.graph.AddState(graph.label(id), first, part.graph.choice_count());
  }
  return part;
}

std::vector<StateId> FirstOfEachClass(std::span<const StateId> class_of) {
  std::vector<StateId> firsts;
  for (const StateId state : Ids(class_of.size())) {
    if (class_of[state] == firsts.size()) firsts.push_back(state);
  }
  return firsts;
}

// Makes smaller models from one quotient.
class Reducer {
 public:
  Reducer(const Model& model, const MinimizeOptions& options, Context& context)
      : model_(model),
        options_(options),
        context_(context),
        memory_(context),
        observed_({&model, 1}, options.observation, Roots::kNever, context),
        all_full_(observed_.masses().all_rows_full()) {
    const Stopwatch stopwatch(context.statistics().quotient_seconds);
    const ActionId hidden = observed_.observer().FindAction("").value_or(kNone);
    quotient_ = IsWeak(options.observation)
                    ? WeakQuotientOf(observed_.graph(), observed_.masses(), hidden, {}, context)
                    : QuotientOf(observed_.graph(), observed_.masses(), context);
    if (options.reach) ChooseMembers();
    quotient_ = Pruned(std::move(quotient_));
    memory_.Resize(quotient_.Bytes());
    context.statistics().classes = quotient_.graph.state_count();
    quotient_ = Kept(std::move(quotient_));
  }

  Minimized Run() && {
    if (IsWeak(options_.observation)) return Weak();
    if (options_.within) return SmallestWithin(*options_.within);
    if (options_.epsilon == 0) return Exact(std::move(quotient_));
    Quotient shrunk = ShrunkBy(options_.epsilon);
    const std::optional<ReachBounds> bounds = BoundsThrough(shrunk);
    return Finish(Merged(std::move(shrunk)), options_.epsilon, bounds);
  }

 private:
  struct Candidate {
    Quotient blocks;
    Rational epsilon;
    ReachBounds bounds;
  };

  // One state can speak for its class, unless the class rests on choices that it does not have.
  void ChooseMembers() {
    if (options_.observation.missing == MissingAction::kFail) {
      members_ = FirstOfEachClass(quotient_.class_of);
    } else {
      members_.assign(Ids(model_.state_count()).begin(), Ids(model_.state_count()).end());
    }
  }

  Quotient Pruned(Quotient quotient) {
    const auto can_mix = [&](StateId id) { return CanMix(quotient.graph, id); };
    // The choice that another outweighs can be the one that a property picks.
    if (options_.property && !all_full_) return quotient;
    if (options_.combined && std::ranges::any_of(quotient.graph.states(), can_mix))
      return WithoutMixtures(std::move(quotient), observed_.masses(), context_);
    if (all_full_) return quotient;
    return WithoutOutweighed(std::move(quotient), observed_.masses(), context_);
  }

  Quotient Kept(Quotient quotient) const {
    if (!options_.reachable_only) return quotient;
    Quotient part = ReachablePart(quotient, model_);
    return Compose(std::move(quotient.class_of), std::move(part));
  }

  Quotient ShrunkBy(const Rational& epsilon) {
    return Compose(quotient_.class_of,
                   Shrink(quotient_.graph, observed_.masses(), epsilon, context_));
  }

  Quotient Merged(Quotient shrunk) {
    return Compose(std::move(shrunk.class_of),
                   Pruned(QuotientOf(shrunk.graph, observed_.masses(), context_)));
  }

  reach::Game GameThrough(const Quotient& blocks) {
    return {DataOf(model_),
            *options_.reach,
            {members_, blocks.class_of, blocks.graph.state_count()},
            context_};
  }

  std::optional<ReachBounds> BoundsThrough(const Quotient& blocks) {
    if (!options_.reach) return std::nullopt;
    return BoundsOf(GameThrough(blocks), context_);
  }

  // A member has only some of its class's exits, so the bounds come from the quotient alone.
  Minimized Weak() {
    Minimized result = Finish(std::move(quotient_), 0, {});
    if (options_.reach)
      result.reach =
          BoundsOf(reach::GameOfStates(result.model, *options_.reach, context_), context_);
    return result;
  }

  Minimized Exact(Quotient quotient) {
    const std::optional<ReachBounds> bounds = BoundsThrough(quotient);
    return Finish(std::move(quotient), 0, bounds);
  }

  Minimized Finish(Quotient quotient, const Rational& epsilon,
                   const std::optional<ReachBounds>& bounds) {
    Minimized result = {.distance = epsilon, .reach = bounds};
    result.state_map.reserve(quotient.class_of.size());
    for (const StateId id : quotient.class_of) {
      result.state_map.push_back(id == kNone ? std::nullopt : std::optional(id));
    }
    result.model = ModelOfQuotient(model_, observed_, std::move(quotient));
    // A centre need not be a mixture of its block's choices, and outweighed choices are gone. So
    // the new model's probabilities can lie outside what the adversary achieves.
    if (bounds && (epsilon > 0 || !all_full_)) {
      const reach::Game game = reach::GameOfStates(result.model, *options_.reach, context_);
      result.reach = reach::Hull(*bounds, BoundsOf(game, context_));
    }
    return result;
  }

  // Returns false if the bounds through `blocks` are too wide. If they are not, or if it would
  // save no states anyway, a coarser way is worth a try.
  bool Consider(Quotient blocks, const Rational& epsilon, const reach::ValueEffort& effort) {
    const Quotient& to_beat = candidates_.empty() ? quotient_ : candidates_.back().blocks;
    if (blocks.graph.state_count() >= to_beat.graph.state_count()) return true;
    if (blocks.class_of == last_tried_) return false;
    last_tried_ = blocks.class_of;
    ++context_.statistics().probes;
    const std::optional<ReachBounds> bounds =
        BoundsWithin(GameThrough(blocks), *options_.within, context_, effort);
    if (!bounds) return false;
    memory_.Resize(memory_.bytes() + blocks.Bytes());
    candidates_.push_back({std::move(blocks), epsilon, *bounds});
    return true;
  }

  void ConsiderValueClasses() {
    // Estimates will do, and so will missing a partition whose bounds are slow to come.
    constexpr reach::ValueEffort kEffort = {.last_sweeps = 0,
                                            .last_work = reach::kLastWorkOnComponent / 64};
    const reach::Game game = GameThrough(quotient_);
    std::vector<double> least = LowerValues(game, {false, false}, context_, kEffort);
    std::vector<double> greatest =
        game.scheduler_has_choice() ? LowerValues(game, {false, true}, context_, kEffort) : least;
    const ReachWidth& width = *options_.within;
    const bool zero_will_do = !width.relative && greatest[game.start()] <= width.value.ToDouble();
    least.resize(quotient_.graph.state_count());
    greatest.resize(least.size());
    const ValueClasses classes(quotient_.graph, observed_.masses(), std::move(least),
                               std::move(greatest), context_);
    for (const bool keep_progress : {false, true}) {
      if (!keep_progress && !zero_will_do) continue;
      SearchGrid(kMostShrinksForWidth / 2, [&](int level) {
        return Consider(
            Compose(quotient_.class_of, classes.Merge(SpacingAtLevel(level), keep_progress)), 1,
            kEffort);
      });
    }
  }

  Minimized SmallestWithin(const ReachWidth& width) {
    SearchGrid(kMostShrinksForWidth, [&](int level) {
      return Consider(ShrunkBy(EpsilonAtLevel(level)), EpsilonAtLevel(level), {});
    });
    ConsiderValueClasses();
    for (; !candidates_.empty(); candidates_.pop_back()) {
      Candidate& best = candidates_.back();
      Minimized result = Finish(Merged(std::move(best.blocks)), best.epsilon, best.bounds);
      if (reach::IsWithin(*result.reach, width)) return result;
    }
    Minimized result = Exact(std::move(quotient_));
    // An outweighed choice can be the one that gives the least probability.
    if (!all_full_ && !reach::IsWithin(*result.reach, width))
      result = Exact(Kept(QuotientOf(observed_.graph(), observed_.masses(), context_)));
    if (!reach::IsWithin(*result.reach, width)) {
      result.warnings.emplace_back(
          "even the exact quotient's bounds could not be brought within that width; they are "
          "sound, but wider");
    }
    return result;
  }

  const Model& model_;
  const MinimizeOptions& options_;
  Context& context_;
  Reservation memory_;
  Union observed_;
  bool all_full_;
  Quotient quotient_;
  std::vector<StateId> members_;  // For the bounds.

  // Of the search within a width.
  std::vector<Candidate> candidates_;  // Ever smaller.
  std::vector<StateId> last_tried_;    // Neighbouring levels often give the same blocks.
};

}  // namespace

Minimized Reduce(const Model& model, const MinimizeOptions& options, Context& context) {
  return Reducer(model, options, context).Run();
}

}  // namespace epsim::internal
