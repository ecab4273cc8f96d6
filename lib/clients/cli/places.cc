#include "places.h"

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace epsim::cli {
namespace {

std::vector<std::string> ValuesOf(const std::string& name) {
  if (!name.starts_with('(') || !name.ends_with(')')) return {};
  return absl::StrSplit(name.substr(1, name.size() - 2), ',');
}

}  // namespace

std::string NameOrRoot(const Job& job, const StateOrRoot& place) {
  return place ? job.NameOf(*place) : "(root)";
}

std::vector<std::string> NamesOf(const Job& job, const std::vector<State>& states) {
  std::vector<std::string> names;
  names.reserve(states.size());
  for (const State state : states) names.push_back(job.NameOf(state));
  return names;
}

Report::Value IndexOrNull(const std::optional<std::size_t>& index) {
  return index ? Report::Value(std::uint64_t{*index}) : nullptr;
}

PlaceNamer::PlaceNamer(const Job& job)
    : job_(job),
      variables_{job.model(Side::kLeft).VariableNames(), job.model(Side::kRight).VariableNames()} {}

std::string PlaceNamer::Of(const StateOrRoot& place, const StateOrRoot& earlier) const {
  std::string name = NameOrRoot(job_, place);
  if (!place) return name;
  const std::vector<std::string>& variables = variables_.at(place->side == Side::kLeft ? 0 : 1);
  const std::vector<std::string> values = ValuesOf(name);
  if (variables.empty() || values.size() != variables.size()) return Printable(name);

  StateOrRoot before = earlier;
  const std::vector<Distribution>& initial = job_.model(place->side).initial_distributions();
  if (!before && initial.size() == 1 && initial[0].size() == 1) {
    before = State{place->side, initial[0][0].target};
  }
  std::vector<std::string> old_values = ValuesOf(NameOrRoot(job_, before));
  if (!before || old_values.size() != values.size()) old_values.assign(values.size(), "");
  std::vector<std::string> changes;
  for (std::size_t i = 0; i < values.size(); ++i) {
    // Storm's files do not name a Boolean that is always true.
    if (values[i] == old_values[i] || variables[i].empty()) continue;
    changes.push_back(variables[i] + "=" + values[i]);
  }
  if (changes.empty()) return std::to_string(place->id);
  return absl::StrFormat("%d (%s)", place->id, Printable(absl::StrJoin(changes, ", ")));
}

std::string PlaceNamer::Of(const std::vector<State>& states, const StateOrRoot& earlier) const {
  constexpr std::size_t kMostShown = 4;
  std::vector<std::string> shown;
  for (std::size_t i = 0; i < std::min(states.size(), kMostShown); ++i) {
    shown.push_back(Of(states[i], earlier));
  }
  if (states.size() > kMostShown) {
    shown.push_back(absl::StrFormat("and %d more", states.size() - kMostShown));
  }
  return absl::StrJoin(shown, ", ");
}

std::string ActionPhrase(const std::string& action) {
  return action.empty() ? "unnamed choice" : "choice " + Quoted(action);
}

std::string LackPhrase(Difference::Kind kind, const std::string& name, bool in_first) {
  const char* const haver = in_first ? "first" : "second";
  const char* const lacker = in_first ? "second" : "first";
  if (kind == Difference::Kind::kLabel) {
    return absl::StrFormat("the %s has the label %s, and the %s has not", haver, Quoted(name),
                           lacker);
  }
  return absl::StrFormat("the %s has %s %s, and the %s has none", haver, name.empty() ? "an" : "a",
                         ActionPhrase(name), lacker);
}

}  // namespace epsim::cli
