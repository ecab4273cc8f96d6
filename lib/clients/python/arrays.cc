// Models from and to compressed sparse rows.
#include <deque>
#include <unordered_map>

#include "module.h"

namespace epsim::clients::python {
namespace {

template <class Item>
using Vector = nb::ndarray<const Item, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

// Valid while `given` holds the array, as nothing is converted.
template <class Item>
std::optional<std::span<const Item>> SpanOf(nb::handle array) {
  Vector<Item> view;
  if (!nb::try_cast(array, view, /*convert=*/false)) return std::nullopt;
  return std::span(view.data(), view.size());
}

template <class Item>
std::span<const Item> SpanAt(const nb::dict& given, const char* key) {
  if (!given.contains(key)) return {};
  if (const auto items = SpanOf<Item>(given[key])) return *items;
  throw Error(ErrorKind::kInvalidArgument, std::string(key) + " is an array of the wrong type");
}

// An array of doubles, or else a list of exact numbers, which `exact` then keeps.
void TakeNumbers(nb::handle numbers, std::span<const double>& doubles,
                 std::span<const Rational>& fractions, std::deque<std::vector<Rational>>& exact) {
  if (const auto items = SpanOf<double>(numbers)) {
    doubles = *items;
  } else if (!numbers.is_none()) {
    for (exact.emplace_back(); const nb::handle number : numbers)
      exact.back().push_back(RationalOf(number));
    fractions = exact.back();
  }
}

template <class Target, class Number>
Model Convert(const SparseRows& rows, std::span<const Target> targets,
              std::span<const Number> values, const nb::dict& given) {
  if (targets.size() != values.size() ||
      (!rows.choice_starts.empty() && rows.choice_starts.back() != targets.size())) {
    throw Error(ErrorKind::kInvalidArgument,
                "there must be as many targets and probabilities as the last offset says");
  }
  const std::function<SparseEntry<Number>(std::size_t)> entry = [&](std::size_t i) {
    return SparseEntry<Number>{static_cast<std::uint64_t>(targets[i]), values[i]};
  };
  return Call(given).Run([&](const Limits& limits) { return FromSparseRows(rows, entry, limits); });
}

Model FromRows(const nb::dict& given) {
  std::vector<std::string> action_names;
  Take(given, "action_names", action_names);
  SparseRows rows = {.state_starts = SpanAt<std::uint64_t>(given, "state_starts"),
                     .choice_starts = SpanAt<std::uint64_t>(given, "choice_starts"),
                     .actions = SpanAt<std::uint32_t>(given, "actions"),
                     .action_names = action_names};
  Take(given, "numbers", rows.numbers);
  Take(given, "subdistributions", rows.subdistributions);
  Take(given, "counts", rows.counts);
  rows.delays = SpanAt<std::uint8_t>(given, "delays");
  for (const auto [name, array] : nb::cast<nb::dict>(given["labels"])) {
    const auto states = SpanOf<StateId>(array);
    if (!states) throw Error(ErrorKind::kInvalidArgument, "a label is an array of the wrong type");
    rows.labels[nb::cast<std::string>(name)].assign(states->begin(), states->end());
  }
  for (const nb::handle initial : given["initial"])
    rows.initial_distributions.push_back(DistributionOf(initial));
  std::deque<std::vector<Rational>> exact;
  for (const auto [name, values] : nb::cast<nb::dict>(given["rewards"])) {
    SparseRewards& rewards = rows.rewards[nb::cast<std::string>(name)];
    TakeNumbers(values[0], rewards.states, rewards.exact_states, exact);
    TakeNumbers(values[1], rewards.choices, rewards.exact_choices, exact);
  }

  std::span<const double> doubles;
  std::span<const Rational> fractions;
  TakeNumbers(given["probabilities"], doubles, fractions, exact);
  const auto convert = [&](auto targets) {
    return fractions.empty() ? Convert(rows, targets, doubles, given)
                             : Convert(rows, targets, fractions, given);
  };
  const auto narrow = SpanOf<std::int32_t>(given["targets"]);
  return narrow ? convert(*narrow) : convert(SpanAt<std::int64_t>(given, "targets"));
}

// Gives each distinct value a number, in the order of first use.
template <class Value>
class Numbering {
 public:
  std::int64_t operator()(const Value& value) {
    const auto [place, is_new] = numbers_.try_emplace(value, std::ssize(values_));
    if (is_new) values_.push_back(value);
    return place->second;
  }
  const std::vector<Value>& values() const { return values_; }

 private:
  std::unordered_map<Value, std::int64_t> numbers_;
  std::vector<Value> values_;
};

// Probabilities and rewards are indices into "values". A delay has rates for its probabilities.
nb::dict ToRows(const Model& model) {
  using Column = std::vector<std::int64_t>;
  Numbering<Rational> values;
  Numbering<std::string> actions;
  std::map<std::string, Column> columns = {{"state_starts", {0}}, {"choice_starts", {0}},
                                           {"targets", {}},       {"probabilities", {}},
                                           {"actions", {}},       {"delays", {}}};
  std::map<std::string, Column> labels;
  std::map<std::string, std::pair<Column, Column>> rewards;
  for (const std::string& name : model.LabelNames()) labels[name];
  for (const std::string& name : model.RewardNames()) rewards[name];
  Column& targets = columns["targets"];
  Column& probabilities = columns["probabilities"];
  for (StateId state = 0; state < model.state_count(); ++state) {
    for (const std::string& label : model.Labels(state)) labels[label].push_back(state);
    for (auto& [name, both] : rewards)
      both.first.push_back(values(model.StateRewards(state)[name]));
    for (std::size_t index = 0; index < model.ChoiceCount(state); ++index) {
      const ChoiceView choice = model.ChoiceAt(state, index);
      for (std::size_t i = 0; i < choice.size(); ++i) {
        targets.push_back(choice.target(i));
        probabilities.push_back(values(choice.exit_rate() == 0
                                           ? choice.probability(i)
                                           : choice.probability(i) * choice.exit_rate()));
      }
      for (auto& [name, both] : rewards) both.second.push_back(values(choice.rewards()[name]));
      columns["actions"].push_back(actions(choice.action()));
      columns["delays"].push_back(choice.exit_rate() == 0 ? 0 : 1);
      columns["choice_starts"].push_back(std::ssize(targets));
    }
    columns["state_starts"].push_back(std::ssize(columns["actions"]));
  }

  nb::dict rows;
  for (auto& [name, column] : columns) rows[name.c_str()] = ArrayOf(std::move(column));
  rows["labels"] = nb::dict();
  rows["rewards"] = nb::dict();
  for (auto& [name, states] : labels) rows["labels"][nb::cast(name)] = ArrayOf(std::move(states));
  for (auto& [name, both] : rewards) {
    rows["rewards"][nb::cast(name)] =
        nb::make_tuple(ArrayOf(std::move(both.first)), ArrayOf(std::move(both.second)));
  }
  rows["values"] = values.values();
  rows["action_names"] = actions.values();
  return rows;
}

}  // namespace

void BindArrays(nb::module_& module) {
  module.def("from_rows", &FromRows);
  module.def("to_rows", &ToRows);
  module.def("row_of_doubles",
             [](const std::vector<StateId>& targets, const std::vector<double>& row) {
               return ToPython(DistributionFromDoubles(targets, row, {.subdistributions = true}));
             });
}

}  // namespace epsim::clients::python
