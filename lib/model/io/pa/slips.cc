#include "model/io/pa/slips.h"

#include <vector>

#include "base/strings.h"
#include "base/tables.h"

namespace epsim::internal {

void WarnOfSlips(std::span<const std::string> names, std::span<const StateUse> uses,
                 Reading& reading) {
  std::vector<StateId> with_semicolon;
  std::vector<StateId> in_no_choice;
  HashMap<std::string, StateId> dead_ends;
  for (const StateId state : Ids(names.size())) {
    const StateUse& use = uses[state];
    if (use.has_bare_semicolon) {
      with_semicolon.push_back(state);
    } else if (!use.is_declared && !use.is_source) {
      if (use.is_target) {
        dead_ends.emplace(WithoutCaseAndStops(names[state]), state);
      } else {
        in_no_choice.push_back(state);
      }
    }
    reading.context().Poll();
  }
  std::vector<StateId> lookalikes;
  StateId original = kNone;  // Of the first lookalike.
  for (const StateId state : Ids(dead_ends.empty() ? 0 : names.size())) {
    reading.context().Poll();
    const auto found = dead_ends.find(WithoutCaseAndStops(names[state]));
    if (found == dead_ends.end() || found->second == state) continue;
    if (lookalikes.empty()) original = state;
    lookalikes.push_back(found->second);
    dead_ends.erase(found);
  }

  const auto warn = [&](const std::vector<StateId>& states, std::string_view fault) {
    if (states.empty()) return;
    reading.WarnAt(
        uses[states[0]].first_line,
        Cat("the state ", Mention(names[states[0]]), " ", fault,
            states.size() > 1 ? Cat(" (and ", states.size() - 1, " more like it)") : ""));
  };
  constexpr std::string_view kRemedy = "; correct its name, or list it in a 'state' line";
  warn(with_semicolon, "has a semicolon in its name; remove that, or put the name in quotes");
  warn(in_no_choice, Cat("occurs in no choice", kRemedy));
  if (original == kNone) return;
  warn(lookalikes, Cat("has no choice, and looks like ", Mention(names[original]), kRemedy));
}

}  // namespace epsim::internal
