// The definitions, evaluated by brute force: every set E, and no flow. It shares
// no code with the library, not even numbers.
#ifndef EPSIM_TESTS_ORACLE_ORACLE_H_
#define EPSIM_TESTS_ORACLE_ORACLE_H_

#include <boost/multiprecision/cpp_int.hpp>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace oracle {

// Masses and tolerances count units of 1 / Automaton::one.
using Int = boost::multiprecision::int512_t;
using States = std::uint64_t;  // A set, as bits.

struct Step {
  std::string action;
  std::map<std::size_t, Int> masses;  // By target.
};

struct Node {
  std::set<std::string> labels;
  std::vector<Step> steps;
};

struct Automaton {
  Int one;
  std::vector<Node> states;  // At most 64.

  std::size_t size() const { return states.size(); }
};

// In the order of epsim::Relation.
enum class Kind { kBisimulation, kSimulation, kTwoWay, kAprioriSimulation, kAprioriBisimulation };

struct Pairs {
  std::vector<States> rows;

  bool operator()(std::size_t s, std::size_t t) const { return (rows[s] >> t & 1U) != 0; }
};

Pairs Related(const Automaton& automaton, Kind kind, const Int& epsilon);
// R_n, for the tolerances e_1, ..., e_n.
Pairs RelatedAtOrder(const Automaton& automaton, Kind kind, const std::vector<Int>& tolerances);

using Table = std::vector<std::vector<Int>>;
Table Distances(const Automaton& automaton, Kind kind);

// Where a written formula holds. A modality beneath j others has tolerance(j).
States Satisfying(const Automaton& automaton, const std::string& formula,
                  const std::function<Int(std::size_t)>& tolerance);

// By state: the greatest or least probability of reaching `label` within `steps` steps.
std::vector<double> Reachability(const Automaton& automaton, const std::string& label, int steps,
                                 bool greatest);

}  // namespace oracle

#endif  // EPSIM_TESTS_ORACLE_ORACLE_H_
