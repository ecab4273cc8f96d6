#include "model/storm_valuations.h"

#include <algorithm>

#include "base/strings.h"

namespace epsim::internal {
namespace {

std::string_view WithoutOuterBlanks(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
  return text.substr(0, text.find_last_not_of(" \t") + 1);
}

bool IsWholeOrBoolean(std::string_view value) {
  if (value == "true" || value == "false") return true;
  if (value.starts_with('-')) value.remove_prefix(1);
  return !value.empty() && std::ranges::all_of(value, [](char c) { return c >= '0' && c <= '9'; });
}

}  // namespace

std::optional<std::string> NameOfStormValuation(std::string_view text,
                                                std::vector<std::string>& variables) {
  if (std::ranges::count(text, '&') + 1 != std::ssize(variables)) return std::nullopt;
  std::string name = "(";
  for (std::string& known : variables) {
    const std::size_t end = std::min(text.find('&'), text.size());
    std::string_view variable = WithoutOuterBlanks(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    std::string_view value = "true";
    if (variable.starts_with('!')) {
      variable.remove_prefix(1);
      value = "false";
    } else if (const std::size_t sign = variable.find('='); sign != std::string_view::npos) {
      value = WithoutOuterBlanks(variable.substr(sign + 1));
      variable = WithoutOuterBlanks(variable.substr(0, sign));
    }
    if (known.empty()) known = variable;
    const bool fits = variable.empty() ? value == "true" : variable == known;
    if (!fits || !IsWholeOrBoolean(value)) return std::nullopt;
    name.append(value).push_back(',');
  }
  name.back() = ')';
  return name;
}

std::vector<std::string> RespellStormValuations(std::vector<std::string>& names, Context& context) {
  // A lone word such as "idle" is a name, and not a true Boolean.
  const auto has_sign = [](const std::string& name) {
    return name.find_first_of("!=") != std::string::npos;
  };
  if (std::ranges::none_of(names, has_sign)) return {};
  std::vector<std::string> variables(SplitAt(names[0], '&').size());
  for (const std::string& name : names) {
    if (!NameOfStormValuation(name, variables)) return {};
    context.Poll(variables.size());
  }
  for (std::string& name : names) {
    name = NameOfStormValuation(name, variables).value();
    context.Poll(variables.size());
  }
  return variables;
}

}  // namespace epsim::internal
