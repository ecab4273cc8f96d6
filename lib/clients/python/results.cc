#include "results.h"

namespace epsim::python {

using namespace nb::literals;  // NOLINT(google-build-using-namespace)

namespace {

// Makes a dictionary, as dict(name=value, ...) does.
template <class... Entries>
nb::object Record(Entries&&... entries) {
  return nb::handle(&PyDict_Type)(std::forward<Entries>(entries)...);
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

nb::object PartOf(const Witness::Match& match) {
  const auto flow_of = [](const Witness::Flow& flow) {
    return nb::make_tuple(flow.first, flow.second, flow.mass);
  };
  return Record("first_challenges"_a = match.first_challenges, "choices"_a = PartOf(match.choices),
                "flows"_a = ListOf(match.flows, flow_of), "mixture"_a = PartOf(match.mixture));
}

}  // namespace

nb::object ToPython(const Error& error) {
  const Location& place = error.location();
  return Invoke(nb::module_::import_("epsim._errors").attr("error_of"),
                static_cast<int>(error.kind()), Printable(error.cause()), Printable(place.file),
                place.line, place.column);
}

nb::object ToPython(const std::optional<Error>& error) {
  return error ? ToPython(*error) : nb::none();
}

nb::object ToPython(const Bounds& bounds) {
  return nb::make_tuple(bounds.lower, bounds.upper, ToPython(bounds.interruption));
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
    return nb::make_tuple(ToPython(choice.distribution), choice.action, choice.rewards);
  });
}

nb::object ToPython(const std::optional<Explanation>& why) {
  if (!why) return nb::none();
  const auto step_of = [](const PathStep& step) {
    return Record("action"_a = step.action, "reached"_a = PartOf(step.reached),
                  "choices"_a = PartOf(step.choices));
  };
  const Difference& end = why->difference;
  return Record(
      "formula"_a = why->formula, "epsilon"_a = why->epsilon,
      "holds_in_first"_a = why->holds_in_first, "start"_a = PartOf(why->start),
      "path"_a = ListOf(why->path, step_of), "distance"_a = why->distance,
      "difference"_a = Record("kind"_a = static_cast<int>(end.kind), "in_first"_a = end.in_first,
                              "name"_a = end.name, "states"_a = end.states, "mass"_a = end.mass,
                              "answered"_a = end.answered, "choices"_a = PartOf(end.choices),
                              "answering"_a = end.answering, "mixture"_a = PartOf(end.mixture)));
}

nb::object ToPython(const std::optional<Witness>& witness) {
  if (!witness) return nb::none();
  return ListOf(witness->pairs, [](const Witness::Pair& pair) {
    return nb::make_tuple(PartOf(pair.states),
                          ListOf(pair.matches, [](const auto& match) { return PartOf(match); }));
  });
}

nb::object ToPython(const Mismatches& found) {
  const auto targets_of = [](const MatchedTargets& each) {
    return nb::make_tuple(each.first, each.second, each.first_mass, each.second_mass);
  };
  return nb::make_tuple(found.count, ListOf(found.mismatches, [&](const Mismatch& each) {
                          return Record("kind"_a = static_cast<int>(each.kind),
                                        "at"_a = PartOf(each.at), "name"_a = each.name,
                                        "in_first"_a = each.in_first,
                                        "choices"_a = PartOf(each.choices),
                                        "targets"_a = ListOf(each.targets, targets_of),
                                        "gap"_a = each.gap, "visits"_a = each.visits);
                        }));
}

nb::object ToPython(const Claim& claim) {
  const Observation& seen = claim.observation;
  return Record("kind"_a = static_cast<int>(claim.kind), "value"_a = claim.value,
                "relation"_a = static_cast<int>(claim.relation), "states"_a = claim.states,
                "gamma"_a = claim.gamma, "combined"_a = claim.combined, "labels"_a = seen.labels,
                "rewards"_a = seen.rewards, "rename"_a = seen.rename,
                "ignore_actions"_a = seen.ignore_actions,
                "missing"_a = static_cast<int>(seen.missing));
}

nb::object ToPython(const Minimized& small) {
  std::vector<std::int64_t> map;
  map.reserve(small.state_map.size());
  for (const std::optional<StateId>& state : small.state_map)
    map.push_back(state ? std::int64_t{*state} : -1);
  nb::object reach = nb::none();
  if (small.reach) {
    const auto& [min, max] = *small.reach;
    reach = nb::make_tuple(min.lower, min.upper, max.lower, max.upper);
  }
  return Record("model"_a = small.model, "state_map"_a = ArrayOf(std::move(map)),
                "distance"_a = small.distance, "certificate"_a = small.certificate,
                "warnings"_a = small.warnings, "reach"_a = reach);
}

nb::object ToPython(const Statistics& work) {
  nb::dict counters;
  counters["classes"] = work.classes;
  counters["probes"] = work.probes;
  counters["envelopes"] = work.envelopes;
  counters["pairs_visited"] = work.pairs_visited;
  counters["closed_forms"] = work.closed_forms;
  counters["networks_built"] = work.networks_built;
  counters["networks_reused"] = work.networks_reused;
  counters["augmentations"] = work.augmentations;
  counters["peak_memory"] = work.peak_memory;
  counters["quotient_seconds"] = work.quotient_seconds;
  counters["exact_flows"] = work.exact_flows;
  counters["vector_tests"] = work.vector_tests;
  counters["namesake_guesses"] = work.namesake_guesses;
  counters["shape_guesses"] = work.shape_guesses;
  counters["cluster_guesses"] = work.cluster_guesses;
  counters["shortcuts"] = work.shortcuts;
  counters["search_batches"] = work.search_batches;
  counters["hand_overs"] = work.hand_overs;
  counters["transpositions"] = work.transpositions;
  counters["candidates"] = work.candidates;
  counters["sieves"] = work.sieves;
  counters["block_tests"] = work.block_tests;
  counters["removals_kept"] = work.removals_kept;
  counters["envelopes_kept"] = work.envelopes_kept;
  counters["split_evidence"] = work.split_evidence;
  counters["scout_probes"] = work.scout_probes;
  counters["pruned_evidence"] = work.pruned_evidence;
  counters["restarts"] = work.restarts;
  counters["merges"] = work.merges;
  counters["peeled_states"] = work.peeled_states;
  counters["partial_products"] = work.partial_products;
  counters["policies"] = work.policies;
  counters["linear_programs"] = work.linear_programs;
  counters["lone_sets"] = work.lone_sets;
  counters["kept_sets"] = work.kept_sets;
  counters["exact_cycles"] = work.exact_cycles;
  return counters;
}

}  // namespace epsim::python
