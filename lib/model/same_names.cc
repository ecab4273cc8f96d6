#include <algorithm>
#include <map>

#include "base/out_of_memory.h"
#include "base/strings.h"
#include "base/tables.h"
#include "epsim/namesakes.h"
#include "model/model_data.h"
#include "model/storm_valuations.h"

namespace epsim {
namespace internal {
namespace {

class StateNames {
 public:
  StateNames(const Model& model, const Model& other) : variables_(model.VariableNames()) {
    names_.reserve(model.state_count());
    for (const StateId state : Ids(model.state_count())) names_.push_back(model.StateName(state));
    // A .pa file may have kept Storm's spelling.
    if (variables_.empty() && other.state_count() > 0 && other.StateName(0).starts_with('(')) {
      Context unlimited;
      variables_ = RespellStormValuations(names_, unlimited);
    }
  }

  const std::vector<std::string>& names() const { return names_; }

  // Their positions here, by name. Nothing if the states differ in some other variable.
  std::optional<std::map<std::string, std::size_t>> SharedVariables(const StateNames& other) const {
    if (variables_.empty() || variables_ == other.variables_) return std::nullopt;
    std::map<std::string, std::size_t> shared;
    std::vector<std::size_t> own;
    for (const std::size_t i : Ids(variables_.size())) {
      const std::string& variable = variables_[i];
      if (variable.empty() || std::ranges::count(other.variables_, variable) == 0 ||
          !shared.emplace(variable, i).second) {
        own.push_back(i);
      }
    }
    const std::vector<std::string> first = ValuesOf(names_[0]);
    const auto is_like_first = [&](const std::string& name) {
      const std::vector<std::string> values = ValuesOf(name);
      return std::ranges::all_of(own, [&](std::size_t i) { return values[i] == first[i]; });
    };
    if (shared.empty() || !std::ranges::all_of(names_, is_like_first)) return std::nullopt;
    return shared;
  }

  void KeepOnly(const std::map<std::string, std::size_t>& variables) {
    for (std::string& name : names_) {
      const std::vector<std::string> values = ValuesOf(name);
      name.clear();
      for (const auto& variable : variables) name.append(values[variable.second]).push_back(',');
    }
  }

 private:
  static std::vector<std::string> ValuesOf(std::string_view name) {
    return SplitAt(name.substr(1, name.size() - 2), ',');
  }

  std::vector<std::string> variables_;
  std::vector<std::string> names_;
};

}  // namespace
}  // namespace internal

std::vector<std::pair<StateId, StateId>> SameNamedStates(const Model& first, const Model& second) {
  return internal::Guarded([&] {
    internal::StateNames left(first, second);
    internal::StateNames right(second, first);
    const auto of_left = left.SharedVariables(right);
    const auto of_right = right.SharedVariables(left);
    if (of_left && of_right) {
      left.KeepOnly(*of_left);
      right.KeepOnly(*of_right);
    }
    internal::HashMap<std::string_view, StateId> in_second;
    for (const StateId state : internal::Ids(second.state_count())) {
      in_second.emplace(right.names()[state], state);
    }
    std::vector<std::pair<StateId, StateId>> pairs;
    for (const StateId state : internal::Ids(first.state_count())) {
      const auto found = in_second.find(left.names()[state]);
      if (found != in_second.end()) pairs.emplace_back(state, found->second);
    }
    return pairs;
  });
}

}  // namespace epsim
