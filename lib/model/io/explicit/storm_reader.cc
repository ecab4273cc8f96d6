// The transitions of Storm's .tra files, which have a type but no counts.
#include "base/strings.h"
#include "model/io/explicit/explicit_parts.h"

namespace epsim::internal {
namespace {

// Reads the type word, or failing that judges by the first transition.
bool ReadHasChoices(Input& input) {
  std::string_view line;
  if (!NextDataLine(input, line)) Refuse("the file is empty; export the model again");
  Fields fields(line);
  if (fields.AtDigit()) {
    input.Unread();
    for (int skipped = 0; skipped < 3; ++skipped) fields.Word();
    return fields.AtDigit() || fields.At('.') || fields.At('-');
  }
  const std::string_view type = fields.Word();
  RefuseIfForeignType(type);
  const bool is_mdp = EqualsIgnoringCase(type, "mdp");
  if (!is_mdp && !EqualsIgnoringCase(type, "dtmc")) {
    Fields(line).RefuseInstead("'dtmc' or 'mdp'");
  }
  fields.ExpectEnd();
  return is_mdp;
}

}  // namespace

void ReadStorm(Input& input, const Companions& companions, LineOrder order, Reading& reading) {
  const auto table = std::make_unique<TransitionTable>(order, reading);
  table->set_has_choices(ReadHasChoices(input));
  ReadChoiceLabels(companions, *table, reading);
  table->AddPlainLines(input, kLargestCount);
  for (std::string_view line; NextDataLine(input, line);) {
    table->AddLine(input, Fields(line), kLargestCount);
  }
  if (table->states_seen() == 0) Refuse("there are no transitions; export the model again");
  reading.SetStateCount(table->states_seen(), input.bytes_read());
  table->Close();
  ReadOtherParts(input, Format::kStorm, companions, {}, *table, reading);
}

}  // namespace epsim::internal
