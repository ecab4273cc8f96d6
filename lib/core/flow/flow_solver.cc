#include "core/flow/flow_solver.h"

namespace epsim::internal {

Estimate FlowSolver::ThinnedDeficit(ChoiceId c, ChoiceId d, bool thins_first, Thinning thinning,
                                    absl::FunctionRef<bool(StateId, StateId)> related) {
  thinned_entries_.clear();
  thinned_masses_.clear();
  const auto add = [&](ChoiceId choice, Thinning own) {
    for (const auto [target, value] : graph_.entries(choice)) {
      thinned_entries_.push_back({target, static_cast<ValueId>(thinned_masses_.size())});
      thinned_masses_.push_back(own(masses_[value]));
    }
  };
  add(c, thins_first ? thinning : Thinning());
  add(d, thins_first ? Thinning() : thinning);
  const Entries from = Entries(thinned_entries_).first(graph_.entries(c).size());
  const Entries to = Entries(thinned_entries_).subspan(from.size());
  const Mass mass = TotalMass(graph_.entries(thins_first ? d : c), masses_);
  const Mass error = ErrorOf(from, to, thinning);
  if (use_closed_forms_ && HasClosedForm(from, to)) {
    ++counters_.closed_forms;
    return {mass - ClosedFormFlow(from, to, thinned_masses_, related), error};
  }
  ++counters_.networks_built;
  network_.Reset(from, to, [&](Entry entry) { return thinned_masses_[entry.value]; });
  network_.Augment(ArcsOf(related, from, to), mass);
  return {mass - network_.flow(), error};
}

void FlowSolver::Report(Statistics& total) {
  const Statistics counters = std::exchange(counters_, {});
  total.pairs_visited += counters.pairs_visited;
  total.closed_forms += counters.closed_forms;
  total.networks_built += counters.networks_built;
  total.networks_reused += counters.networks_reused;
  total.exact_flows += counters.exact_flows;
  total.linear_programs += counters.linear_programs;
  total.lone_sets += counters.lone_sets;
  total.kept_sets += counters.kept_sets;
  total.vector_tests += counters.vector_tests;
  total.augmentations += counters.augmentations + network_.TakeAugmentations();
}

}  // namespace epsim::internal
