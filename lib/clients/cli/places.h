// States and choices in reports on where two models differ.
#ifndef EPSIM_CLIENTS_CLI_PLACES_H_
#define EPSIM_CLIENTS_CLI_PLACES_H_

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "job.h"

namespace epsim::cli {

using StateOrRoot = std::optional<State>;

// By Difference::Kind.
inline constexpr std::array kDifferenceWords = {"label", "action", "mass"};

std::string NameOrRoot(const Job& job, const StateOrRoot& place);
std::vector<std::string> NamesOf(const Job& job, const std::vector<State>& states);
Report::Value IndexOrNull(const std::optional<std::size_t>& index);

// Names states for people. One that is a valuation goes by its number, and the variables in which
// it differs from an earlier state: "17 (s=3, nrtr=2)". All text is safe on a terminal.
class PlaceNamer {
 public:
  explicit PlaceNamer(const Job& job);

  bool has_variables() const { return !variables_[0].empty() || !variables_[1].empty(); }
  // Without an earlier state, it is set against its model's initial state.
  std::string Of(const StateOrRoot& place, const StateOrRoot& earlier = {}) const;
  std::string Of(const std::vector<State>& states, const StateOrRoot& earlier) const;

 private:
  const Job& job_;
  std::array<std::vector<std::string>, 2> variables_;  // By side.
};

// "unnamed choice", or "choice 'send'".
std::string ActionPhrase(const std::string& action);
// "the first has the label 'done', and the second has not"; likewise for an action.
std::string LackPhrase(Difference::Kind kind, const std::string& name, bool in_first);

}  // namespace epsim::cli

#endif  // EPSIM_CLIENTS_CLI_PLACES_H_
