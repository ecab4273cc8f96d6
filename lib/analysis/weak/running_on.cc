#include "analysis/weak/running_on.h"

#include <algorithm>
#include <queue>

#include "base/graph/components.h"
#include "base/graph/elimination.h"
#include "base/number/fraction.h"

namespace epsim::internal {
namespace {

// Both kinds of numbers round down, so each row is at most the true one. What it lacks of 1 then
// bounds its error, whatever happened on the way.
struct WordNumbers {
  using Number = std::uint64_t;
  static constexpr Number kOne = Number{1} << kBitsOfWordArithmetic;

  static Number Of(const Rational& value) {
    return absl::Int128Low64(FloorTimes(value, Integer(absl::int128(kOne))).small());
  }
  static Number Times(Number a, Number b) {
    return absl::Uint128Low64(absl::uint128{a} * b >> kBitsOfWordArithmetic);
  }
  static Number Given(Number part, Number loop) {
    return absl::Uint128Low64(absl::uint128(
        (Integer(absl::int128(part) << kBitsOfWordArithmetic) / Integer(absl::int128(kOne - loop)))
            .small()));
  }
  static Rational ToRational(Number number) {
    constexpr std::uint64_t kPowerOfTen = 1'000'000'000'000'000'000;
    return {static_cast<std::int64_t>(Times(number, kPowerOfTen)),
            static_cast<std::int64_t>(kPowerOfTen)};
  }
  static std::int64_t Work(Number) { return 1; }
  static std::size_t Bytes(Number) { return 0; }
};

struct FractionNumbers {
  using Number = Rational;

  Rational Of(const Rational& value) const {
    return scale == 0 ? value : Ratio(FloorTimes(value, scale), scale);
  }
  Rational Times(const Rational& a, const Rational& b) const { return Of(a * b); }
  Rational Given(const Rational& part, const Rational& loop) const { return Of(part / (1 - loop)); }
  static Rational ToRational(const Rational& number) { return number; }
  static std::int64_t Work(const Rational& number) { return WorkWith(number); }
  static std::size_t Bytes(const Rational& number) { return HeapBytes(number); }

  Integer scale;  // 0 for exact numbers.
};

template <class Numbers>
class RunOnElimination {
 public:
  RunOnElimination(const Graph& graph, MassTable& masses, ActionId hidden, Numbers numbers,
                   std::int64_t most_work, Context& context)
      : graph_(graph),
        masses_(masses),
        numbers_(std::move(numbers)),
        work_left_(most_work),
        context_(context),
        memory_(context, graph.state_count() * std::size_t{96}),
        is_forced_(graph.state_count()),
        is_needed_(graph.state_count()),
        uses_(graph.state_count()),
        rows_(graph.state_count()),
        place_(graph.state_count(), kNone),
        is_pending_(graph.state_count()),
        sources_(graph.state_count()),
        source_count_(graph.state_count()),
        values_(masses.size()) {
    for (const StateId state : graph.states()) is_forced_[state] = IsForced(graph, state, hidden);
  }

  std::optional<Graph> Run(std::span<const StateId> kept) && {
    for (const StateId state : kept) is_needed_[state] = true;
    std::vector<StateId> through;
    std::vector<std::size_t> ends = {0};
    for (const StateId state : graph_.states()) {
      for (const Entry entry : graph_.entries_of_state(state)) {
        if (graph_.label(entry.target) != graph_.label(state)) is_needed_[entry.target] = true;
        if (!RunsOn(state, entry.target)) continue;
        ++uses_[entry.target];
        through.push_back(entry.target);
      }
      ends.push_back(through.size());
    }
    ForEachComponent(
        graph_.state_count(), graph_.states(),
        [&](StateId state) -> bool { return is_forced_[state]; },
        [&](StateId state) {
          return std::span(through).subspan(ends[state], ends[state + 1] - ends[state]);
        },
        std::identity(), context_,
        [&](std::span<const StateId> members) {
          if (work_left_ >= 0) Solve(members);
        });
    Graph result;
    for (const StateId state : graph_.states()) {
      if (work_left_ < 0) return std::nullopt;
      AddState(state, result);
    }
    return result;
  }

 private:
  using Number = typename Numbers::Number;
  struct Term {
    StateId target;
    Number mass;
  };
  using Row = std::vector<Term>;

  bool RunsOn(StateId source, StateId target) const {
    return is_forced_[target] && graph_.label(target) == graph_.label(source);
  }

  const Number& NumberOf(ValueId value) {
    if (values_[value] == Number()) values_[value] = numbers_.Of(masses_.exact(value));
    return values_[value];
  }

  // Adds `factor` times `added`, and calls is_new(target) for each target that the row gains.
  template <class IsNew>
  void Add(Row& row, std::span<const Term> added, const Number& factor, IsNew is_new) {
    for (const std::uint32_t i : Ids(row.size())) place_[row[i].target] = i;
    for (const auto& [target, mass] : added) {
      if (place_[target] == kNone) {
        row.push_back({target, numbers_.Times(factor, mass)});
        is_new(target);
      } else {
        row[place_[target]].mass = row[place_[target]].mass + numbers_.Times(factor, mass);
      }
    }
    for (const Term& term : row) place_[term.target] = kNone;
    const std::int64_t work =
        std::ssize(row) +
        (added.empty()
             ? 0
             : std::ssize(added) * std::max(Numbers::Work(factor), Numbers::Work(added[0].mass)));
    work_left_ -= work;
    context_.Poll(static_cast<std::uint64_t>(work));
  }

  // With the finished rows in place of their states.
  Row RowOf(StateId state, Entries entries) {
    Row row;
    for (const auto [target, value] : entries) {
      if (!RunsOn(state, target) || is_pending_[target]) row.push_back({target, NumberOf(value)});
    }
    for (const auto [target, value] : entries) {
      if (RunsOn(state, target) && !is_pending_[target])
        Add(row, rows_[target], NumberOf(value), [](StateId) {});
    }
    return row;
  }

  static std::size_t BytesOfRow(const Row& row) {
    return row.empty() ? 0 : row.size() * (2 * sizeof(Term) + Numbers::Bytes(row[0].mass));
  }

  // Calls change(), and charges what that adds to the state's row.
  template <class Change>
  void ChangeRow(StateId state, Change change) {
    const std::size_t before = BytesOfRow(rows_[state]);
    change();
    memory_.Resize(memory_.bytes() + BytesOfRow(rows_[state]) - before);
  }

  // Frees the rows that the state's choices were the last to use.
  void Release(StateId state) {
    for (const Entry entry : graph_.entries_of_state(state)) {
      if (RunsOn(state, entry.target) && --uses_[entry.target] == 0 && !is_needed_[entry.target])
        ChangeRow(entry.target, [&] { rows_[entry.target] = Row(); });
    }
  }

  void Solve(std::span<const StateId> members) {
    for (const StateId state : members) is_pending_[state] = true;
    for (const StateId state : members) {
      ChangeRow(state, [&] { rows_[state] = RowOf(state, graph_.entries_of_state(state)); });
      for (const Term& term : rows_[state]) NoteSource(state, term.target);
    }
    if (members.size() > 1) Substitute(Eliminate(members));
    for (const StateId state : members) is_pending_[state] = false;
    for (const StateId state : members) Release(state);
  }

  void NoteSource(StateId source, StateId target) {
    if (!is_pending_[target]) return;
    sources_[target].push_back(source);
    ++source_count_[target];
  }

  static Number TakeTerm(Row& row, StateId target) {
    const auto term = std::ranges::find(row, target, &Term::target);
    if (term == row.end()) return Number();
    Number mass = std::exchange(*term, Term(row.back())).mass;
    row.pop_back();
    return mass;
  }

  // Returns the order. Afterwards a row has only the members that come after its own.
  std::vector<StateId> Eliminate(std::span<const StateId> members) {
    using Candidate = std::pair<std::size_t, StateId>;
    const auto fill = [&](StateId state) { return source_count_[state] * rows_[state].size(); };
    std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> queue;
    for (const StateId state : members) queue.emplace(fill(state), state);
    std::vector<StateId> order;
    while (!queue.empty() && work_left_ >= 0) {
      const auto [cost, state] = queue.top();
      queue.pop();
      if (fill(state) > cost) {
        queue.emplace(fill(state), state);
      } else {
        EliminateOne(order.emplace_back(state));
      }
    }
    return order;
  }

  void EliminateOne(StateId gone) {
    is_pending_[gone] = false;
    Row& row = rows_[gone];
    ChangeRow(gone, [&] {
      const Number loop = TakeTerm(row, gone);
      for (Term& term : row) {
        if (loop != Number()) term.mass = numbers_.Given(term.mass, loop);
        source_count_[term.target] -= is_pending_[term.target] ? 1U : 0U;
      }
    });
    for (const StateId source : std::exchange(sources_[gone], {})) {
      if (!is_pending_[source]) continue;
      ChangeRow(source, [&] {
        Add(rows_[source], row, TakeTerm(rows_[source], gone),
            [&](StateId target) { NoteSource(source, target); });
      });
    }
  }

  void Substitute(const std::vector<StateId>& order) {
    for (const StateId state : order | std::views::reverse) {
      if (work_left_ < 0) return;
      ChangeRow(state, [&] {
        const Row old = std::exchange(rows_[state], Row());
        for (const Term& term : old) {
          if (!RunsOn(state, term.target)) rows_[state].push_back(term);
        }
        for (const auto& [target, mass] : old) {
          if (RunsOn(state, target)) Add(rows_[state], rows_[target], mass, [](StateId) {});
        }
      });
    }
  }

  void AddState(StateId state, Graph& result) {
    const ChoiceId first = result.choice_count();
    for (const ChoiceId choice :
         is_forced_[state] && !is_needed_[state] ? Ids(0) : graph_.choices(state)) {
      const Entries entries = graph_.entries(choice);
      if (std::ranges::none_of(entries, [&](Entry entry) { return RunsOn(state, entry.target); })) {
        result.AddChoice(graph_.heading(choice), entries);
        continue;
      }
      for (const auto& [target, mass] : is_forced_[state] ? rows_[state] : RowOf(state, entries)) {
        const Rational value = numbers_.ToRational(mass);
        if (value != 0) result.AddEntry({target, masses_.Intern(value)});
        memory_.Resize(memory_.bytes() + 2 * sizeof(Entry) + MassTable::kBytesPerValue +
                       HeapBytes(value));
      }
      std::ranges::sort(result.open_entries());
      result.CloseChoice(graph_.heading(choice));
    }
    result.AddState(graph_.label(state), first, result.choice_count());
  }

  const Graph& graph_;
  MassTable& masses_;
  Numbers numbers_;
  std::int64_t work_left_;
  Context& context_;
  Reservation memory_;
  // All by state.
  std::vector<bool> is_forced_;
  std::vector<bool> is_needed_;
  std::vector<std::uint32_t> uses_;            // By choices that have yet to take its row.
  std::vector<Row> rows_;                      // Of the forced states.
  std::vector<std::uint32_t> place_;           // Within Add.
  std::vector<bool> is_pending_;               // In the present component, and not eliminated.
  std::vector<std::vector<StateId>> sources_;  // With those that are gone,
  std::vector<std::size_t> source_count_;      // and without them.
  std::vector<Number> values_;                 // By value, once it is used.
};

}  // namespace

bool IsForced(const Graph& graph, StateId state, ActionId hidden) {
  return graph.choices(state).size() == 1 && graph.action(graph.choices(state).front()) == hidden &&
         (graph.entries_of_state(state).empty() ||
          graph.entries_of_state(state)[0].target != state);
}

bool CanRunOn(const Graph& graph, ActionId hidden) {
  return std::ranges::any_of(graph.states(), [&](StateId state) {
    return std::ranges::any_of(graph.entries_of_state(state), [&](Entry entry) {
      return graph.label(entry.target) == graph.label(state) &&
             IsForced(graph, entry.target, hidden);
    });
  });
}

std::optional<Graph> RunOn(const Graph& graph, MassTable& masses, ActionId hidden,
                           std::span<const StateId> kept, const Arithmetic& arithmetic,
                           Context& context) {
  context.Enter("running on");
  if (arithmetic.bits == kBitsOfWordArithmetic)
    return RunOnElimination(graph, masses, hidden, WordNumbers(), INT64_MAX, context).Run(kept);
  const FractionNumbers numbers = {arithmetic.bits == 0 ? Integer()
                                                        : Power(Integer(2), arithmetic.bits)};
  return RunOnElimination(graph, masses, hidden, numbers, arithmetic.most_work, context).Run(kept);
}

}  // namespace epsim::internal
