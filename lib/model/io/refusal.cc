#include "model/io/refusal.h"

#include <array>
#include <utility>

#include "base/strings.h"
#include "model/graph.h"

namespace epsim::internal {
namespace {

constexpr auto kForeignTypes = std::to_array<std::pair<const char*, ForeignModel>>({
    {"ctmdp", ForeignModel::kCtmdp},
    {"pta", ForeignModel::kTimed},
    {"popta", ForeignModel::kTimed},
    {"idtmc", ForeignModel::kInterval},
    {"imdp", ForeignModel::kInterval},
    {"ipomdp", ForeignModel::kInterval},
    {"udtmc", ForeignModel::kInterval},
    {"umdp", ForeignModel::kInterval},
    {"upomdp", ForeignModel::kInterval},
    {"double-interval", ForeignModel::kInterval},
    {"rational-interval", ForeignModel::kInterval},
    {"parametric", ForeignModel::kParametric},
    {"pomdp", ForeignModel::kPartiallyObservable},
    {"smg", ForeignModel::kGame},
    {"stpg", ForeignModel::kGame},
    {"s2pg", ForeignModel::kGame},
    {"csg", ForeignModel::kGame},
});

// What the model is called, and what its owner can do.
std::pair<std::string_view, std::string_view> Describe(ForeignModel kind) {
  switch (kind) {
    case ForeignModel::kCtmdp:
      return {"a CTMDP, whose states choose among delays",
              "make it a Markov automaton, in which each choice leads to a state of its own with "
              "the delay"};
    case ForeignModel::kTimed:
      return {"a timed automaton", "export the MDP of its digital clocks"};
    case ForeignModel::kInterval:
      return {"an interval model", "fix one probability in each interval"};
    case ForeignModel::kParametric:
      return {"a parametric model", "export it with a value for each parameter"};
    case ForeignModel::kPartiallyObservable:
      return {"a partially observable model (POMDP)", "export its underlying MDP"};
    case ForeignModel::kGame:
      break;
  }
  return {"a stochastic game", "export it as an MDP, with a label for each player"};
}

}  // namespace

void RefusePastLimit(std::string_view what, std::uint64_t limit) {
  throw Error(ErrorKind::kTooLarge, Cat(what, " is past the limit of ", limit,
                                        "; check that this is the model file you meant"));
}

void RefuseAsDamaged(const std::string& file, std::string_view reason) {
  throw Error(
      ErrorKind::kBadInput,
      Cat("the archive is damaged or cut short (", Printable(reason), "); copy or export it again"),
      {file});
}

void RequirePlausible(std::uint64_t count, std::string_view things, std::uint64_t bytes) {
  if (count > kLargestCount) RefusePastLimit(Cat("a count of ", count, " ", things), kLargestCount);
  if (count > bytes + kMostUnlisted) {
    RefusePastLimit(Cat("a count of ", count, " ", things, " in only ", bytes, " bytes"),
                    bytes + kMostUnlisted);
  }
}

void RefuseModel(ForeignModel kind, std::string_view evidence) {
  const auto [name, remedy] = Describe(kind);
  throw Error(ErrorKind::kUnsupported,
              Cat(evidence, ", so this is ", name, ", which epsim cannot compare; ", remedy));
}

void RefuseIfForeignType(std::string_view type) {
  for (const auto& [name, kind] : kForeignTypes) {
    if (EqualsIgnoringCase(type, name)) {
      RefuseModel(kind, Cat("the type is ", Mention(type)));
    }
  }
}

void RethrowAt(const Error& error, const Location& where) {
  const ErrorKind kind = error.kind();
  const bool is_of_a_place = kind != ErrorKind::kStopped && kind != ErrorKind::kTimedOut &&
                             kind != ErrorKind::kOutOfMemory;
  Location location = error.location();
  if (is_of_a_place && location.file.empty()) {
    location.file = where.file;
    if (location.line == 0) location.line = where.line;
  }
  throw Error(kind, error.cause(), std::move(location), error.options());
}

}  // namespace epsim::internal
