// What PRISM's and Storm's explicit models have beside transitions: labels,
// state names and rewards, in files of their own or as sections of a .pexp.
#ifndef EPSIM_MODEL_IO_EXPLICIT_EXPLICIT_PARTS_H_
#define EPSIM_MODEL_IO_EXPLICIT_EXPLICIT_PARTS_H_

#include <string>
#include <string_view>
#include <vector>

#include "model/io/explicit/transition_table.h"

namespace epsim::internal {

// Whether a comment is one of those with which PRISM opens a section.
bool OpensSection(std::string_view comment);

// The next line that is no comment. False at the end of the input or section.
inline bool NextDataLine(Input& input, std::string_view& line) {
  while (input.NextLine(line)) {
    if (line[0] != '#') return true;
    if (OpensSection(line)) {
      input.Unread();
      break;
    }
  }
  return false;
}

// Reads the choice labels, which must come before the transitions.
void ReadChoiceLabels(const Companions& companions, TransitionTable& table, Reading& reading);

// Reads the sections that are left in `input`, or failing any the companions.
// `initial` are the states that the transitions' own lines call initial.
void ReadOtherParts(Input& input, Format format, const Companions& companions,
                    std::vector<StateId> initial, const TransitionTable& table, Reading& reading);

// What a file's name, or the comments above a section, say that it holds.
struct PartHeading {
  Part part;
  std::string name;  // Of a reward structure.
  bool has_counts;   // PRISM's have, Storm's have not.
};

void ReadRewards(Input& input, const PartHeading& file, const TransitionTable& table,
                 Reading& reading);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_EXPLICIT_EXPLICIT_PARTS_H_
