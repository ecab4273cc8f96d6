#include "report/places.h"

#include <boost/algorithm/string/classification.hpp>
#include <boost/algorithm/string/split.hpp>

#include "report/wording.h"
#include "report/words.h"

namespace epsim::clients {
namespace {

std::vector<std::string> ValuesOf(const std::string& name) {
  std::vector<std::string> values;
  if (!name.starts_with('(') || !name.ends_with(')')) return values;
  return boost::split(values, name.substr(1, name.size() - 2), boost::is_any_of(","));
}

}  // namespace

std::string NameOf(Models models, const StateOrRoot& place) {
  if (!place) return "(root)";
  const Model& model = ModelOn(models, place->side);
  return place->id < model.state_count() ? model.StateName(place->id) : std::to_string(place->id);
}

std::vector<std::string> NamesOf(Models models, const std::vector<State>& states) {
  std::vector<std::string> names;
  names.reserve(states.size());
  for (const State state : states) names.push_back(NameOf(models, state));
  return names;
}

Valuation ValuationOf(Models models, const StateOrRoot& place) {
  Valuation valuation;
  if (!place) return valuation;
  const std::vector<std::string> variables = ModelOn(models, place->side).VariableNames();
  const std::vector<std::string> values = ValuesOf(NameOf(models, place));
  for (std::size_t i = 0; i < values.size() && values.size() == variables.size(); ++i) {
    if (!variables[i].empty()) valuation.emplace_back(variables[i], values[i]);
  }
  return valuation;
}

std::string ValuationText(const Valuation& valuation) {
  std::string text;
  for (const auto& [variable, value] : valuation)
    text.append(text.empty() ? "" : ", ").append(variable).append("=").append(value);
  return text;
}

std::vector<State> StatesOn(Models models, Side side) {
  std::vector<State> states;
  for (StateId id = 0; id < ModelOn(models, side).state_count(); ++id) states.push_back({side, id});
  return states;
}

PlaceNamer::PlaceNamer(Models models, HostNames host_names)
    : models_(models),
      host_names_(std::move(host_names)),
      variables_{models.front().VariableNames(), models.back().VariableNames()} {}

std::string PlaceNamer::Of(const StateOrRoot& place, const StateOrRoot& earlier) const {
  std::string name = NameOf(models_, place);
  if (!place) return name;
  if (const auto own = host_names_ ? host_names_(*place) : std::nullopt) return Printable(*own);
  const std::vector<std::string>& variables = variables_.at(place->side == Side::kLeft ? 0 : 1);
  const std::vector<std::string> values = ValuesOf(name);
  if (variables.empty() || values.size() != variables.size()) return Printable(name);

  StateOrRoot before = earlier;
  const std::vector<Distribution>& initial = ModelOn(models_, place->side).initial_distributions();
  if (!before && initial.size() == 1 && initial[0].size() == 1) {
    before = State{place->side, initial[0][0].target};
  }
  std::vector<std::string> old_values = ValuesOf(NameOf(models_, before));
  if (!before || old_values.size() != values.size()) old_values.assign(values.size(), "");
  std::vector<std::string> changes;
  for (std::size_t i = 0; i < values.size(); ++i) {
    // Storm's files do not name a Boolean that is always true.
    if (values[i] == old_values[i] || variables[i].empty()) continue;
    changes.push_back(variables[i] + "=" + values[i]);
  }
  if (changes.empty()) return std::to_string(place->id);
  return Formatted("%d (%s)", place->id, Printable(boost::join(changes, ", ")));
}

std::string PlaceNamer::Of(const std::vector<State>& states, const StateOrRoot& earlier) const {
  constexpr std::size_t kMostShown = 4;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(states.size(), kMostShown); ++i) {
    // An initial state has nothing to be set against.
    const std::string whole = earlier ? "" : ValuationText(ValuationOf(models_, states[i]));
    shown.push_back(whole.empty() ? Of(states[i], earlier)
                                  : Formatted("%d (%s)", states[i].id, Printable(whole)));
  }
  if (states.size() > kMostShown) {
    shown.push_back(Formatted("and %d more", states.size() - kMostShown));
  }
  return boost::join(shown, ", ");
}

std::string ActionPhrase(const std::string& action) {
  return action.empty() ? "unnamed choice" : "choice " + Quoted(action);
}

std::string LackPhrase(Difference::Kind kind, const std::string& name, bool in_first) {
  const std::string haver = SideWord(in_first);
  const std::string lacker = SideWord(!in_first);
  if (kind == Difference::Kind::kLabel) {
    return Formatted("the %s has the label %s, and the %s has not", haver, Quoted(name), lacker);
  }
  if (kind == Difference::Kind::kRate)
    return Formatted("the %s has a delay%s, and the %s has none like it", haver,
                     name.empty() ? "" : " that earns " + Printable(name), lacker);
  return Formatted("the %s has %s %s, and the %s has none", haver, name.empty() ? "an" : "a",
                   ActionPhrase(name), lacker);
}

}  // namespace epsim::clients
