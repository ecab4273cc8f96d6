// States and choices in reports on where two models differ.
#ifndef EPSIM_CLIENTS_REPORT_PLACES_H_
#define EPSIM_CLIENTS_REPORT_PLACES_H_

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "report/models.h"

namespace epsim::clients {

using StateOrRoot = std::optional<State>;

// A state that an edit has added goes by its number.
std::string NameOf(Models models, const StateOrRoot& place);
std::vector<std::string> NamesOf(Models models, const std::vector<State>& states);
std::vector<State> StatesOn(Models models, Side side);

// By variable, in the model's order. Empty unless the state is named by a valuation.
using Valuation = std::vector<std::pair<std::string, std::string>>;
Valuation ValuationOf(Models models, const StateOrRoot& place);
std::string ValuationText(const Valuation& valuation);  // "k=0, l=2"

// Names states for people. One that is a valuation goes by its number, and the variables in which
// it differs from an earlier state: "17 (s=3, nrtr=2)". All text is safe on a terminal.
class PlaceNamer {
 public:
  // Gives the names of the states of a model on demand, whose place in `models` is an empty one.
  using HostNames = std::function<std::optional<std::string>(State)>;

  explicit PlaceNamer(Models models, HostNames host_names = {});

  Models models() const { return models_; }

  bool has_variables() const { return !variables_[0].empty() || !variables_[1].empty(); }
  // Without an earlier state, it is set against its model's initial state.
  std::string Of(const StateOrRoot& place, const StateOrRoot& earlier = {}) const;
  std::string Of(const std::vector<State>& states, const StateOrRoot& earlier) const;

 private:
  Models models_;
  HostNames host_names_;
  std::array<std::vector<std::string>, 2> variables_;  // By side.
};

// "unnamed choice", or "choice 'send'".
std::string ActionPhrase(const std::string& action);
// "the first has the label 'done', and the second has not"; likewise for an action.
std::string LackPhrase(Difference::Kind kind, const std::string& name, bool in_first);

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_PLACES_H_
