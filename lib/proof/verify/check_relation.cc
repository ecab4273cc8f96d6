#include <algorithm>
#include <map>

#include "proof/verify/checks.h"
#include "proof/verify/flows.h"
#include "proof/verify/require.h"

namespace epsim::internal::checker {
namespace {

constexpr std::size_t kMostAprioriTargets = 32;

class RelationChecker {
 public:
  RelationChecker(const CertificateData& data, std::span<const Rational> masses,
                  const Subject& subject, const Rational& epsilon, Context& context)
      : mixtures_(data.mixtures),
        subject_(subject),
        epsilon_(epsilon),
        context_(context),
        flows_(data, masses, subject, context) {}

  bool Related(StateId u, StateId v) const { return flows_.Related(u, v); }

  void CheckAllPairs() {
    std::size_t pair = 0;
    flows_.ForEachPair([&](std::size_t, const Flows::Flow& flow) { CheckFlow(flow); },
                       [&] {
                         CheckMixturesOf(pair++);
                         RequireAnswers(flows_.first(), flows_.second());
                         if (subject_.symmetric) RequireAnswers(flows_.second(), flows_.first());
                       });
    Require(next_mixture_ == mixtures_.size(), "mixture ", next_mixture_, " is out of order");
  }

 private:
  // A flow along related pairs that leaves at most epsilon of a move answers it.
  void CheckFlow(const Flows::Flow& flow) {
    const Amount total = flows_.Follow(flow, [](StateId, StateId, const Amount&) {});
    flows_.NoteAnswers(flow, [&](const Move& move) { return Answers(total, move); });
  }

  void CheckMixturesOf(std::size_t pair) {
    for (; next_mixture_ < mixtures_.size(); ++next_mixture_) {
      const MixtureRow row(mixtures_[next_mixture_]);
      const Flows::Name name = {"mixture ", next_mixture_};
      Require(row.IsWellFormed(), name.kind, name.number, " is malformed");
      if (row.pair() != pair) return;
      const bool by_first = row.side() == 0;
      Party& asking = by_first ? flows_.first() : flows_.second();
      Require(row.choice() < asking.moves.size(), name.kind, name.number,
              " answers an unknown choice");
      const Move& move = asking.moves[row.choice()];
      Require(move.exit_rate == 0, name.kind, name.number, " answers a delay");
      const Move mixed =
          Mix(name, row.parts(), by_first ? flows_.second() : flows_.first(), move.action);
      const Amount total = flows_.Follow(name, by_first ? move : mixed, by_first ? mixed : move,
                                         row.arcs(), [](StateId, StateId, const Amount&) {});
      if (Answers(total, move)) asking.answered[row.choice()] = true;
    }
  }

  Move Mix(Flows::Name name, std::span<const std::uint32_t> parts, const Party& mixing,
           View::Action action) const {
    std::map<StateId, Amount> masses;
    Amount weights;
    for (; !parts.empty(); parts = parts.subspan(2)) {
      Require(parts[0] < mixing.moves.size() && mixing.moves[parts[0]].action == action, name.kind,
              name.number, " has a part that is no choice with the right action");
      const Amount& weight = flows_.MassAt(parts[1], name);
      weights += weight;
      context_.Poll(1 + weights.denominator().Bytes() / sizeof(Integer));
      for (const auto& [target, mass] : mixing.moves[parts[0]].shares) {
        const Amount& sum = masses[target] += weight * mass;
        context_.Poll(1 + sum.denominator().Bytes() / sizeof(Integer));
      }
    }
    Require(weights == Amount(1), "the weights of ", name.kind, name.number, " do not add up to 1");
    Move mixed;
    for (auto& [target, mass] : masses) mixed.shares.push_back({target, std::move(mass)});
    return mixed;
  }

  // Most flows leave nothing, which spares them a sum over the denominator of epsilon.
  bool Answers(const Amount& flow, const Move& move) const {
    const Amount mass = move.TotalMass();
    return mass <= flow || mass <= (Amount(flow) += epsilon_);
  }

  void RequireAnswers(const Party& asking, const Party& answering) const {
    asking.RequireAnswersFrom(answering.state, [&](const Move& move) {
      return subject_.apriori && move.exit_rate == 0 && AnswersEverySet(move, answering.moves);
    });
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

  const Rows& mixtures_;
  std::size_t next_mixture_ = 0;
  const Subject& subject_;
  Amount epsilon_;
  Context& context_;
  Flows flows_;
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
