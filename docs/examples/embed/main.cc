// A message crosses four links. Two of them lose far more than they should.
#include <cmath>
#include <iostream>

#include "checker.h"

namespace {

// State i is before link i. Then come the goal, and the state of a lost message.
Chain Route(const std::vector<double>& losses) {
  const auto links = static_cast<std::uint32_t>(losses.size());
  Chain chain = {{0}, {}, links};
  for (std::uint32_t state = 0; state < links + 2; ++state) {
    if (state < links) {
      chain.entries.push_back({state + 1, 1 - losses[state]});
      chain.entries.push_back({links + 1, losses[state]});
    } else {
      chain.entries.push_back({state, 1});
    }
    chain.row_starts.push_back(chain.entries.size());
  }
  return chain;
}

}  // namespace

int main() {
  const Chain specification = Route({0.01, 0.01, 0.01, 0.01});
  Chain measured = Route({0.015, 0.2, 0.012, 0.09});
  const int changed = Repair(measured, specification, /*percent=*/1);

  // At distance 1/100, probabilities within four steps differ by at most 1 - 0.99^4.
  const double difference = std::abs(Reach(specification, 4) - Reach(measured, 4));
  std::cout << changed << " rows changed; delivery now differs by " << difference << '\n';
  return changed == 2 && difference <= 1 - std::pow(0.99, 4) ? 0 : 1;
}
