// What parses must print as text that parses to the same, and must evaluate.
#include "epsim/formula.h"
#include "epsim/generate.h"
#include "tests/fuzz/harness.h"

extern "C" int fuzz_formula(const std::uint8_t* data, std::size_t size) {
  static const epsim::Model kModel = epsim::GenerateRandom({.states = 4});
  epsim::Formula formula;
  try {
    formula = epsim::Formula::Parse(epsim::BytesOf(data, size));
  } catch (const epsim::Error& error) {
    epsim::Require(error.location().line > 0 && epsim::Printable(error.cause()) == error.cause());
    return 0;
  }
  const epsim::Formula again = epsim::Formula::Parse(formula.ToString());
  epsim::Require(epsim::Evaluate(kModel, formula, {{1, 10}}).holds ==
                 epsim::Evaluate(kModel, again.Shift({1, 10})).holds);
  return 0;
}
