#include "analysis/property/property.h"

#include <algorithm>
#include <charconv>
#include <set>

#include "base/require.h"
#include "base/strings.h"
#include "core/problem/observation_review.h"

namespace epsim::internal {
namespace {

[[noreturn]] void RefuseBoundInTime() {
  throw Error(ErrorKind::kUnsupported,
              "in continuous time a property can have neither a bound nor a discount; for those, "
              "use a model checker");
}

class PropertyParser {
 public:
  explicit PropertyParser(std::string_view text) : rest_(text) {}

  Property Run(std::span<const Model> models) && {
    has_delays_ = std::ranges::any_of(models, &Model::HasDelays);
    const bool is_reward = Take("R");
    if (!is_reward) Expect("P", "P or R");
    std::optional<std::string> reward = is_reward ? RewardName() : std::nullopt;
    property_.is_greatest = Take("max");
    const bool has_aim = property_.is_greatest || Take("min");
    if (is_reward && !reward) reward = RewardName();
    for (const char* const sign : {"=", "?"}) Expect(sign, "=?");
    Expect("[", "[");
    is_reward ? ReadRewardPath() : ReadPath();
    Expect("]", "]");
    Take(";");
    if (!Rest().empty()) RefuseRest("the end");

    const char* const letter = is_reward ? "R" : "P";
    RequireArgument(has_aim || std::ranges::all_of(models, IsChain),
                    Cat("the value depends on the choices that a scheduler makes; ask for ", letter,
                        "max=? or ", letter, "min=?"));
    if (is_reward) property_.reward = reward ? *reward : OnlyReward(models);
    property_.labels.assign(labels_.begin(), labels_.end());
    RequireObservable(Observing(property_, {}, /*with_rewards=*/true), models);
    return std::move(property_);
  }

 private:
  using Operator = Condition::Operator;
  static constexpr int kMostNesting = 200;

  std::string_view Rest() {
    rest_.remove_prefix(std::min(rest_.find_first_not_of(" \t\r\n"), rest_.size()));
    return rest_;
  }

  bool Take(std::string_view word) {
    if (!Rest().starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  void Expect(std::string_view word, std::string_view wanted) {
    if (!Take(word)) RefuseRest(wanted);
  }

  [[noreturn]] void RefuseRest(std::string_view wanted) {
    throw Error(
        ErrorKind::kUnsupported,
        Cat("the property has ", Rest().empty() ? "nothing" : Mention(rest_), " in place of ",
            wanted,
            "; epsim knows P=? [F A], P=? [A U B], F<=K, U<=K, R=? [F A] and "
            "R=? [Cdiscount=C], over labels in quotes; for anything else, use a model checker"));
  }

  std::string_view Number() {
    const std::string_view number = Rest().substr(0, rest_.find_first_not_of("0123456789./eE+-"));
    if (number.empty()) RefuseRest("a number");
    rest_.remove_prefix(number.size());
    return number;
  }

  std::optional<std::string> RewardName() {
    if (!Take("{")) return std::nullopt;
    if (!Rest().starts_with('"')) RefuseRest("a name in quotes");
    std::string name = Unquote(rest_);
    Expect("}", "}");
    return name;
  }

  static std::string OnlyReward(std::span<const Model> models) {
    std::set<std::string> names;
    for (const Model& model : models) {
      for (const std::string& name : model.RewardNames()) names.insert(name);
    }
    RequireArgument(!names.empty(), "the property is about rewards, and there are none");
    RequireArgument(
        names.size() == 1,
        Cat("there are several reward structures; name one, as in R{", Quote(*names.begin()), "}"));
    return *names.begin();
  }

  void ReadPath() {
    if (!Take("F")) {
      property_.safe = ReadCondition();
      Expect("U", "U");
    }
    if (Take("<=")) {
      if (has_delays_) RefuseBoundInTime();
      const std::string_view number = Number();
      const auto [end, error] =
          std::from_chars(number.data(), number.data() + number.size(), property_.steps.emplace());
      RequireArgument(
          error == std::errc() && end == number.data() + number.size(),
          Cat("the bound on the steps must be a whole number, but is ", Mention(number)));
    }
    property_.target = ReadCondition();
  }

  void ReadRewardPath() {
    if (Take("Cdiscount")) {
      Expect("=", "=");
      property_.kind = Property::Kind::kDiscountedReward;
      property_.discount = Rational::Parse(Number());
      return RequireArgument(property_.discount > 0 && property_.discount < 1,
                             "the discount of a property must be above 0 and below 1");
    }
    Expect("F", "F or Cdiscount");
    property_.kind = Property::Kind::kRewardUntilTarget;
    property_.target = ReadCondition();
  }

  Condition ReadCondition() {
    ReadOr(0);
    return {std::exchange(items_, {})};
  }

  void ReadOr(int depth) {
    for (ReadAnd(depth); Take("|"); items_.push_back({Operator::kOr})) ReadAnd(depth);
  }

  void ReadAnd(int depth) {
    for (ReadAtom(depth); Take("&"); items_.push_back({Operator::kAnd})) ReadAtom(depth);
  }

  void ReadAtom(int depth) {
    RequireArgument(depth < kMostNesting, "the property is nested too deeply");
    if (Take("!")) {
      ReadAtom(depth + 1);
      items_.push_back({Operator::kNot});
    } else if (Take("(")) {
      ReadOr(depth + 1);
      Expect(")", ")");
    } else if (Take("true")) {
      items_.push_back({Operator::kTrue});
    } else if (Take("false")) {
      items_.insert(items_.end(), {{Operator::kTrue}, {Operator::kNot}});
    } else if (Rest().starts_with('"')) {
      items_.push_back({Operator::kLabel, Unquote(rest_)});
      labels_.insert(items_.back().label);
    } else {
      RefuseRest("a label (define one for a condition on variables)");
    }
  }

  std::string_view rest_;
  Property property_;
  bool has_delays_ = false;
  std::vector<Condition::Item> items_;
  std::set<std::string> labels_;
};

}  // namespace

bool Condition::HoldsFor(const std::vector<std::string>& labels) const {
  std::vector<bool> stack;
  for (const auto& [kind, label] : items) {
    if (kind == Operator::kTrue || kind == Operator::kLabel) {
      stack.push_back(kind == Operator::kTrue || std::ranges::count(labels, label) != 0);
    } else if (kind == Operator::kNot) {
      stack.back().flip();
    } else {
      const bool last = stack.back();
      stack.pop_back();
      stack.back() = kind == Operator::kAnd ? stack.back() && last : stack.back() || last;
    }
  }
  return stack.back();
}

Property PropertyOf(std::string_view text, std::span<const Model> models) {
  Property property = PropertyParser(text).Run(models);
  const bool counts_steps = property.steps || property.kind == Property::Kind::kDiscountedReward;
  if (counts_steps && std::ranges::any_of(models, &Model::HasDelays)) RefuseBoundInTime();
  return property;
}

Observation Observing(const Property& property, Observation observation, bool with_rewards) {
  std::vector<std::string> labels = observation.labels.value_or(std::vector<std::string>());
  for (const std::string& label : property.labels) {
    if (std::ranges::count(labels, label) == 0) labels.push_back(label);
  }
  observation.labels = std::move(labels);
  if (property.has_rewards()) std::erase(observation.rewards, property.reward);
  if (property.has_rewards() && with_rewards) observation.rewards.push_back(property.reward);
  return observation;
}

std::vector<std::string> ReviewFor(const Property& property, const Observation& observation,
                                   std::span<const Model> models) {
  std::vector<std::string> warnings = ReviewObservation(
      Observing(property, observation, /*with_rewards=*/true), models, RewardUse::kByDifference);
  std::erase_if(warnings, [](const std::string& warning) {
    return OptionsAdvisedBy(warning) == std::vector{Option::kRewards};
  });
  const auto lacks_reward = [&](const Model& model) {
    return std::ranges::count(model.RewardNames(), property.reward) == 0;
  };
  if (property.has_rewards() && std::ranges::any_of(models, lacks_reward)) {
    warnings.push_back(Cat("only one of the models has the reward structure ",
                           Mention(property.reward), ", so the other earns nothing"));
  }
  return warnings;
}

void RequireUnboundedProbability(const Property& property) {
  RequireArgument(!property.has_rewards() && !property.steps,
                  "with hidden steps, a property can have neither rewards nor a bound on its steps",
                  Option::kNotWeak);
}

bool IsChain(const Model& model) {
  const Graph& graph = DataOf(model).graph;
  return model.initial_distributions().size() <= 1 &&
         std::ranges::all_of(graph.states(),
                             [&](StateId s) { return graph.choices(s).size() <= 1; });
}

}  // namespace epsim::internal
