#include "epsim/sparse_rows.h"

#include <algorithm>
#include <bit>
#include <vector>

#include "base/mix.h"
#include "base/number/fraction.h"
#include "base/require.h"
#include "model/draft.h"

namespace epsim {
namespace internal {
namespace {

// Remembers recent doubles, as the number rule takes far longer than a lookup.
class HostNumbers {
 public:
  HostNumbers(Probabilities& probabilities, std::size_t count)
      : probabilities_(probabilities), recent_(std::bit_ceil(std::min(count, kMostRecent))) {}

  static Rational ValueOf(const Rational& value) { return value; }
  static Rational ValueOf(double value) { return ReadDouble(value, NumberRule::kSimplest).value; }
  ValueId IdOf(const Rational& value) { return probabilities_.Exact(value); }
  ValueId IdOf(double value) {
    auto& [known, id] = recent_[Mix(std::bit_cast<std::uint64_t>(value)) & (recent_.size() - 1)];
    if (id == kNone || known != value) {
      id = probabilities_.FromDouble(value);
      known = value;
    }
    return id;
  }

 private:
  static constexpr std::size_t kMostRecent = 4096;

  struct Recent {
    double value = 0;
    ValueId id = kNone;
  };

  Probabilities& probabilities_;
  std::vector<Recent> recent_;
};

// An array of offsets of either width.
class Offsets {
 public:
  Offsets(std::string_view name, std::span<const std::uint64_t> wide,
          std::span<const std::uint32_t> narrow)
      : wide_(wide), narrow_(narrow) {
    if (!wide.empty() && !narrow.empty()) {
      throw Error(ErrorKind::kInvalidArgument,
                  Cat("give either ", name, " or ", name, "_32, not both"));
    }
  }

  std::size_t size() const { return wide_.size() + narrow_.size(); }
  std::uint64_t operator[](std::size_t i) const { return wide_.empty() ? narrow_[i] : wide_[i]; }
  std::uint64_t back() const { return (*this)[size() - 1]; }
  bool Ascends() const { return std::ranges::is_sorted(wide_) && std::ranges::is_sorted(narrow_); }

 private:
  std::span<const std::uint64_t> wide_;
  std::span<const std::uint32_t> narrow_;
};

// Which choices and entries belong to whom. Throws Error if the arrays disagree.
struct RowLayout {
  explicit RowLayout(const SparseRows& rows)
      : state_starts("state_starts", rows.state_starts, rows.state_starts_32),
        choice_starts("choice_starts", rows.choice_starts, rows.choice_starts_32) {
    RequireArgument(choice_starts.size() > 0 && choice_starts.Ascends(),
                    "choice_starts must ascend, and have one entry more than there are choices");
    RequireArgument(is_chain() || (state_starts.Ascends() && state_starts[0] == 0 &&
                                   state_starts.back() == choices()),
                    "state_starts must ascend from 0 to the number of choices");
    RequireArgument(
        rows.actions.empty() || (rows.actions.size() == choices() &&
                                 std::ranges::max(rows.actions) < rows.action_names.size()),
        "actions must give each choice an index into action_names");
    RequireArgument(rows.delays.empty() || (rows.delays.size() == choices() && !rows.counts),
                    "delays must have an entry for each choice, and do not go with counts");
    if (std::max({states(), choices(), entries()}) > kLargestCount) {
      throw Error(ErrorKind::kTooLarge,
                  Cat("the rows are past the limit of ", kLargestCount, " entries"));
    }
  }

  bool is_chain() const { return state_starts.size() == 0; }
  std::size_t states() const { return is_chain() ? choices() : state_starts.size() - 1; }
  std::size_t choices() const { return choice_starts.size() - 1; }
  std::size_t entries() const { return choice_starts.back() - choice_starts[0]; }
  IdRange ChoicesOf(StateId state) const {
    if (is_chain()) return IdsBetween(state, state + 1);
    return IdsBetween(static_cast<ChoiceId>(state_starts[state]),
                      static_cast<ChoiceId>(state_starts[state + 1]));
  }

  Offsets state_starts;
  Offsets choice_starts;
};

// Runs `body`. If that objects to its input, place() says where.
template <class Place, class Body>
void NamingThePlace(Place place, Body body) {
  try {
    body();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kBadInput && error.kind() != ErrorKind::kInvalidArgument) throw;
    throw Error(error.kind(), Cat("in ", place(), ": ", error.cause()), {}, error.options());
  }
}

// Turns a row of counts or weights into probabilities.
class Frequencies {
 public:
  explicit Frequencies(NumberRule numbers) : numbers_(numbers) {}

  void Add(StateId target, double weight) {
    const WrittenNumber number = ReadDouble(weight, numbers_);
    error_ += number.error;
    if (weight >= 0) return Add(target, number.value);
    error_ -= weight;
    least_ = std::min(least_, number.value);
  }
  void Add(StateId target, const Rational& weight) {
    if (weight < 0) RefuseNegative(weight);
    if (weight != 0) row_.push_back({target, weight});
  }

  void MoveTo(Draft& draft) {
    const Rational total = MassOf(row_);
    // Weights have no scale of their own, so only the total tells a residue.
    if (least_ < 0 && (total == 0 || (least_ / total).ToDouble() < -kLargestResidue)) {
      RefuseNegative(least_);
    }
    for (const auto& [target, weight] : row_) {
      draft.AddEntry(target, draft.probabilities().Exact(weight / total));
    }
    // An error in a weight shows in its own share, and again through the total.
    if (error_ > 0) rounding_ = std::max(rounding_, std::min(2.0, 2 * error_ / total.ToDouble()));
    const auto is_whole = [](const Transition& step) { return Denominator(step.probability) == 1; };
    are_counts_ = are_counts_ && total <= kMostSamples && std::ranges::all_of(row_, is_whole);
    if (are_counts_) totals_.push_back(CountOf(total, 1));
    row_.clear();
    error_ = 0;
    least_ = 0;
  }

  // By row. Whole numbers among other weights are no counts.
  std::span<const std::uint64_t> Samples() const {
    return std::span(totals_).first(are_counts_ ? totals_.size() : 0);
  }
  Rational Rounding() const { return RoundUp(rounding_); }

 private:
  [[noreturn]] static void RefuseNegative(const Rational& weight) {
    throw Error(ErrorKind::kBadInput,
                Cat("the count ", Mention(weight.ToString()), " is negative"));
  }

  NumberRule numbers_;
  Distribution row_;
  Rational least_;    // Of the doubles that were left out of `row_` for being negative.
  double error_ = 0;  // Of the weights in `row_`.
  double rounding_ = 0;
  bool are_counts_ = true;
  std::vector<std::uint64_t> totals_;
};

template <class Number>
void AddRows(Draft& draft, const SparseRows& rows, const RowLayout& layout,
             const std::function<SparseEntry<Number>(std::size_t)>& entry) {
  HostNumbers numbers(draft.probabilities(), layout.entries());
  Frequencies frequencies(rows.numbers);
  const ActionId unnamed = draft.Action("");
  std::vector<ActionId> actions;
  for (const std::string& name : rows.action_names) actions.push_back(draft.Action(name));

  const std::size_t states = layout.states();
  const auto add_row = [&](StateId state, ChoiceId choice) {
    const std::size_t end = layout.choice_starts[choice + 1];
    const bool is_delay = !rows.delays.empty() && rows.delays[choice] != 0;
    for (std::size_t i = layout.choice_starts[choice]; i < end; ++i) {
      const auto [target, number] = entry(i);
      if (target >= states) throw Error(ErrorKind::kBadInput, Cat("there is no state ", target));
      if (is_delay && number < 0) RefuseNegativeRate(numbers.ValueOf(number));
      if (rows.counts) {
        frequencies.Add(static_cast<StateId>(target), number);
      } else {
        draft.AddEntry(static_cast<StateId>(target), numbers.IdOf(number));
      }
    }
    if (rows.counts) frequencies.MoveTo(draft);
    is_delay
        ? draft.CloseRates(state)
        : draft.CloseChoice(state, rows.actions.empty() ? unnamed : actions[rows.actions[choice]]);
  };
  for (const StateId state : Ids(states)) {
    for (const ChoiceId choice : layout.ChoicesOf(state)) {
      NamingThePlace([&] { return Cat("choice ", choice, ", of state ", state); },
                     [&] { add_row(state, choice); });
    }
  }
  for (ChoiceId choice = 0; const std::uint64_t samples : frequencies.Samples())
    draft.SetSamples(choice++, samples);
  draft.InheritRounding(frequencies.Rounding());
}

// The rewards of one structure for all states, or for all choices.
struct RewardArray {
  std::string_view owner;  // "state" or "choice".
  std::size_t count;
  std::span<const double> doubles;
  std::span<const Rational> exact;
  void (Draft::*set)(std::uint32_t, std::uint32_t, const Rational&);
};

void AddRewards(Draft& draft, const std::string& name, const RewardArray& array, Context& context) {
  const std::size_t given = array.doubles.size() + array.exact.size();
  const std::string subject = Cat("the ", array.owner, " rewards ", Mention(name));
  RequireArgument(array.doubles.empty() || array.exact.empty(),
                  Cat(subject, " are given both as doubles and as fractions"));
  RequireArgument(
      given == 0 || given == array.count,
      Cat(subject, " have ", given, " values, but there are ", array.count, " ", array.owner, "s"));
  const std::uint32_t structure = draft.RewardId(name);
  Rational value;
  for (const std::uint32_t i : Ids(given)) {
    if (array.doubles.empty()) {
      value = array.exact[i];
    } else if (i == 0 || array.doubles[i] != array.doubles[i - 1]) {
      NamingThePlace(
          [&] { return Cat(subject, ", at ", array.owner, " ", i); },
          [&] { value = ReadDouble(array.doubles[i], draft.probabilities().numbers()).value; });
      draft.Hold(value);
    }
    (draft.*array.set)(i, structure, value);
    context.Poll();
  }
}

void AddLabelsAndInitial(Draft& draft, const SparseRows& rows, std::size_t states) {
  for (const auto& labelled : rows.labels) {
    const std::uint32_t label = draft.Label(labelled.first);
    for (const StateId state : labelled.second) {
      NamingThePlace([&] { return Cat("the label ", Mention(labelled.first)); },
                     [&] { RequireState(state, states); });
      draft.AddLabel(state, label);
    }
  }
  for (const StateId state : rows.initial_states) {
    NamingThePlace([] { return "initial_states"; },
                   [&] {
                     draft.AddInitial(Normalized({{state, 1}}, states));
                   });
  }
  for (const std::uint32_t i : Ids(rows.initial_distributions.size())) {
    NamingThePlace([&] { return Cat("initial distribution ", i); },
                   [&] { draft.AddInitial(Normalized(rows.initial_distributions[i], states)); });
  }
}

template <class Number>
Model Convert(const SparseRows& rows, const std::function<SparseEntry<Number>(std::size_t)>& entry,
              const Limits& limits) {
  const RowLayout layout(rows);
  Context context(limits);
  context.Enter("sparse rows");
  const bool may_lack_mass = rows.subdistributions || rows.counts;
  Draft draft(rows.numbers, may_lack_mass ? RowRule::kFullOrLess : RowRule::kFull, context);
  draft.Reserve(layout.choices(), layout.entries());
  AddRows(draft, rows, layout, entry);
  for (const auto& [name, given] : rows.rewards) {
    AddRewards(draft, name,
               {"state", layout.states(), given.states, given.exact_states, &Draft::SetStateReward},
               context);
    AddRewards(
        draft, name,
        {"choice", layout.choices(), given.choices, given.exact_choices, &Draft::SetChoiceReward},
        context);
  }
  AddLabelsAndInitial(draft, rows, layout.states());
  return std::move(draft).Finish(layout.states());
}

}  // namespace
}  // namespace internal

Model FromSparseRows(const SparseRows& rows,
                     const std::function<SparseEntry<double>(std::size_t)>& entry,
                     const Limits& limits) {
  return internal::Guarded([&] { return internal::Convert(rows, entry, limits); });
}

Model FromSparseRows(const SparseRows& rows,
                     const std::function<SparseEntry<Rational>(std::size_t)>& entry,
                     const Limits& limits) {
  return internal::Guarded([&] { return internal::Convert(rows, entry, limits); });
}

}  // namespace epsim
