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
    parts.push_back(
        model.StateName(target) + ": " +
        (choice.samples == 0 ? Brief(probability) : OutOf(probability, choice.samples)));
  }
  return Listed(parts, 5);
}

}  // namespace

std::string SizeOf(const Model& model) {
  return Counted(model.state_count(), "state") + ", " + Counted(model.choice_count(), "choice") +
         ", " + Counted(model.transition_count(), "transition");
}

void SayOverview(Page& page, const Model& model) {
  page.Tabulate({{"actions", Listed(model.ActionNames())},
                 {"labels", Listed(model.LabelNames())},
                 {"rewards", Listed(model.RewardNames())},
                 {"initial", Counted(model.initial_distributions().size(), "distribution")},
                 {"masses", model.HasFullDistributions() ? "all 1" : "some below 1"}});
}

void SayFirstStates(Page& page, const Model& model) {
  std::vector<Row> rows = {{"state", "labels", "choices"}};
  const auto add_choices = [&](Row row, const std::vector<Choice>& choices) {
    for (const Choice& choice : std::span(choices).first(std::min(choices.size(), kChoicesShown))) {
      row.back() = Printable(choice.action) + " -> " + DistributionText(model, choice);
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
