#include <algorithm>

#include "base/tables.h"
#include "verify/checks.h"
#include "verify/require.h"

namespace epsim::internal::checker {
namespace {

constexpr std::size_t kMostAprioriTargets = 32;

class RelationChecker {
 public:
  RelationChecker(const CertificateData& data, std::span<const Rational> masses,
                  const Subject& subject, const Rational& epsilon, Context& context)
      : data_(data), subject_(subject), epsilon_(epsilon), context_(context) {
    for (const Rational& mass : masses) {
      Require(mass >= 0, "a flow is negative");
      masses_.emplace_back(mass);
    }
    pairs_.reserve(data.pairs.size());
    for (std::size_t row = 0; row < data.pairs.size(); ++row) {
      Require(data.pairs[row].size() == 2, "a pair does not have two states");
      for (const StateId state : data.pairs[row]) subject.classes.RequireStanding(state);
      pairs_.insert(KeyOf(data.pairs[row][0], data.pairs[row][1]));
    }
  }

  bool Related(StateId u, StateId v) const { return u == v || pairs_.contains(KeyOf(u, v)); }

  void CheckAllPairs() {
    std::size_t next_flow = 0;
    for (std::size_t row = 0; row < data_.pairs.size(); ++row) {
      const StateId s = data_.pairs[row][0];
      const StateId t = data_.pairs[row][1];
      Require(subject_.classes.view().HaveEqualLabels(s, t), "states ", s, " and ", t,
              " are paired, but their labels differ");
      first_.Load(subject_.classes, s);
      second_.Load(subject_.classes, t);
      for (; next_flow < data_.flows.size(); ++next_flow) {
        const std::span<const std::uint32_t> flow = data_.flows[next_flow];
        Require(!flow.empty() && flow.size() % 3 == 0, "flow ", next_flow, " has a wrong length");
        if (flow[0] != row) break;
        CheckFlow(next_flow, flow[1], flow[2], flow.subspan(3));
      }
      RequireAnswers(first_, second_);
      if (subject_.symmetric) RequireAnswers(second_, first_);
    }
    Require(next_flow == data_.flows.size(), "flow ", next_flow, " is out of order");
  }

 private:
  // One state of the pair that is being checked.
  struct Party {
    StateId state = 0;
    std::vector<Move> buffer;
    std::span<const Move> moves;
    std::vector<bool> answered;
    std::vector<Amount> used;  // By share, of the move in the current flow.

    void Load(const Classes& classes, StateId number) {
      state = number;
      moves = classes.MovesOf(state, buffer);
      answered.assign(moves.size(), false);
    }

    bool Use(const Move& move, StateId target, const Amount& mass) {
      const auto share = std::ranges::lower_bound(move.shares, target, {}, &Move::Share::target);
      if (share == move.shares.end() || share->target != target) return false;
      return (used[static_cast<std::size_t>(share - move.shares.begin())] += mass) <= share->mass;
    }
  };

  std::uint64_t KeyOf(StateId u, StateId v) const {
    if (subject_.symmetric && v < u) std::swap(u, v);
    return std::uint64_t{u} << 32U | v;
  }

  // A flow along related pairs that leaves at most epsilon of a move answers it.
  void CheckFlow(std::size_t number, std::uint32_t i, std::uint32_t j,
                 std::span<const std::uint32_t> arcs) {
    Require(i < first_.moves.size() && j < second_.moves.size() &&
                first_.moves[i].action == second_.moves[j].action,
            "flow ", number, " does not join two choices with one action");
    const Move& from = first_.moves[i];
    const Move& to = second_.moves[j];
    first_.used.assign(from.shares.size(), {});
    second_.used.assign(to.shares.size(), {});
    Amount total;
    for (; !arcs.empty(); arcs = arcs.subspan(3)) {
      Require(Related(arcs[0], arcs[1]), "flow ", number, " runs along an unrelated pair");
      Require(arcs[2] < masses_.size(), "flow ", number, " has an unknown mass");
      const Amount& mass = masses_[arcs[2]];
      Require(first_.Use(from, arcs[0], mass) && second_.Use(to, arcs[1], mass), "flow ", number,
              " moves more than a target has");
      total += mass;
      context_.Poll(total.denominator().Bytes() / sizeof(Integer));
    }
    if (Answers(total, from)) first_.answered[i] = true;
    if (Answers(total, to)) second_.answered[j] = true;
  }

  // Most flows leave nothing, which spares them a sum over the denominator of epsilon.
  bool Answers(const Amount& flow, const Move& move) const {
    const Amount mass = move.TotalMass();
    return mass <= flow || mass <= (Amount(flow) += epsilon_);
  }

  // Equal moves need only one answer.
  void RequireAnswers(const Party& asking, const Party& answering) const {
    if (std::ranges::find(asking.answered, false) == asking.answered.end()) return;
    const auto move_at = [&](std::uint32_t i) -> const Move& { return asking.moves[i]; };
    std::vector<std::uint32_t> answered;
    for (std::uint32_t i = 0; i < asking.moves.size(); ++i) {
      if (asking.answered[i]) answered.push_back(i);
    }
    std::ranges::sort(answered, {}, move_at);
    for (std::uint32_t i = 0; i < asking.moves.size(); ++i) {
      Require(std::ranges::binary_search(answered, move_at(i), {}, move_at) ||
                  (subject_.apriori && AnswersEverySet(move_at(i), answering.moves)),
              "choice ", i, " of state ", asking.state, " has no answer from state ",
              answering.state);
    }
  }

  // A target of an answer: those targets of the asking move that are related to it,
  // as bits, and its mass.
  using Offer = std::pair<std::uint64_t, Integer>;

  std::vector<Offer> OffersOf(const Move& answer, const Move& move, const Integer& scale) const {
    std::vector<Offer> offers;
    for (const auto& [target, mass] : answer.shares) {
      std::uint64_t partners = 0;
      for (std::size_t i = 0; i < move.shares.size(); ++i) {
        if (Related(move.shares[i].target, target)) partners |= std::uint64_t{1} << i;
      }
      offers.emplace_back(partners, mass.Times(scale));
    }
    return offers;
  }

  // A common denominator of epsilon and of these moves, which makes their masses integers.
  Integer ScaleFor(const Move& move, std::span<const Move> answers) const {
    Integer scale = epsilon_.denominator();
    const auto include = [&](const Move& other) {
      if (other.action != move.action) return;
      for (const Move::Share& share : other.shares) scale = Lcm(scale, share.mass.denominator());
    };
    include(move);
    std::ranges::for_each(answers, include);
    return scale;
  }

  // The definition of the a-priori test, word for word: there is no shorter proof.
  bool AnswersEverySet(const Move& move, std::span<const Move> answers) const {
    if (move.shares.size() > kMostAprioriTargets) {
      throw Error(ErrorKind::kTooLarge,
                  Cat("checking an a-priori answer to a choice with ", move.shares.size(),
                      " targets is past the limit of ", kMostAprioriTargets));
    }
    const Integer scale = ScaleFor(move, answers);
    const Integer epsilon = epsilon_.Times(scale);
    std::vector<Integer> masses(move.shares.size());
    for (std::size_t i = 0; i < masses.size(); ++i) masses[i] = move.shares[i].mass.Times(scale);
    std::vector<std::vector<Offer>> reach;
    for (const Move& answer : answers) {
      if (answer.action == move.action) reach.push_back(OffersOf(answer, move, scale));
    }
    for (std::uint64_t set = 0; set >> move.shares.size() == 0; ++set) {
      Integer asked = -epsilon;
      for (std::size_t i = 0; i < move.shares.size(); ++i) {
        if ((set >> i & 1U) != 0) asked += masses[i];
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
  const Subject& subject_;
  Amount epsilon_;
  Context& context_;
  std::vector<Amount> masses_;
  HashSet<std::uint64_t> pairs_;
  Party first_;
  Party second_;
};

}  // namespace

void CheckRelation(const CertificateData& data, std::span<const Rational> masses,
                   const Subject& subject, const Rational& epsilon, Context& context) {
  RelationChecker relation(data, masses, subject, epsilon, context);
  for (const auto& [s, t] : subject.goals) {
    Require(relation.Related(s, t), "the relation lacks the pair of states ", s, " and ", t);
  }
  relation.CheckAllPairs();
}

}  // namespace epsim::internal::checker
