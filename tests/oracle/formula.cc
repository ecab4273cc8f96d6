// The oracle's own reader and evaluator of formulas.
#include <algorithm>
#include <memory>

#include "tests/oracle/oracle.h"

namespace oracle {
namespace {

// Where it holds, given the sign of the tolerance and the modalities above it.
using Meaning = std::function<States(int, std::size_t)>;

using Unbounded = boost::multiprecision::cpp_int;

// An ordinary entry is a sum of one term, with weight 1. Weights and threshold are `scale` times
// their values, which makes them whole; the threshold counts units.
struct WeightedSum {
  std::vector<std::pair<Unbounded, Meaning>> terms;
  Unbounded threshold;
  Unbounded scale = 1;
};
using Entries = std::vector<WeightedSum>;

Meaning Remembered(const Meaning& meaning) {
  const auto known = std::make_shared<std::map<std::pair<int, std::size_t>, States>>();
  return [=](int sign, std::size_t depth) {
    if (!known->contains({sign, depth})) (*known)[{sign, depth}] = meaning(sign, depth);
    return (*known)[{sign, depth}];
  };
}

class FormulaReader {
 public:
  FormulaReader(const Automaton& automaton, const std::string& text,
                const std::function<Int(std::size_t)>& tolerance)
      : automaton_(automaton), text_(text), tolerance_(tolerance) {}

  Meaning Disjunction() {
    Meaning first = Conjunction();
    if (!Take("|")) return first;
    return [first, rest = Disjunction()](int s, std::size_t d) { return first(s, d) | rest(s, d); };
  }

 private:
  bool Take(const std::string& word) {
    at_ = std::min(text_.find_first_not_of(" \n", at_), text_.size());
    if (text_.compare(at_, word.size(), word) != 0) return false;
    at_ += word.size();
    return true;
  }

  std::string Until(const char* stops) {
    Take("");
    const std::size_t start =
        std::exchange(at_, std::min(text_.find_first_of(stops, at_), text_.size()));
    return text_.substr(start, at_ - start);
  }

  template <class Test>
  States Where(Test test) const {
    States states = 0;
    for (std::size_t s = 0; s < automaton_.size(); ++s) {
      if (test(automaton_.states[s])) states |= States{1} << s;
    }
    return states;
  }

  Meaning Conjunction() {
    Meaning first = Operand();
    if (!Take("&")) return first;
    return [first, rest = Conjunction()](int s, std::size_t d) { return first(s, d) & rest(s, d); };
  }

  Meaning Operand() {
    if (Take("!")) return [inner = Operand()](int s, std::size_t d) { return ~inner(-s, d); };
    if (Take("<")) return Modality();
    if (Take("(")) {
      Meaning inner = Disjunction();
      Take(")");
      return inner;
    }
    if (Take("let ")) {
      const std::string name = Until(" ");
      Take("=");
      names_[name] = Remembered(Disjunction());
      Take("in");
      return Disjunction();
    }
    States constant = 0;
    if (Take("\"")) {
      const std::string label = Until("\"");
      Take("\"");
      constant = Where([&](const Node& state) { return state.labels.contains(label); });
    } else if (Take("true")) {
      constant = ~States{0};
    } else if (!Take("false")) {
      return names_.at(Until(" \n):"));
    }
    return [constant](int, std::size_t) { return constant; };
  }

  // Reads a fraction into the scale of the sum, which grows by its denominator.
  Unbounded Scaled(WeightedSum& sum) {
    Unbounded value = Unbounded(Until("/,} ")) * sum.scale;
    if (!Take("/")) return value;
    const Unbounded denominator(Until(",} "));
    sum.scale *= denominator;
    for (auto& term : sum.terms) term.first *= denominator;
    return value;
  }

  WeightedSum Sum() {
    WeightedSum sum;
    do {
      Take("");
      const Unbounded weight = text_[at_] >= '0' && text_[at_] <= '9' ? Scaled(sum) : sum.scale;
      Take("*");
      sum.terms.emplace_back(weight, Remembered(Disjunction()));
    } while (Take("+"));
    Take(":");
    sum.threshold = Scaled(sum) * Unbounded(automaton_.one);
    return sum;
  }

  Meaning Modality() {
    const std::string action = Until(">");
    Take(">{");
    Entries entries;
    while (!Take("}")) {
      entries.push_back(Sum());
      Take(",");
    }
    return [this, action, entries](int sign, std::size_t depth) {
      return Where([&](const Node& state) {
        return std::ranges::any_of(state.steps, [&](const Step& step) {
          return step.action == action && Meets(step, entries, sign, depth);
        });
      });
    };
  }

  bool Meets(const Step& step, const Entries& entries, int sign, std::size_t depth) const {
    for (const auto& [terms, threshold, scale] : entries) {
      Unbounded sum = Unbounded(tolerance_(depth)) * scale * sign;
      for (const auto& [weight, inner] : terms) {
        Int mass = 0;
        for (const auto& [target, share] : step.masses) {
          if ((inner(sign, depth + 1) >> target & 1U) != 0) mass += share;
        }
        sum += weight * Unbounded(mass);
      }
      if (sum < threshold) return false;
    }
    return true;
  }

  const Automaton& automaton_;
  const std::string& text_;
  const std::function<Int(std::size_t)>& tolerance_;
  std::size_t at_ = 0;
  std::map<std::string, Meaning> names_;
};

}  // namespace

States Satisfying(const Automaton& automaton, const std::string& formula,
                  const std::function<Int(std::size_t)>& tolerance) {
  FormulaReader reader(automaton, formula, tolerance);
  return reader.Disjunction()(1, 0);
}

}  // namespace oracle
