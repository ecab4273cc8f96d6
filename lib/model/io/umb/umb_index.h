// The index.json of a UMB archive, as far as epsim needs it.
#ifndef EPSIM_MODEL_IO_UMB_UMB_INDEX_H_
#define EPSIM_MODEL_IO_UMB_UMB_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace epsim::internal {

struct UmbType {
  enum class Kind { kBool, kInt, kUint, kDouble, kRational, kOther };
  Kind kind;
  std::size_t bits;
};

struct UmbAnnotation {
  std::string id;
  std::string name;
  UmbType type;
  std::vector<std::string> applies_to;  // "states", "choices" or "branches".
};

// One field of a state's record. Padding is one without a type.
struct UmbField {
  std::size_t bits;
  std::optional<UmbType::Kind> kind = {};
  std::int64_t offset = 0;
  std::string name = {};
};

struct UmbIndex {
  enum class Time { kDiscrete, kStochastic, kUrgentStochastic };

  Time time = Time::kDiscrete;
  bool has_choices = false;  // Otherwise a Markov chain.
  std::uint64_t states = 0;
  std::uint64_t initial_states = 0;
  std::uint64_t choices = 0;
  std::uint64_t actions = 0;
  std::uint64_t branches = 0;
  std::uint64_t branch_actions = 0;
  std::optional<UmbType> probability;  // None in a plain transition system.
  std::optional<UmbType> exit_rate;    // None in discrete time.
  std::vector<UmbAnnotation> labels;
  std::vector<UmbAnnotation> rewards;
  // Empty unless all states have one layout, of plain integers and Booleans.
  std::vector<UmbField> valuation;
  bool has_other_valuations = false;
};

// Throws Error if it is malformed, or describes a model that epsim cannot compare.
UmbIndex ParseUmbIndex(std::string_view json);

// Leaves valuations out. Names must be well-formed UTF-8.
std::string UmbIndexText(const UmbIndex& index);

// The members of an archive, beside the index.
inline constexpr const char* kUmbChoiceOffsets = "state-to-choices.bin";
inline constexpr const char* kUmbBranchOffsets = "choice-to-branches.bin";
inline constexpr const char* kUmbTargets = "branch-to-target.bin";
inline constexpr const char* kUmbProbabilities = "branch-to-probability.bin";
inline constexpr const char* kUmbExitRates = "state-to-exit-rate.bin";
inline constexpr const char* kUmbMarkovian = "state-is-markovian.bin";
inline constexpr const char* kUmbInitial = "state-is-initial.bin";
inline constexpr const char* kUmbActions = "actions/choices/values.bin";
inline constexpr const char* kUmbActionOffsets = "actions/choices/string-mapping.bin";
inline constexpr const char* kUmbActionStrings = "actions/choices/strings.bin";
inline constexpr const char* kUmbBranchActionStrings = "actions/branches/strings.bin";
inline constexpr const char* kUmbValuations = "valuations/states/valuations.bin";

inline std::string UmbValuesOf(const std::string& group, const std::string& id,
                               const std::string& entities) {
  return "annotations/" + group + "/" + id + "/" + entities + "/values.bin";
}

// Bit sets come in whole 64-bit words.
inline std::size_t UmbBitSetBytes(std::size_t items) { return (items + 63) / 64 * 8; }

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_UMB_UMB_INDEX_H_
