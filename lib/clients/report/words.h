// The words for the enumerators, each list in the order of its enum.
#ifndef EPSIM_CLIENTS_REPORT_WORDS_H_
#define EPSIM_CLIENTS_REPORT_WORDS_H_

#include <array>
#include <string>

#include "epsim/epsim.h"
#include "epsim/io.h"

namespace epsim::clients {

template <class Enum>
inline constexpr auto kWords = nullptr;

template <>
inline constexpr auto kWords<Relation> = std::array{"bisimulation", "simulation", "two-way",
                                                    "apriori-simulation", "apriori-bisimulation"};
template <>
inline constexpr auto kWords<Algorithm> =
    std::array{"auto", "local", "sweep", "exact", "steps", "bisection"};
template <>
inline constexpr auto kWords<Format> =
    std::array{"auto", "pa", "prism", "storm", "drn", "aut", "umb", "dot", "table"};
template <>
inline constexpr auto kWords<NumberRule> = std::array{"simplest", "literal"};
template <>
inline constexpr auto kWords<Deadlocks> = std::array{"auto", "loop", "stuck"};
template <>
inline constexpr auto kWords<MissingAction> = std::array{"fail", "zero"};
template <>
inline constexpr auto kWords<DiffOptions::Order> = std::array{"impact", "gap"};
template <>
inline constexpr auto kWords<Difference::Kind> =
    std::array{"label", "action", "mass", "reward", "rate"};
template <>
inline constexpr auto kWords<Claim::Kind> =
    std::array{"related", "unrelated", "distance", "kantorovich-at-most"};
template <>
inline constexpr auto kWords<Formula::Node::Kind> =
    std::array{"and", "or", "not", "label", "step", "weighted-step"};

template <class Enum>
std::string Word(Enum value) {
  return kWords<Enum>.at(static_cast<std::size_t>(value));
}

inline std::string SideWord(bool is_first) { return is_first ? "first" : "second"; }

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_WORDS_H_
