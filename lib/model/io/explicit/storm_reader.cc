// The transitions of Storm's .tra files, which have a type but no counts.
#include <algorithm>
#include <array>
#include <optional>

#include "base/strings.h"
#include "model/io/explicit/explicit_parts.h"

namespace epsim::internal {
namespace {

enum class StormType { kDtmc, kMdp, kCtmc, kAutomaton };

// Reads the type word, or failing that judges by the first transition.
StormType ReadType(Input& input, Reading& reading) {
  std::string_view line;
  if (!NextDataLine(input, line)) Refuse("the file is empty; export the model again");
  Fields fields(line);
  if (fields.AtDigit()) {
    input.Unread();
    for (int skipped = 0; skipped < 3; ++skipped) fields.Word();
    if (fields.AtDigit() || fields.At('.') || fields.At('-')) return StormType::kMdp;
    if (reading.options().ctmc) return StormType::kCtmc;
    reading.AdviseCtmc();
    return StormType::kDtmc;
  }
  const std::string_view word = fields.Word();
  RefuseIfForeignType(word);
  constexpr std::array<std::string_view, 4> kWords = {"dtmc", "mdp", "ctmc", "ma"};
  const auto* const known = std::ranges::find(kWords, Lowered(word));
  if (known == kWords.end()) Fields(line).RefuseInstead("'dtmc', 'mdp', 'ctmc' or 'ma'");
  fields.ExpectEnd();
  return static_cast<StormType>(known - kWords.begin());
}

// "state action", or "state !" for a delay, and then a line "* target value" for each transition.
// Returns the number of states.
std::size_t ReadAutomaton(Input& input, Reading& reading) {
  Draft& draft = reading.draft();
  struct OpenChoice {
    StateId source;
    std::optional<ActionId> action;  // None for a delay.
    std::size_t line;
  };
  std::optional<OpenChoice> open;
  const auto close = [&] {
    if (!open) return;
    AtLine(open->line, [&] {
      open->action ? reading.CloseChoice(open->source, *open->action)
                   : draft.CloseRates(open->source);
    });
  };
  StateId largest = 0;
  for (std::string_view line; NextDataLine(input, line);) {
    Fields fields(line);
    const bool is_transition = fields.Take('*');
    const StateId state = ReadState(fields, kLargestCount);
    largest = std::max(largest, state);
    const std::string_view word = fields.Word();
    fields.ExpectEnd();
    if (is_transition) {
      if (!open) Refuse("a transition comes before any choice; add a line such as '0 !'");
      draft.AddEntry(state, open->action ? reading.Probability(word) : reading.Rate(word));
      continue;
    }
    if (word.empty()) fields.RefuseInstead("an action, or '!' for a delay,");
    close();
    open = {state, std::nullopt, input.line()};
    if (word != "!") open->action = draft.Action(word == kNoAction ? "" : word);
  }
  close();
  return open ? largest + 1 : 0;
}

}  // namespace

void ReadStorm(Input& input, const Companions& companions, LineOrder order, Reading& reading) {
  const auto table = std::make_unique<TransitionTable>(order, reading);
  const StormType type = ReadType(input, reading);
  if (type == StormType::kCtmc) reading.ReadAsCtmc();
  table->set_has_choices(type == StormType::kMdp);
  std::size_t states = 0;
  if (type == StormType::kAutomaton) {
    reading.ReadAsTimed();
    for (const Companion& file : companions.files()) {
      if (file.part == Part::kChoiceLabels || file.part == Part::kTransitionRewards)
        Refuse(Mention(file.path.filename().string()),
               " cannot go with a Markov automaton, as in Storm; move it away");
    }
    states = ReadAutomaton(input, reading);
  } else {
    ReadChoiceLabels(companions, *table, reading);
    table->AddPlainLines(input, kLargestCount);
    for (std::string_view line; NextDataLine(input, line);)
      table->AddLine(input, Fields(line), kLargestCount);
    states = table->states_seen();
  }
  if (states == 0) Refuse("there are no transitions; export the model again");
  reading.SetStateCount(states, input.bytes_read());
  table->Close();
  ReadOtherParts(input, Format::kStorm, companions, {}, *table, reading);
}

}  // namespace epsim::internal
