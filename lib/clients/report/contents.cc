// What a model holds.
#include <algorithm>

#include "report/answers.h"
#include "report/wording.h"

namespace epsim::clients {
namespace {

constexpr std::size_t kStatesShown = 10;
constexpr std::size_t kChoicesShown = 4;

std::string DistributionText(const Model& model, const Choice& choice) {
  std::vector<std::string> parts;
  for (const auto& [target, probability] : choice.distribution) {
    const Rational number = choice.exit_rate == 0 ? probability : probability * choice.exit_rate;
    parts.push_back(model.StateName(target) + ": " +
                    (choice.samples == 0 ? Brief(number) : OutOf(probability, choice.samples)));
  }
  return Listed(parts, 5);
}

}  // namespace

std::string SizeOf(const Model& model) {
  return Counted(model.state_count(), "state") + ", " + Counted(model.choice_count(), "choice") +
         ", " + Counted(model.transition_count(), "transition");
}

void SayOverview(Page& page, const Model& model) {
  std::vector<Row> rows = {
      {"actions", Listed(model.IsCtmc() ? std::vector<std::string>() : model.ActionNames())},
      {"labels", Listed(model.LabelNames())},
      {"rewards", Listed(model.RewardNames())},
      {"initial", Counted(model.initial_distributions().size(), "distribution")},
      {"masses", model.HasFullDistributions() ? "all 1" : "some below 1"}};
  if (model.HasDelays())
    rows.push_back({"time", std::string(model.IsCtmc() ? "a CTMC" : "a Markov automaton") +
                                ", with exit rates up to " + WithDecimal(model.MaxExitRate())});
  page.Tabulate(rows);
}

void SayFirstStates(Page& page, const Model& model) {
  std::vector<Row> rows = {{"state", "labels", "choices"}};
  const auto add_choices = [&](Row row, const std::vector<Choice>& choices) {
    for (const Choice& choice : std::span(choices).first(std::min(choices.size(), kChoicesShown))) {
      row.back() = Printable(choice.action) + (choice.exit_rate == 0 ? " -> " : " => ") +
                   DistributionText(model, choice);
      rows.push_back(std::exchange(row, Row(3)));
    }
    if (choices.size() > kChoicesShown)
      row.back() = "and " + Counted(choices.size() - kChoicesShown, "more choice");
    if (row != Row(3)) rows.push_back(row);
  };
  std::vector<Choice> starts;
  for (const Distribution& initial : model.initial_distributions()) starts.push_back({"", initial});
  add_choices({"(root)", "", ""}, starts);
  const std::size_t shown = std::min(model.state_count(), kStatesShown);
  for (StateId state = 0; state < shown; ++state) {
    const std::vector<std::string> labels = model.Labels(state);
    add_choices({Printable(model.StateName(state)), labels.empty() ? "" : Listed(labels), ""},
                model.Choices(state));
  }
  page.Tabulate(rows);
  if (shown < model.state_count())
    page.Say("And " + Counted(model.state_count() - shown, "more state") + ".");
}

}  // namespace epsim::clients
