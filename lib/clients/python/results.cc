#include "results.h"

#include <cmath>

#include "report/advice.h"
#include "report/answers.h"
#include "report/differences.h"
#include "report/places.h"
#include "report/techniques.h"
#include "report/words.h"

namespace epsim::clients::python {
namespace {

constexpr std::size_t kDifferencesShown = 10;

nb::object PartOf(const Page& page) {
  return nb::make_tuple(page.text().substr(0, page.text().size() - 1), page.Html());
}

nb::object PartOf(const Position& at) { return nb::make_tuple(at.first, at.second); }
nb::object PartOf(const ChoicePair& choices) {
  return nb::make_tuple(choices.first, choices.second);
}

nb::object PartOf(const std::vector<WeightedChoice>& mixture) {
  nb::dict weights;
  for (const auto& [index, weight] : mixture) weights[nb::int_(index)] = weight;
  return weights;
}

template <class Item, class Convert>
nb::list ListOf(const std::vector<Item>& items, Convert convert) {
  nb::list list;
  for (const Item& item : items) list.append(convert(item));
  return list;
}

nb::object PartOf(const ValueBounds& value) {
  const auto end_of = [](const std::optional<Rational>& end) {
    return end ? nb::cast(*end) : nb::float_(HUGE_VAL);
  };
  return Make("ValueBounds", end_of(value.lower), end_of(value.upper));
}

nb::object PartOf(const Valuation& valuation) {
  return Invoke(nb::module_::import_("epsim._valuations").attr("valuation_of"), valuation);
}

nb::object PartOf(const Witness::Match& match) {
  const auto flow_of = [](const Witness::Flow& flow) {
    return nb::make_tuple(flow.first, flow.second, flow.mass);
  };
  return Make("Match", match.first_challenges, PartOf(match.choices), ListOf(match.flows, flow_of),
              PartOf(match.mixture));
}

}  // namespace

nb::object ToPython(const Error& error) {
  const Location& place = error.location();
  const std::string cause =
      WithAdvice(Printable(error.cause()), error.options(), &Spelling::python);
  return Invoke(nb::module_::import_("epsim._errors").attr("error_of"),
                static_cast<int>(error.kind()), cause, Printable(place.file), place.line,
                place.column);
}

nb::object ToPython(const std::optional<Error>& error) {
  return error ? ToPython(*error) : nb::none();
}

nb::object ToPython(const Bounds& bounds) {
  return Make("Bounds", bounds.lower, bounds.upper, ToPython(bounds.interruption));
}

nb::object ToPython(const std::vector<Bounds>& all) {
  return ListOf(all, [](const Bounds& bounds) { return ToPython(bounds); });
}

nb::object ToPython(const Distribution& distribution) {
  nb::dict masses;
  for (const auto& [target, probability] : distribution) masses[nb::int_(target)] = probability;
  return masses;
}

nb::object ToPython(const std::vector<Choice>& choices) {
  return ListOf(choices, [](const Choice& choice) {
    return Make("Choice", ToPython(choice.distribution), choice.action, choice.rewards,
                choice.samples, choice.exit_rate);
  });
}

nb::object ToPython(const std::optional<Explanation>& why, const PlaceNamer& namer) {
  if (!why) return nb::none();
  const auto step_of = [](const PathStep& step) {
    return Make("Step", step.action, PartOf(step.reached), PartOf(step.choices), step.is_delay);
  };
  const Difference& end = why->difference;
  const nb::object cause = Make("Cause", Word(end.kind), end.in_first, end.name, end.states,
                                end.mass, end.answered, PartOf(end.choices), end.answering,
                                PartOf(end.mixture), end.exit_rate, end.answering_exit_rate);
  Page page;
  SayPath(page, namer, *why);
  SayFormula(page, *why, "holds_at_root", FitsScreen(why->formula) ? "" : "see .formula");
  return Make("Explanation", Make("Formula", why->formula), why->epsilon, why->holds_in_first,
              PartOf(why->start), ListOf(why->path, step_of), cause, why->distance, PartOf(page));
}

nb::object ToPython(const std::optional<Witness>& witness) {
  if (!witness) return nb::none();
  return ListOf(witness->pairs, [](const Witness::Pair& pair) {
    return nb::make_tuple(PartOf(pair.states),
                          ListOf(pair.matches, [](const auto& match) { return PartOf(match); }));
  });
}

nb::object ToPython(const DiffSummary& found, Models models, const DiffOptions& options) {
  const auto name_of = [&](const StateOrRoot& at) { return at ? NameOf(models, at) : "(start)"; };
  const auto targets_of = [](const MatchedTargets& each) {
    return Make("MatchedTargets", each.first, each.second, each.first_mass, each.second_mass,
                each.first_rate, each.second_rate);
  };
  const auto difference_of = [&](const Mismatch& each) {
    return Make("Difference", name_of(each.at.first), name_of(each.at.second), Word(each.kind),
                PartOf(each.at), each.name, each.in_first, PartOf(each.choices),
                ListOf(each.targets, targets_of), each.gap, each.visits, each.effect,
                nb::make_tuple(each.first_reward, each.second_reward),
                PartOf(ValuationOf(models, each.at.first)),
                PartOf(ValuationOf(models, each.at.second)),
                each.second_samples != 0 ? each.second_samples : each.first_samples, each.p);
  };
  const auto group_of = [&](const MismatchGroup& each) {
    return Make("DifferenceGroup", difference_of(each.example), each.count, each.visits,
                each.effect, PartOf(each.shared));
  };
  Page page;
  DiffWriter(models, found, options, kDifferencesShown).SayAll(page);
  const PropertyChange change = found.change.value_or(PropertyChange());
  const nb::object values =
      found.change ? nb::object(nb::make_tuple(PartOf(change.first), PartOf(change.second)))
                   : nb::none();
  const SampleReview review = found.review.value_or(SampleReview());
  std::vector<std::string> warnings = change.warnings;
  warnings.insert(warnings.end(), review.warnings.begin(), review.warnings.end());
  return nb::make_tuple(
      warnings,
      Make("Differences", found.places.count, ListOf(found.places.mismatches, difference_of),
           PartOf(page), ListOf(found.groups, group_of), found.total_impact, values,
           change.total_effect, change.remainder,
           review.most_taken == 0 ? std::nullopt : std::optional(review.unnoticed_gap)));
}

nb::object ToPython(const Claim& claim) {
  const Observation& seen = claim.observation;
  return Make("Claim", Word(claim.kind), claim.value, Word(claim.relation), claim.states,
              claim.combined, claim.gamma, seen.labels, seen.rewards, seen.rename,
              seen.ignore_actions, Word(seen.missing), seen.weak, seen.hide, seen.uniformize);
}

nb::object ToPython(const Minimized& small) {
  std::vector<std::int64_t> map;
  map.reserve(small.state_map.size());
  for (const std::optional<StateId>& state : small.state_map)
    map.push_back(state ? std::int64_t{*state} : -1);
  std::vector<std::int64_t> scheduler;
  scheduler.reserve(small.scheduler.size());
  for (const std::optional<std::uint32_t>& choice : small.scheduler)
    scheduler.push_back(choice ? std::int64_t{*choice} : -1);
  const auto bounds_of = [&](ReachBounds::Interval ReachBounds::*end) {
    return small.reach ? Make("Bounds", ((*small.reach).*end).lower, ((*small.reach).*end).upper)
                       : nb::none();
  };
  return nb::make_tuple(small.warnings, small.model, ArrayOf(std::move(map)), small.distance,
                        small.certificate ? Make("Certificate", *small.certificate) : nb::none(),
                        bounds_of(&ReachBounds::min), bounds_of(&ReachBounds::max),
                        small.value ? PartOf(*small.value) : nb::none(),
                        small.scheduler.empty() ? nb::none() : ArrayOf(std::move(scheduler)),
                        small.loss);
}

nb::object ToPython(const Statistics& work) {
  nb::dict counters;
  for (const auto& [name, value] : CountersOf(work)) counters[name.c_str()] = value;
  return counters;
}

nb::object ToPython(const Comparison& comparison) {
  const auto run_of = [](const Run& run) {
    return Make("Run", Word(run.algorithm), run.without, run.status, run.lower, run.upper,
                run.precision, run.seconds, run.repeats, ToPython(run.work));
  };
  Page page;
  page.Tabulate(comparison.Table());
  page.Say(comparison.Conclusion());
  return Make("Comparison", comparison.agree, ListOf(comparison.runs, run_of), PartOf(page));
}

}  // namespace epsim::clients::python
