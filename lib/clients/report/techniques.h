// The names of all switches and of all counters, in the order of their structs.
#ifndef EPSIM_CLIENTS_REPORT_TECHNIQUES_H_
#define EPSIM_CLIENTS_REPORT_TECHNIQUES_H_

#include <algorithm>
#include <array>
#include <string_view>

#include "epsim/epsim.h"
#include "report/fields.h"

namespace epsim::clients {

struct Switch {
  std::string_view name;
  bool Tuning::*is_on;
  std::string_view counter;  // The one that shows what it does.
};

inline constexpr auto kSwitches = std::to_array<Switch>({
    {"quotient", &Tuning::quotient, "classes"},
    {"envelope", &Tuning::envelope, "envelopes"},
    {"closed_forms", &Tuning::closed_forms, "closed_forms"},
    {"flow_reuse", &Tuning::flow_reuse, "networks_reused"},
    {"shortcut", &Tuning::shortcut, "shortcuts"},
    {"search", &Tuning::search, "pairs_visited"},
    {"namesakes", &Tuning::namesakes, "namesake_guesses"},
    {"shape", &Tuning::shape, "shape_guesses"},
    {"clusters", &Tuning::clusters, "cluster_guesses"},
    {"parallel_search", &Tuning::parallel_search, "search_batches"},
    {"hand_over", &Tuning::hand_over, "hand_overs"},
    {"transpose", &Tuning::transpose, "transpositions"},
    {"reach", &Tuning::reach, "candidates"},
    {"kernels", &Tuning::kernels, "vector_tests"},
    {"sieve", &Tuning::sieve, "sieves"},
    {"block_relation", &Tuning::block_relation, "block_tests"},
    {"kept_refutation", &Tuning::kept_refutation, "removals_kept"},
    {"lasting_envelope", &Tuning::lasting_envelope, "envelopes_kept"},
    {"split_evidence", &Tuning::split_evidence, "split_evidence"},
    {"scout", &Tuning::scout, "scout_probes"},
    {"pruned_evidence", &Tuning::pruned_evidence, "pruned_evidence"},
    {"restarts", &Tuning::restarts, "restarts"},
    {"peeling", &Tuning::peeling, "peeled_states"},
    {"on_the_fly", &Tuning::on_the_fly, "partial_products"},
    {"policies", &Tuning::policies, "policies"},
    {"lone_sets", &Tuning::lone_sets, "lone_sets"},
    {"kept_sets", &Tuning::kept_sets, "kept_sets"},
    {"exact_cycles", &Tuning::exact_cycles, "exact_cycles"},
    {"mirror", &Tuning::mirror, "mirrored_pairs"},
    {"attractors", &Tuning::attractors, "attractors"},
    {"killer_moves", &Tuning::killer_moves, "killer_moves"},
    {"rewinds", &Tuning::rewinds, "rewinds"},
    {"traps", &Tuning::traps, "traps"},
    {"pivots", &Tuning::pivots, "pivot_splits"},
    {"state_values", &Tuning::state_values, "state_values"},
    {"focus", &Tuning::focus, "focused_walks"},
    {"repairs", &Tuning::repairs, "expected_repairs"},
    {"look_ahead", &Tuning::look_ahead, "states_ahead"},
});

inline const Switch& SwitchNamed(std::string_view name) {
  const auto* const found = std::ranges::find(kSwitches, name, &Switch::name);
  if (found != kSwitches.end()) return *found;
  throw Error(ErrorKind::kInvalidArgument, "there is no switch " + Printable(name));
}

inline Fields CountersOf(const Statistics& work) {
  return {{"classes", work.classes},
          {"probes", work.probes},
          {"envelopes", work.envelopes},
          {"pairs_visited", work.pairs_visited},
          {"closed_forms", work.closed_forms},
          {"networks_built", work.networks_built},
          {"networks_reused", work.networks_reused},
          {"augmentations", work.augmentations},
          {"peak_memory", work.peak_memory},
          {"quotient_seconds", work.quotient_seconds},
          {"exact_flows", work.exact_flows},
          {"vector_tests", work.vector_tests},
          {"namesake_guesses", work.namesake_guesses},
          {"shape_guesses", work.shape_guesses},
          {"cluster_guesses", work.cluster_guesses},
          {"shortcuts", work.shortcuts},
          {"search_batches", work.search_batches},
          {"hand_overs", work.hand_overs},
          {"transpositions", work.transpositions},
          {"candidates", work.candidates},
          {"sieves", work.sieves},
          {"block_tests", work.block_tests},
          {"removals_kept", work.removals_kept},
          {"envelopes_kept", work.envelopes_kept},
          {"split_evidence", work.split_evidence},
          {"scout_probes", work.scout_probes},
          {"pruned_evidence", work.pruned_evidence},
          {"restarts", work.restarts},
          {"merges", work.merges},
          {"peeled_states", work.peeled_states},
          {"partial_products", work.partial_products},
          {"policies", work.policies},
          {"linear_programs", work.linear_programs},
          {"lone_sets", work.lone_sets},
          {"kept_sets", work.kept_sets},
          {"exact_cycles", work.exact_cycles},
          {"mirrored_pairs", work.mirrored_pairs},
          {"attractors", work.attractors},
          {"killer_moves", work.killer_moves},
          {"rewinds", work.rewinds},
          {"traps", work.traps},
          {"reductions", work.reductions},
          {"reduced_first", work.reduced_first},
          {"reduced_second", work.reduced_second},
          {"hidden_decisions", work.hidden_decisions},
          {"pivot_splits", work.pivot_splits},
          {"state_values", work.state_values},
          {"focused_walks", work.focused_walks},
          {"expected_repairs", work.expected_repairs},
          {"explored_states", work.explored_states},
          {"cuts", work.cuts},
          {"states_ahead", work.states_ahead}};
}

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_TECHNIQUES_H_
