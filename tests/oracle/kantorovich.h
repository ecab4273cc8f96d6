// The Kantorovich distance in fractions, as the value of a game that is solved by improving
// strategies. It shares no code with the library, not even numbers.
#ifndef EPSIM_TESTS_ORACLE_KANTOROVICH_H_
#define EPSIM_TESTS_ORACLE_KANTOROVICH_H_

#include <boost/multiprecision/gmp.hpp>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace oracle {

using Fraction = boost::multiprecision::number<boost::multiprecision::gmp_rational,
                                               boost::multiprecision::et_off>;
using Fractions = std::vector<std::vector<Fraction>>;

struct Move {
  std::string action;
  Fraction reward;  // With that of its state.
  std::map<std::size_t, Fraction> masses;
};

struct Place {
  std::set<std::string> labels;
  std::vector<Move> moves;
  bool is_root = false;  // Its step has no discount.
};

using Process = std::vector<Place>;

struct Rules {
  bool both_challenge;
  Fraction gamma;
  Fraction top;
};

// By state of `first`, and then of `second`.
Fractions Kantorovich(const Process& first, const Process& second, const Rules& rules);

// By state: the best expected sum of discounted rewards, to about twelve digits.
std::vector<double> DiscountedValues(const Process& process, double gamma);

}  // namespace oracle

#endif  // EPSIM_TESTS_ORACLE_KANTOROVICH_H_
