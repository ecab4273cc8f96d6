#include "proof/evidence/state_witness.h"

#include <algorithm>
#include <array>
#include <deque>
#include <stdexcept>

#include "core/partition/lifted_row.h"
#include "proof/evidence/pair_set.h"
#include "proof/evidence/witness_writer.h"

namespace epsim::internal {
namespace {

// One side of a flow has several parts if it is a mixture, and else one of weight 1.
struct Part {
  std::uint32_t choice;
  Rational weight = 1;
};
using Parts = std::vector<Part>;

// What is left of the targets of a choice or a mixture, while flows between classes are shared out
// among them.
class TargetShares {
 public:
  struct Share {
    StateId of_class;
    StateId target;
    Rational left;
  };

  void Fill(const Parts& parts, const Graph& graph, const MassTable& masses,
            std::span<const StateId> class_of) {
    shares_.clear();
    for (const auto& [choice, weight] : parts) {
      for (const auto [target, value] : graph.entries(choice)) {
        shares_.push_back({class_of[target], target,
                           weight == 1 ? masses.exact(value) : weight * masses.exact(value)});
      }
    }
    std::ranges::sort(shares_, {},
                      [](const Share& share) { return std::pair(share.of_class, share.target); });
  }

  std::size_t size() const { return shares_.size(); }

  // The first target in the class that has mass left. So those of a class are used up in order.
  Share& NextIn(StateId of_class) {
    const auto next = std::ranges::partition_point(shares_, [&](const Share& share) {
      return share.of_class < of_class || (share.of_class == of_class && share.left == 0);
    });
    if (next == shares_.end() || next->of_class != of_class) {
      throw std::logic_error("epsim: a flow of a witness exceeds its choice");
    }
    return *next;
  }

 private:
  std::vector<Share> shares_;
};

// Walks from the asked states along the flows, and lists the first pair of states that it meets in
// each pair of classes.
class WitnessTeller {
 public:
  WitnessTeller(const Subject& subject, Rational epsilon, ClassWitness classes)
      : problem_(subject.problem()),
        class_of_(subject.quotient.class_of),
        models_(subject.models),
        kind_(subject.kind()),
        epsilon_(std::move(epsilon)),
        classes_(std::move(classes)),
        met_(problem_.graph.state_count(), kind_),
        row_(subject.models.masses()),
        memory_(problem_.context) {
    single_.AddState(0, 0, 1);
    for (const std::uint32_t row : Ids(classes_.pairs.size())) {
      position_of_[Pair{classes_.pairs[row][0], classes_.pairs[row][1]}.Key()] = row;
      problem_.context.Poll();
    }
  }

  epsim::Witness Tell(std::span<const Pair> goals) {
    for (const Pair goal : goals) {
      // A root has no class that the caller can see, so it stands for no other state.
      if (models_.StateOf(goal.s)) met_.Insert(ClassesOf(goal));
      untold_.push_back(goal);
    }
    epsim::Witness witness;
    std::size_t bytes = 2 * classes_.Bytes();
    for (; !untold_.empty(); untold_.pop_front()) {
      const epsim::Witness::Pair& told = witness.pairs.emplace_back(TellPair(untold_.front()));
      bytes += 2 * sizeof(told) + BytesOf(told.matches);
      for (const Match& match : told.matches)
        bytes += BytesOf(match.flows) + BytesOf(match.mixture);
      memory_.Resize(bytes + met_.Bytes());
    }
    return witness;
  }

 private:
  using Match = epsim::Witness::Match;

  struct Arc {
    Pair classes;
    Rational mass;
  };
  // Between choices of two classes, by their positions there.
  struct ClassFlow {
    std::array<Parts, 2> sides;
    std::vector<Arc> arcs = {};
  };
  // How the choices of a state and those of its class correspond, by position.
  struct ChoiceMap {
    std::vector<std::uint32_t> of_own;
    std::vector<ChoiceId> own;  // Any one that lifts to the class's.
  };

  Pair ClassesOf(Pair states) const { return {class_of_[states.s], class_of_[states.t]}; }

  void MapChoices(StateId state, ChoiceMap& map) {
    const Graph& quotient = problem_.graph;
    const IdRange lifted = quotient.choices(class_of_[state]);
    map.of_own.clear();
    map.own.assign(lifted.size(), kNone);
    for (const ChoiceId own : models_.graph().choices(state)) {
      single_.KeepChoices(0);
      single_.AddChoice(models_.graph().heading(own), models_.graph().entries(own));
      row_.Lift(single_, 0, [&](StateId target) { return class_of_[target]; });
      const auto same = std::ranges::partition_point(lifted, [&](ChoiceId c) {
        if (quotient.heading(c) != row_.heading(0)) return quotient.heading(c) < row_.heading(0);
        return std::ranges::lexicographical_compare(quotient.entries(c), row_.entries(0));
      });
      const auto position = static_cast<std::uint32_t>(same - lifted.begin());
      map.of_own.push_back(position);
      map.own.at(position) = std::min(map.own.at(position), own);
    }
  }

  // Within a class, each choice answers itself.
  std::vector<ClassFlow> FlowsWithin(StateId of_class) const {
    std::vector<ClassFlow> flows;
    for (const ChoiceId choice : problem_.graph.choices(of_class)) {
      const auto position = static_cast<std::uint32_t>(flows.size());
      flows.push_back({{Parts{Part{position}}, Parts{Part{position}}}});
      for (const auto [target, value] : problem_.graph.entries(choice)) {
        flows.back().arcs.push_back({{target, target}, problem_.masses.exact(value)});
      }
    }
    return flows;
  }

  // Those flows, or mixtures, that belong to the pair at this position.
  static auto RowsOf(const Rows& rows, std::uint32_t pair) {
    return std::ranges::equal_range(Ids(rows.size()), pair, {},
                                    [&](std::uint32_t row) { return rows[row][0]; });
  }

  std::vector<ClassFlow> FlowsBetween(Pair classes) const {
    const Pair written = kind_.Canonical(classes);
    const std::uint32_t pair = position_of_.at(written.Key());
    const std::size_t s = written.s == classes.s ? 0 : 1;  // Where a row has this side.
    const std::size_t t = 1 - s;
    std::vector<ClassFlow> flows;
    // The sides and the arcs are as in a row.
    const auto add = [&](std::array<Parts, 2> sides, std::span<const std::uint32_t> arcs) {
      for (Part& part : sides[s]) part.choice -= problem_.graph.choices(classes.s)[0];
      for (Part& part : sides[t]) part.choice -= problem_.graph.choices(classes.t)[0];
      flows.push_back({{std::move(sides[s]), std::move(sides[t])}});
      for (; !arcs.empty(); arcs = arcs.subspan(3))
        flows.back().arcs.push_back({{arcs[s], arcs[t]}, classes_.masses[arcs[2]]});
    };
    for (const std::uint32_t row : RowsOf(classes_.flows, pair)) {
      const std::span<const std::uint32_t> cells = classes_.flows[row];
      add({Parts{Part{cells[1]}}, Parts{Part{cells[2]}}}, cells.subspan(3));
    }
    for (const std::uint32_t row : RowsOf(classes_.mixtures, pair)) {
      const MixtureRow mixture(classes_.mixtures[row]);
      std::array<Parts, 2> sides;
      sides[mixture.side()].push_back({mixture.choice()});
      for (auto parts = mixture.parts(); !parts.empty(); parts = parts.subspan(2))
        sides[1 - mixture.side()].push_back({parts[0], classes_.masses[parts[1]]});
      add(std::move(sides), mixture.arcs());
    }
    return flows;
  }

  // For each choice of the class on one side, a flow that leaves at most epsilon of it.
  std::vector<const ClassFlow*> Answers(std::span<const ClassFlow> flows, std::size_t side,
                                        StateId of_class) const {
    const IdRange choices = problem_.graph.choices(of_class);
    std::vector<const ClassFlow*> answers(choices.size());
    for (const ClassFlow& flow : flows) {
      const std::uint32_t position = flow.sides[side][0].choice;
      if (flow.sides[side].size() > 1 || answers[position] != nullptr) continue;
      Rational left = ExactTotal(problem_.graph.entries(choices[position]), problem_.masses);
      for (const Arc& arc : flow.arcs) left = left - arc.mass;
      if (left <= epsilon_) answers[position] = &flow;
    }
    if (std::ranges::count(answers, nullptr) > 0) {
      throw std::logic_error("epsim: a choice of a witness has no answer");
    }
    return answers;
  }

  std::vector<epsim::Witness::Flow> ShareOut(const ClassFlow& flow,
                                             const std::array<Parts, 2>& own) {
    for (const std::size_t side : {0U, 1U}) {
      shares_[side].Fill(own[side], models_.graph(), problem_.masses, class_of_);
      problem_.context.Poll(8 * (1 + shares_[side].size()));
    }
    std::vector<epsim::Witness::Flow> flows;
    flows.reserve(flow.arcs.size());
    for (const Arc& arc : flow.arcs) {
      for (Rational left = arc.mass; left != 0;) {
        TargetShares::Share& from = shares_[0].NextIn(arc.classes.s);
        TargetShares::Share& to = shares_[1].NextIn(arc.classes.t);
        const Rational mass = std::min({left, from.left, to.left});
        flows.push_back({*models_.StateOf(from.target), *models_.StateOf(to.target), mass});
        for (Rational* each : {&left, &from.left, &to.left}) *each = *each - mass;
        if (arc.classes.s != arc.classes.t && met_.Insert(arc.classes)) {
          untold_.push_back({from.target, to.target});
        }
      }
    }
    return flows;
  }

  // `choice` is one of the state on that side, and `flow` answers it.
  Match TellMatch(std::array<StateId, 2> states, std::size_t side, ChoiceId choice,
                  const ClassFlow& flow) {
    const std::size_t other = 1 - side;
    std::array<Parts, 2> own = flow.sides;
    own[side][0].choice = choice;
    for (Part& part : own[other]) part.choice = maps_[other].own[part.choice];
    own[other][0].weight = own[other][0].weight * ExactThinningOf(models_.graph(), problem_.masses,
                                                                  choice, own[other][0].choice);
    Match match = {.first_challenges = side == 0, .flows = ShareOut(flow, own)};
    std::array<std::optional<std::size_t>, 2> indices;
    indices[side] = models_.IndexOfChoice(states[side], choice);
    if (own[other].size() == 1) {
      indices[other] = models_.IndexOfChoice(states[other], own[other][0].choice);
    } else {
      // The choice that stands for a missing action is the only one with it, and so is no part.
      for (const auto& [part, weight] : own[other])
        match.mixture.push_back({models_.IndexOfChoice(states[other], part).value(), weight});
      std::ranges::sort(match.mixture, {}, &WeightedChoice::index);
    }
    match.choices = {indices[0], indices[1]};
    return match;
  }

  epsim::Witness::Pair TellPair(Pair pair) {
    const std::array states = {pair.s, pair.t};
    const Pair classes = ClassesOf(pair);
    const std::vector<ClassFlow> flows =
        classes.s == classes.t ? FlowsWithin(classes.s) : FlowsBetween(classes);
    for (const std::size_t side : {0U, 1U}) MapChoices(states[side], maps_[side]);
    epsim::Witness::Pair told = {{models_.StateOf(pair.s), models_.StateOf(pair.t)}};
    for (const std::size_t side : Ids(kind_.symmetric ? 2 : 1)) {
      const std::vector<const ClassFlow*> answers = Answers(flows, side, class_of_[states[side]]);
      for (const ChoiceId choice : models_.graph().choices(states[side])) {
        const std::optional<std::size_t> index = models_.IndexOfChoice(states[side], choice);
        if (!index) continue;
        told.matches.push_back(
            TellMatch(states, side, choice, *answers[maps_[side].of_own[*index]]));
      }
    }
    return told;
  }

  Problem problem_;
  std::span<const StateId> class_of_;
  const Union& models_;
  TestKind kind_;
  Rational epsilon_;
  ClassWitness classes_;
  HashMap<std::uint64_t, std::uint32_t> position_of_;  // Of each pair of classes.
  PairSet met_;                                        // Of classes.
  std::deque<Pair> untold_;                            // Of states.
  Graph single_;  // One state with one choice, as a row drops repeated choices.
  LiftedRow row_;
  std::array<ChoiceMap, 2> maps_;
  std::array<TargetShares, 2> shares_;
  Reservation memory_;
};

}  // namespace

epsim::Witness WitnessInStates(const Subject& subject, const Rational& epsilon) {
  ClassWitness classes = WriteWitness(subject, epsilon);
  subject.models.Restore();
  return WitnessTeller(subject, epsilon, std::move(classes))
      .Tell(GoalsOf(subject.question.relation, subject.states));
}

}  // namespace epsim::internal
