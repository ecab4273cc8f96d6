// How epsim reports failure. The library never prints, exits or aborts on bad
// input: it throws Error and leaves its objects as they were. A failed allocation
// is an Error too.
#ifndef EPSIM_ERROR_H_
#define EPSIM_ERROR_H_

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "epsim/language.h"

namespace epsim {

enum class ErrorKind {
  kInvalidArgument,  // A call broke its precondition.
  kBadInput,         // A model, number or formula is malformed.
  kUnsupported,      // Well formed, but of a kind that epsim does not handle.
  kTooLarge,         // The input is past a documented limit.
  kIo,               // A file could not be read or written.
  kStopped,          // The call was stopped or cancelled.
  kTimedOut,         // The time limit passed.
  kOutOfMemory,      // The memory budget, or the machine's memory, ran out.
  kTooManyStates,    // The answer needs more states of a model on demand than Limits::states.
};

// A change of options that may get past an error or a warning. The message says it in words; a
// host can add its own spelling, as the command line adds "(--normalize)". More may be added.
enum class Option {
  kFormat,            // Name the format of the file.
  kStormFormat,       // Name it as Storm's.
  kDetectedFormat,    // Leave it to be detected.
  kSubdistributions,  // Accept rows that sum to less than 1.
  kNormalize,         // Scale every row to sum to 1.
  kLoopDeadlocks,     // Give stuck states a loop.
  kDoubles,           // Write doubles.
  kExactNumbers,      // Write exact numbers.
  kLabels,            // Choose the labels to observe.
  kRewards,           // Name the rewards to observe.
  kRename,            // Give actions a common name.
  kIgnoreActions,     // Treat all actions as one.
  kNotCombined,       // Leave out combined transitions.
  kDepth,             // Give the discount a depth.
  kGamma,             // Choose another gamma.
  kDelta,             // Choose another delta.
  kProgram,           // Have Storm build the model, which is a PRISM or JANI program.
  kConstants,         // Give values to the constants of a program.
  kNotWeak,           // Leave no step hidden.
  kColumns,           // Say which columns of a table are meant.
  kRewardTolerance,   // Let rewards that are close count as equal.
  kCtmc,              // Read the numbers of the file as rates.
  kUniformize,        // Give all states one exit rate.
  kNotUniformize,     // Leave the exit rates as they are.
};

// Where in the input the fault lies. Lines and columns count from 1; an empty
// file or a zero means "not known".
struct Location {
  std::string file = {};
  std::size_t line = 0;
  std::size_t column = 0;
};

// what() reads "file:line:column: cause", without the unknown parts. The type is visible across
// shared libraries, so that it can be caught outside the one that threw it.
class [[gnu::visibility("default")]] Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, std::string cause, Location location = {});
  Error(ErrorKind kind, std::string cause, Location location, std::vector<Option> options);

  ErrorKind kind() const noexcept { return kind_; }
  const std::string& cause() const noexcept { return cause_; }
  const Location& location() const noexcept { return location_; }
  // Those that may help, in the order in which the cause names them. Often none.
  const std::vector<Option>& options() const noexcept { return options_; }

 private:
  ErrorKind kind_;
  std::string cause_;
  Location location_;
  std::vector<Option> options_;
};

// The same for one of the library's warnings.
std::vector<Option> OptionsAdvisedBy(std::string_view warning);

// `text` with control characters and malformed UTF-8 written as \xNN, as in every
// message: safe to show on a terminal.
std::string Printable(std::string_view text);

}  // namespace epsim

#endif  // EPSIM_ERROR_H_
