#include <algorithm>

#include "base/tables.h"
#include "verify/checks.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kMostAprioriTargets = 32;

class RelationChecker {
 public:
  RelationChecker(const CertificateData& data, const Classes& classes, TestKind kind,
                  const Rational& epsilon, Context& context)
      : data_(data),
        classes_(classes),
        kind_(kind),
        epsilon_(classes.models().masses().ToUnits(epsilon)),
        context_(context) {
    // Rounding a flow down keeps it a flow.
    for (const Rational& mass : data.masses) {
      Require(mass >= 0, "a flow is negative");
      masses_.push_back(classes.models().masses().ToUnits(mass));
    }
    pairs_.reserve(data.pairs.size());
    for (std::size_t row = 0; row < data.pairs.size(); ++row) {
      Require(data.pairs[row].size() == 2, "a pair does not have two states");
      for (const StateId state : data.pairs[row]) classes.RequireStanding(state);
      pairs_.insert(kind.Canonical({data.pairs[row][0], data.pairs[row][1]}));
    }
  }

  bool Related(StateId u, StateId v) const {
    return u == v || pairs_.contains(kind_.Canonical({u, v}));
  }

  void CheckAllPairs() {
    std::size_t next_flow = 0;
    for (std::size_t row = 0; row < data_.pairs.size(); ++row) {
      const Pair pair = {data_.pairs[row][0], data_.pairs[row][1]};
      const Graph& graph = classes_.models().graph();
      Require(graph.label(pair.s) == graph.label(pair.t), "states ", pair.s, " and ", pair.t,
              " are paired, but their labels differ");
      first_.Load(classes_, pair.s);
      second_.Load(classes_, pair.t);
      for (; next_flow < data_.flows.size(); ++next_flow) {
        const std::span<const std::uint32_t> flow = data_.flows[next_flow];
        Require(!flow.empty() && flow.size() % 3 == 0, "flow ", next_flow, " has a wrong length");
        if (flow[0] != row) break;
        CheckFlow(next_flow, flow[1], flow[2], flow.subspan(3));
      }
      RequireAnswers(first_, second_, pair);
      if (kind_.symmetric) RequireAnswers(second_, first_, pair.Flipped());
    }
    Require(next_flow == data_.flows.size(), "flow ", next_flow, " is out of order");
  }

 private:
  // One state of the pair that is being checked.
  struct Party {
    std::vector<Move> buffer;
    std::span<const Move> moves;
    std::vector<bool> answered;
    std::vector<Integer> used;  // By share, of the move in the current flow.

    void Load(const Classes& classes, StateId state) {
      moves = classes.MovesOf(state, buffer);
      answered.assign(moves.size(), false);
    }

    bool Use(const Move& move, StateId target, const Integer& mass) {
      const auto share = std::ranges::lower_bound(move.shares, target, {}, &Move::Share::target);
      if (share == move.shares.end() || share->target != target) return false;
      return (used[static_cast<std::size_t>(share - move.shares.begin())] += mass) <= share->mass;
    }
  };

  // A flow along related pairs that leaves at most epsilon of a move answers it.
  void CheckFlow(std::size_t number, std::uint32_t i, std::uint32_t j,
                 std::span<const std::uint32_t> arcs) {
    Require(i < first_.moves.size() && j < second_.moves.size() &&
                first_.moves[i].action == second_.moves[j].action,
            "flow ", number, " does not join two choices with one action");
    const Move& from = first_.moves[i];
    const Move& to = second_.moves[j];
    first_.used.assign(from.shares.size(), 0);
    second_.used.assign(to.shares.size(), 0);
    Integer total;
    for (; !arcs.empty(); arcs = arcs.subspan(3)) {
      Require(Related(arcs[0], arcs[1]), "flow ", number, " runs along an unrelated pair");
      Require(arcs[2] < masses_.size(), "flow ", number, " has an unknown mass");
      const Integer& mass = masses_[arcs[2]];
      Require(first_.Use(from, arcs[0], mass) && second_.Use(to, arcs[1], mass), "flow ", number,
              " moves more than a target has");
      total += mass;
    }
    if (from.mass - total <= epsilon_) first_.answered[i] = true;
    if (to.mass - total <= epsilon_) second_.answered[j] = true;
  }

  // Equal moves need only one answer.
  void RequireAnswers(const Party& asking, const Party& answering, Pair pair) const {
    if (std::ranges::find(asking.answered, false) == asking.answered.end()) return;
    const auto move_at = [&](std::uint32_t i) -> const Move& { return asking.moves[i]; };
    std::vector<std::uint32_t> answered;
    for (const std::uint32_t i : Ids(asking.moves.size())) {
      if (asking.answered[i]) answered.push_back(i);
    }
    std::ranges::sort(answered, {}, move_at);
    for (const std::uint32_t i : Ids(asking.moves.size())) {
      Require(std::ranges::binary_search(answered, move_at(i), {}, move_at) ||
                  (kind_.apriori && AnswersEverySet(move_at(i), answering.moves)),
              "choice ", i, " of state ", pair.s, " has no answer from state ", pair.t);
    }
  }

  // The definition of the a-priori test, word for word: there is no shorter proof.
  bool AnswersEverySet(const Move& move, std::span<const Move> answers) const {
    if (move.shares.size() > kMostAprioriTargets) {
      throw Error(ErrorKind::kTooLarge,
                  Cat("checking an a-priori answer to a choice with ", move.shares.size(),
                      " targets is past the limit of ", kMostAprioriTargets));
    }
    // For each answer and each of its shares: the targets of `move` related to it.
    std::vector<std::vector<std::pair<std::uint64_t, Integer>>> reach;
    for (const Move& answer : answers) {
      if (answer.action != move.action) continue;
      reach.emplace_back();
      for (const auto& [target, mass] : answer.shares) {
        std::uint64_t partners = 0;
        for (const std::uint32_t i : Ids(move.shares.size())) {
          if (Related(move.shares[i].target, target)) partners |= std::uint64_t{1} << i;
        }
        reach.back().emplace_back(partners, mass);
      }
    }
    for (std::uint64_t set = 0; set >> move.shares.size() == 0; ++set) {
      Integer asked = -epsilon_;
      for (const std::uint32_t i : Ids(move.shares.size())) {
        if ((set >> i & 1U) != 0) asked += move.shares[i].mass;
      }
      const bool answered = std::ranges::any_of(reach, [&](const auto& shares) {
        Integer given;
        for (const auto& [partners, mass] : shares) {
          if ((partners & set) != 0) given += mass;
        }
        return given >= asked;
      });
      if (!answered) return false;
      context_.Poll();
    }
    return true;
  }

  const CertificateData& data_;
  const Classes& classes_;
  TestKind kind_;
  Integer epsilon_;
  Context& context_;
  std::vector<Integer> masses_;
  HashSet<Pair> pairs_;
  Party first_;
  Party second_;
};

}  // namespace

void CheckRelation(const CertificateData& data, const Classes& classes, TestKind kind,
                   const Rational& epsilon, std::span<const Pair> goals, Context& context) {
  RelationChecker checker(data, classes, kind, epsilon, context);
  for (const auto [s, t] : goals) {
    Require(checker.Related(s, t), "the relation lacks the pair of states ", s, " and ", t);
  }
  checker.CheckAllPairs();
}

}  // namespace epsim::internal
