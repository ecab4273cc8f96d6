#include "model/io/peers.h"

#include <algorithm>
#include <array>

#include "base/advice.h"

namespace epsim::internal {
namespace {

// clang-format off
constexpr auto kPrismKeywords = std::to_array<std::string_view>({
    "A", "C", "E", "F", "G", "I", "P", "Pmax", "Pmaxmax", "Pmaxmin", "Pmin", "Pminmax", "Pminmin",
    "R", "Rmax", "Rmaxmax", "Rmaxmin", "Rmin", "Rminmax", "Rminmin", "S", "U", "W", "X", "array",
    "bool", "clock", "const", "ctmc", "double", "dtmc", "endinit", "endinvariant", "endmodule",
    "endobservables", "endrewards", "endsystem", "false", "filter", "formula", "func", "global",
    "init", "int", "invariant", "label", "max", "maxmax", "maxmin", "mdp", "min", "minmax",
    "minmin", "module", "nondeterministic", "observable", "observables", "of", "pomdp", "popta",
    "prob", "probabilistic", "pta", "rate", "rewards", "stochastic", "system", "true"});
// clang-format on
static_assert(std::ranges::is_sorted(kPrismKeywords));

bool IsPrismKeyword(std::string_view name) {
  return std::ranges::binary_search(kPrismKeywords, name);
}

// The first few of the names that match, or nothing if none does.
template <class Matches>
std::string MentionThose(const std::vector<std::string>& names, const Matches& matches) {
  constexpr std::size_t kMostMentioned = 5;
  std::string text;
  std::size_t count = 0;
  for (const std::string& name : names) {
    if (!matches(name)) continue;
    if (++count > kMostMentioned) return text + " and more";
    text += Cat(text.empty() ? "" : ", ", Mention(name));
  }
  return text;
}

}  // namespace

void WarnOfStatesThatPeersRefuse(Writing& writing) {
  if (const std::optional<StateId> stuck = writing.FirstStuckState()) {
    writing.Warn(Cat("state ", *stuck, " is stuck, so Storm refuses the file, and PRISM stops or ",
                     "gives wrong values; for them, ", kLoopTheDeadlocks));
  }
  if (writing.data().initial.empty()) {
    writing.Warn("there is no initial state, which PRISM and Storm need; give the model one");
  }
}

void WarnOfFractionsInPrism(Writing& writing) {
  writing.Warn(Cat(
      "some numbers are fractions, which PRISM loads only under -exact, where it cannot use the "
      "labels; for its numeric engines, ",
      kWriteDoubles));
}

void WarnOfNamesThatPrismRefuses(Writing& writing) {
  const ModelData& data = writing.data();
  if (const std::string names = MentionThose(data.actions, IsPrismKeyword); !names.empty()) {
    writing.Warn(Cat("PRISM refuses its keywords as actions: ", names,
                     "; rename them, or write a .umb file"));
  }
  const auto is_unusable = [](std::string_view name) {
    return name != kInitLabel && IsPrismKeyword(name);
  };
  if (const std::string names = MentionThose(data.labels, is_unusable); !names.empty()) {
    writing.Warn(Cat("PRISM's properties cannot name labels that are its keywords: ", names,
                     "; rename them"));
  }
  // A structure that is named by its position is written without a name.
  std::vector<std::string> named;
  for (const std::size_t i : Ids(data.rewards.size())) {
    if (data.rewards[i].name != Cat(i + 1)) named.push_back(data.rewards[i].name);
  }
  const auto is_refused = [](std::string_view name) {
    return !IsIdentifier(name) || IsPrismKeyword(name);
  };
  if (const std::string names = MentionThose(named, is_refused); !names.empty()) {
    writing.Warn(Cat("PRISM refuses numbers and its keywords as names of reward structures: ",
                     names, "; rename them, or write a .umb file"));
  }
}

void WarnOfLabelsThatPrismRespells(Writing& writing) {
  const ModelData& data = writing.data();
  const auto is_changed = [](std::string_view name) {
    return name != kInitLabel && (!IsIdentifier(name) || IsPrismKeyword(name));
  };
  if (const std::string names = MentionThose(data.labels, is_changed); !names.empty()) {
    writing.Warn(Cat("PRISM puts '_' into labels that are its keywords or no identifiers: ", names,
                     "; rename them, or use its spelling in properties"));
  }
}

void WarnOfNegativeRewardsInPrism(Writing& writing) {
  const auto is_negative = [](const Rational& value) { return value < Rational(); };
  for (const RewardStructure& reward : writing.data().rewards) {
    if (std::ranges::any_of(reward.of_state, is_negative) ||
        std::ranges::any_of(reward.of_choice, is_negative)) {
      writing.Warn(
          Cat(Mention(reward.name), " has negative rewards, which PRISM refuses or takes ",
              "for 0; use Storm, or make them positive costs in a structure of their own"));
    }
  }
}

}  // namespace epsim::internal
