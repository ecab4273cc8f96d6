#include "arguments.h"

#include <algorithm>
#include <cstring>
#include <set>

namespace epsim::c {
namespace {

static_assert(EPSIM_RIGHT == static_cast<int>(Side::kRight));
static_assert(EPSIM_APRIORI_BISIMULATION == static_cast<int>(Relation::kAprioriBisimulation));

void* ObjectOf(const void* handle, Kind kind, std::string_view name) {
  if (HeaderOf(Required(handle, name)).kind != kind) {
    Refuse(std::string(name) + " is a handle of another kind");
  }
  return const_cast<void*>(handle);
}

}  // namespace

void Refuse(const std::string& cause) { throw Error(ErrorKind::kInvalidArgument, cause); }

void CopySized(const void* given, void* known, std::size_t known_size, std::string_view name) {
  constexpr std::uint64_t kLargest = 1024;  // A size above it was never set.
  std::uint64_t size = 0;
  std::memcpy(&size, given, sizeof(size));
  if (size < sizeof(size) || size > kLargest || size % alignof(void*) != 0) {
    Refuse("the size of " + std::string(name) + " is " + std::to_string(size) +
           "; set it to the sizeof of the struct");
  }
  const std::span bytes(static_cast<const unsigned char*>(given), size);
  const std::size_t common = std::min(bytes.size(), known_size);
  const auto later = bytes.subspan(common);
  if (std::any_of(later.begin(), later.end(), [](unsigned char byte) { return byte != 0; })) {
    throw Error(ErrorKind::kUnsupported,
                std::string(name) + " sets a member that this release does not know");
  }
  std::memcpy(known, given, common);
}

Flags::Flags(std::uint64_t bits, std::uint64_t allowed, std::string_view name) : bits_(bits) {
  if ((bits & ~allowed) == 0) return;
  throw Error(ErrorKind::kUnsupported,
              std::string(name) + " cannot take the flags " + std::to_string(bits & ~allowed));
}

const Model& ModelOf(const epsim_model* handle, std::string_view name) {
  if (HeaderOf(Required(handle, name)).kind == Kind::kOnDemand)
    Refuse(std::string(name) + " is on demand; if it is finite, call epsim_model_whole first");
  return *static_cast<const Model*>(ObjectOf(handle, Kind::kModel, name));
}

OnDemand AnyModelOf(const epsim_model* handle, std::string_view name) {
  if (HeaderOf(Required(handle, name)).kind != Kind::kOnDemand) return ModelOf(handle, name);
  return *reinterpret_cast<const OnDemand*>(handle);
}

Solver& SolverOf(const epsim_solver* handle) {
  return *static_cast<Solver*>(ObjectOf(handle, Kind::kSolver, "solver"));
}

Rational NumberOf(const char* text, std::string_view name) {
  return Rational::Parse(Required(text, name));
}

std::vector<std::string> TextsOf(const char* const* texts, std::uint64_t count,
                                 std::string_view name) {
  std::vector<std::string> copies;
  for (const char* text : ArrayOf(texts, count, name)) {
    if (text == nullptr)
      Refuse(std::string(name) + "[" + std::to_string(copies.size()) + "] is null");
    copies.emplace_back(text);
  }
  return copies;
}

std::vector<std::string> NamesOf(const char* const* names, std::uint64_t count,
                                 std::string_view name) {
  std::vector<std::string> copies = TextsOf(names, count, name);
  std::set<std::string_view> seen;
  for (const std::string& copy : copies) {
    if (!seen.insert(copy).second)
      Refuse(std::string(name) + " has \"" + Printable(copy) + "\" twice");
  }
  return copies;
}

Side SideOf(std::uint32_t side) { return EnumOf(side, Side::kRight, "side"); }

std::optional<StatePair> PairOf(const epsim_state* states) {
  if (states == nullptr) return std::nullopt;
  return StatePair({SideOf(states[0].side), states[0].id}, {SideOf(states[1].side), states[1].id});
}

Question QuestionOf(const epsim_question* given) {
  const epsim_question question = Sized(given, "question");
  const Flags flags(question.flags, EPSIM_COMBINED, "question");
  return {.relation = EnumOf(question.relation, Relation::kAprioriBisimulation, "relation"),
          .states = PairOf(question.states),
          .combined = flags.Has(EPSIM_COMBINED)};
}

Observation ObservationOf(const epsim_observation* given) {
  const epsim_observation from = Sized(given, "observation");
  const Flags flags(from.flags,
                    EPSIM_NO_LABELS | EPSIM_IGNORE_ACTIONS | EPSIM_MISSING_AS_ZERO | EPSIM_WEAK |
                        EPSIM_UNIFORMIZE,
                    "observation");
  Observation observation;
  if (flags.Has(EPSIM_NO_LABELS) && from.label_count > 0) {
    Refuse("observation has both labels and EPSIM_NO_LABELS");
  }
  if (flags.Has(EPSIM_NO_LABELS) || from.label_count > 0) {
    observation.labels = TextsOf(from.labels, from.label_count, "labels");
  }
  observation.rewards = TextsOf(from.rewards, from.reward_count, "rewards");
  const auto old_names = NamesOf(from.rename_from, from.rename_count, "rename_from");
  const auto new_names = TextsOf(from.rename_to, from.rename_count, "rename_to");
  for (std::size_t i = 0; i < old_names.size(); ++i)
    observation.rename[old_names[i]] = new_names[i];
  observation.ignore_actions = flags.Has(EPSIM_IGNORE_ACTIONS);
  if (flags.Has(EPSIM_MISSING_AS_ZERO)) observation.missing = MissingAction::kZero;
  observation.weak = flags.Has(EPSIM_WEAK);
  observation.hide = TextsOf(from.hide, from.hide_count, "hide");
  observation.uniformize = flags.Has(EPSIM_UNIFORMIZE);
  return observation;
}

}  // namespace epsim::c
