#include "fields.h"

#include "commands.h"
#include "settings.h"

namespace epsim::clients::cli {
namespace {

void DeclareKantorovich(const Arguments& a, Report& report) {
  if (a.all_pairs) {
    report.Declare({"pairs", "pairs_at_zero", "farthest"});
  } else if (a.same_names) {
    report.DeclareFractions({"lower_bounds", "upper_bounds"});
  } else {
    report.DeclareFractions({"lower", "upper"});
  }
  report.Set("metric", std::string("kantorovich"));
  report.DeclareFractions({"gamma", "top"});
}

void DeclareDistance(const Arguments& a, Report& report) {
  if (AsksForKantorovich(a)) {
    DeclareKantorovich(a, report);
  } else if (a.all_pairs) {
    report.Declare({"histogram", "histogram_above", "open_pairs"});
    report.DeclareFractions({"reached", "precision"});
  } else if (a.same_names) {
    report.DeclareFractions({"distances", "upper_bounds", "precision"});
  } else {
    report.DeclareFractions({"distance", "lower", "upper"});
  }
}

// Returns whether the command tells which labels it observed.
bool DeclareAnswer(const Arguments& a, Report& report) {
  if (a.command == Distance) {
    DeclareDistance(a, report);
  } else if (a.command == Check || a.command == ListRelation) {
    report.Declare({a.command == Check ? "related" : "pairs"});
    report.DeclareFractions({"epsilon"});
    if (AsksForKantorovich(a)) DeclareKantorovich(a, report);
  } else if (a.command == Diff) {
    report.Declare({"count", "total_impact", "group_count", "groups", "differences", "variables"});
    if (a.property) report.Declare({"values", "total_effect", "remainder"});
    if (a.within) report.Declare({"within"});
  } else if (a.command == MinimizeModel) {
    report.Declare({"states", "choices", "transitions"});
    report.DeclareFractions({"distance"});
    if (a.property) report.Declare({"value", "loss", "loss_decimal"});
  } else if (a.command == VerifyCertificate) {
    report.Declare({"valid", "claim", "reason"});
  } else if (a.command == Eval) {
    report.Declare({"holds", "satisfying"});
    return false;
  } else if (a.command == Compare) {
    report.Declare({"agree", "finished", "runs"});
    return false;
  } else {
    report.Declare({"states", "choices", "transitions", "initial_distributions",
                    "full_distributions", "actions", "labels", "rewards"});
    return false;
  }
  return true;
}

}  // namespace

void DeclareFields(const Arguments& a, Report& report) {
  const bool observes = DeclareAnswer(a, report);
  if (a.explain || (a.formula_file && a.command != Eval)) {
    report.Declare({"path", "difference", "mixture", "formula", "formula_holds_in"});
    report.DeclareFractions({"formula_epsilon"});
  }
  if (a.horizon) {
    report.Set("horizon", *a.horizon);
    report.DeclareFractions({"horizon_bound"});
  }
  if (a.time) {
    report.Set("time", NumberOf("--time", *a.time));
    report.DeclareFractions({"time_bound"});
  }
  if (a.time || a.uniformize) report.DeclareFractions({"max_exit_rate"});
  if (a.reach) report.Declare({"reach"});
  if (AsksForWeak(a)) {
    report.Set("weak", true);
    report.Declare({"hidden_actions", "reduced_states"});
  }
  if (a.combined) report.Set("combined", true);
  if (observes) report.Declare({"observed_labels"});
  report.DeclareFractions({"rounding"});
  if (a.stats) report.Declare({"stats"});
  report.Declare({"interrupted"});
}

}  // namespace epsim::clients::cli
