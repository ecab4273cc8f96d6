#include "tests/oracle/values.h"

#include <unistd.h>

#include <algorithm>

#include "epsim/io.h"

namespace epsim::test {
namespace {

using Form = SampleProperty::Form;
constexpr int kSampleSteps = 5;

bool HasLabel(const Model& model, StateId state, const char* label) {
  return std::ranges::count(model.Labels(state), label) != 0;
}

bool IsBetter(const ExactValue& a, const ExactValue& b, bool is_greatest) {
  const auto below = [](const ExactValue& x, const ExactValue& y) { return x && (!y || *x < *y); };
  return is_greatest ? below(b, a) : below(a, b);
}

std::vector<ExactValue> BoundedValues(const Model& model, bool is_greatest) {
  std::vector<ExactValue> values(model.state_count(), Rational());
  for (int step = 0; step <= kSampleSteps; ++step) {
    const std::vector<ExactValue> before = values;
    for (StateId s = 0; s < values.size(); ++s) {
      std::vector<Rational> sums;
      for (const Choice& choice : model.Choices(s)) {
        Rational& sum = sums.emplace_back();
        for (const auto& [target, p] : choice.distribution)
          sum = sum + p * before[target].value_or(0);
      }
      if (sums.empty() || HasLabel(model, s, "bad")) sums = {0};
      if (HasLabel(model, s, "goal")) sums = {1};
      values[s] = is_greatest ? std::ranges::max(sums) : std::ranges::min(sums);
    }
  }
  return values;
}

}  // namespace

std::vector<Rational> LeastSolution(std::vector<std::vector<Rational>> rows,
                                    const std::vector<Rational>& gains) {
  const std::size_t n = rows.size();
  std::vector<bool> gains_some(n);
  for (std::size_t round = 0; round <= n; ++round) {
    for (const auto& [s, t] : AllPairs(n))
      gains_some[s] = gains_some[s] || gains[s] != 0 || (rows[s][t] > 0 && gains_some[t]);
  }
  for (std::size_t s = 0; s < n; ++s) {
    for (Rational& p : rows[s]) p = gains_some[s] ? -p : 0;
    rows[s][s] = rows[s][s] + 1;
    rows[s].push_back(gains[s]);
  }
  for (const auto& [pivot, s] : AllPairs(n)) {
    if (s == pivot || rows[s][pivot] == 0) continue;
    const Rational factor = rows[s][pivot] / rows[pivot][pivot];
    for (std::size_t t = 0; t <= n; ++t) rows[s][t] = rows[s][t] - factor * rows[pivot][t];
  }
  std::vector<Rational> values(n);
  for (std::size_t s = 0; s < n; ++s) values[s] = rows[s][n] / rows[s][s];
  return values;
}

std::string SampleProperty::Text() const {
  const std::array<std::string, 5> paths = {
      R"(F "goal")", R"(!"bad" U "goal")",
      R"(!"bad" U<=)" + std::to_string(kSampleSteps) + R"( "goal")", R"(F "goal")",
      "Cdiscount=0.9"};
  return std::string(form < Form::kReward ? "P" : "R") + (is_greatest ? "max" : "min") + "=? [" +
         paths.at(static_cast<std::size_t>(form)) + "]";
}

std::vector<SampleProperty> SampleProperties() {
  std::vector<SampleProperty> all;
  for (const Form form :
       {Form::kReach, Form::kUntil, Form::kBoundedUntil, Form::kReward, Form::kDiscounted})
    all.insert(all.end(), {{form, false}, {form, true}});
  return all;
}

std::vector<ExactValue> ValuesUnder(const Model& model, SampleProperty property,
                                    const std::vector<std::size_t>& picks) {
  const std::size_t n = model.state_count();
  const bool is_discounted = property.form == Form::kDiscounted;
  std::vector<std::vector<Rational>> rows(n, std::vector<Rational>(n));
  std::vector<Rational> is_goal(n);
  std::vector<Rational> rewards(n);
  for (StateId s = 0; s < n; ++s) {
    is_goal[s] = !is_discounted && HasLabel(model, s, "goal") ? 1 : 0;
    if (is_goal[s] == 1 || (property.form == Form::kUntil && HasLabel(model, s, "bad"))) continue;
    rewards[s] = model.StateRewards(s)["r"];
    if (model.ChoiceCount(s) == 0) continue;
    Choice choice = model.Choices(s)[picks[s]];
    rewards[s] = rewards[s] + choice.rewards["r"];
    for (const auto& [target, p] : choice.distribution)
      rows[s][target] = is_discounted ? p * Rational(9, 10) : p;
  }
  const std::vector<Rational> sums = LeastSolution(rows, is_discounted ? rewards : is_goal);
  if (property.form != Form::kReward) return {sums.begin(), sums.end()};
  for (StateId s = 0; s < n; ++s) rewards[s] = sums[s] == 1 ? rewards[s] : 0;
  const std::vector<Rational> totals = LeastSolution(rows, rewards);
  std::vector<ExactValue> values(n);
  for (StateId s = 0; s < n; ++s) values[s] = sums[s] == 1 ? ExactValue(totals[s]) : std::nullopt;
  return values;
}

std::vector<ExactValue> BestValues(const Model& model, SampleProperty property) {
  if (property.form == Form::kBoundedUntil) return BoundedValues(model, property.is_greatest);
  std::vector<std::size_t> picks(model.state_count());
  std::vector<ExactValue> best = ValuesUnder(model, property, picks);
  for (StateId s = 0; s < picks.size();) {
    if (++picks[s] >= model.ChoiceCount(s)) {
      picks[s++] = 0;
      continue;
    }
    s = 0;
    const std::vector<ExactValue> values = ValuesUnder(model, property, picks);
    for (std::size_t i = 0; i < best.size(); ++i)
      best[i] = IsBetter(values[i], best[i], property.is_greatest) ? values[i] : best[i];
  }
  return best;
}

ExactValue BestValue(const Model& model, SampleProperty property) {
  const std::vector<ExactValue> values = BestValues(model, property);
  std::vector<ExactValue> means;
  for (const Distribution& initial : model.initial_distributions()) {
    ExactValue& mean = means.emplace_back(0);
    for (const auto& [state, p] : initial)
      mean = mean && values[state] ? ExactValue(*mean + p * *values[state]) : std::nullopt;
  }
  return std::ranges::min(means, [&](const ExactValue& a, const ExactValue& b) {
    return IsBetter(a, b, property.is_greatest);
  });
}

namespace {

class RewardSampler {
 public:
  RewardSampler(std::uint64_t seed, const RewardSampleShape& shape)
      : seed_(seed),
        shape_(shape),
        dice_(seed),
        changes_(seed + 1000 * shape.variant),
        is_full_(seed % 4 != 0 || shape.has_names) {}

  Model Run() && {
    for (StateId s = 0; s < shape_.states; ++s) builder_.AddState("x=" + std::to_string(s));
    for (StateId s = 0; s < shape_.states; ++s) {
      builder_.SetReward(s, "r", dice_.OneIn(4) ? Reward() : 0);
      if (!is_full_ && dice_.OneIn(8)) continue;
      for (std::size_t left = shape_.is_chain ? 1 : 1 + dice_.Below(2); left > 0; --left)
        AddChoice(s);
    }
    builder_.AddLabel(shape_.states - 1, "goal");
    if (Change(6) != 0) builder_.AddLabel(3, "goal");
    builder_.AddLabel(2 + Change(4), "bad");
    const bool is_spread = seed_ % 5 == 0 && !shape_.has_names;
    if (is_spread) builder_.AddInitialDistribution({{0, {1, 3}}, {1, {2, 3}}});
    if (!is_spread || !shape_.is_chain) builder_.AddInitial(Change(8));
    return builder_.Build();
  }

 private:
  std::uint32_t Change(std::size_t one_in) {
    return shape_.variant != 0 && changes_.OneIn(one_in) ? 1 : 0;
  }

  Rational Reward() {
    return Rational(dice_.OneIn(2) ? dice_.Below(7) : 0, 2) + Change(6) -
           (shape_.has_negative_rewards ? 1 : 0);
  }

  void AddChoice(StateId s) {
    Distribution steps(1 + dice_.Below(3));
    Rational total = !is_full_ && dice_.OneIn(4) ? 1 : 0;
    for (auto& [target, weight] : steps) {
      target = (dice_.Below(shape_.states) + Change(12)) % shape_.states;
      weight = 1 + dice_.Below(5) + Change(5);
      total = total + weight;
    }
    // A trap makes rewards infinite, and probabilities less than 1.
    if (seed_ % 3 != 0 && s + 2 == shape_.states) steps = {{s, total}};
    for (Transition& step : steps) step.probability = step.probability / total;
    builder_.AddChoice(s, {dice_.Below(4) + Change(16) > 2 ? "b" : "a", steps, {{"r", Reward()}}});
  }

  std::uint64_t seed_;
  RewardSampleShape shape_;
  Dice dice_;
  Dice changes_;
  bool is_full_;
  ModelBuilder builder_;
};

}  // namespace

Model RewardSample(std::uint64_t seed, const RewardSampleShape& shape) {
  Model model = RewardSampler(seed, shape).Run();
  if (!shape.has_names) return model;
  // A reader takes these names for valuations.
  const std::filesystem::path path = std::filesystem::temp_directory_path() /
                                     ("epsim-sample-" + std::to_string(getpid()) + ".drn");
  WriteModel(model, path);
  model = ReadModel(path);
  std::filesystem::remove(path);
  return model;
}

}  // namespace epsim::test
