#include "flag_hints.h"

#include <array>

namespace epsim::cli {
namespace {

struct FlagHint {
  std::string_view words;  // As the library has them. No row's words occur in another's.
  std::string_view flag;
};

constexpr auto kFlagHints = std::to_array<FlagHint>({
    // Reading.
    {"name its format", "--format"},
    {"name the format as Storm's", "--format storm"},
    {"leave the format to be detected", "no --format"},
    {"allow subdistributions", "--subdistributions"},
    {"normalize the rows", "--normalize"},

    // Writing.
    {"write doubles", "--doubles"},
    {"write exact numbers", "no --doubles"},
    {"loop the deadlocks when reading the model", "--deadlocks loop"},

    // Observing and solving.
    {"choose the labels to observe", "--labels, --no-labels"},
    {"name the rewards to observe", "--rewards"},
    {"give actions a common name", "--rename"},
    {"treat all actions as one", "--ignore-actions"},
    {"leave out combined transitions", "no --combined"},
    {"discount needs a depth", "--depth"},
    {"a gamma below 1", "--gamma"},
    {"delta is too fine", "--delta"},
});

}  // namespace

std::string WithFlagHints(std::string_view message) {
  std::string text(message);
  for (const auto& [words, flag] : kFlagHints) {
    // The last, since a remedy comes after the names that a message quotes.
    const std::size_t at = text.rfind(words);
    if (at != std::string::npos) text.insert(at + words.size(), " (" + std::string(flag) + ")");
  }
  return text;
}

}  // namespace epsim::cli
