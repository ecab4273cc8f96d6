#include "core/step/apriori.h"

#include <algorithm>
#include <optional>

#include "core/flow/exact_flow.h"

namespace epsim::internal {
namespace {

// Decides the targets of mu one by one, heaviest first.
//
// The lead of E over an answer nu is mu(E) - nu(R(E)). A target u can add at
// most its gain: mu(u) less the mass of nu that only u is related to. A branch
// is cut when some lead stays within epsilon even with all remaining gains.
template <class Number>
class BranchAndBound {
 public:
  // `related` goes from the choice's targets to the answers', and scaled(value) gives a Number.
  template <class Scaled>
  BranchAndBound(const Graph& graph, ChoiceId choice, IdRange answers, Related related,
                 const Scaled& scaled, Pulse& pulse)
      : pulse_(pulse), leads_(answers.size()) {
    const Entries mu = graph.entries(choice);
    for (const std::uint32_t i : Ids(mu.size())) targets_.push_back({i, scaled(mu[i].value)});
    std::ranges::stable_sort(targets_, std::greater(), &Target::mass);
    // exclusive[k][j]: the mass of answer j that only target k is related to.
    std::vector<std::vector<Number>> exclusive(targets_.size(),
                                               std::vector<Number>(answers.size()));
    for (const std::uint32_t j : Ids(answers.size())) {
      for (const auto [state, value] : graph.entries(answers[j])) {
        std::vector<std::uint32_t> partners;
        for (const std::uint32_t k : Ids(targets_.size())) {
          if (related(mu[targets_[k].position].target, state)) partners.push_back(k);
        }
        for (const std::uint32_t k : partners) targets_[k].sinks.push_back(sinks_.size());
        if (partners.size() == 1) exclusive[partners[0]][j] += scaled(value);
        sinks_.push_back({j, scaled(value)});
        pulse_.Beat(targets_.size());
      }
    }
    gains_.assign(targets_.size() + 1, std::vector<Number>(answers.size()));
    for (std::size_t k = targets_.size(); k-- > 0;) {
      for (const std::uint32_t j : Ids(answers.size())) {
        gains_[k][j] = gains_[k + 1][j] + std::max<Number>(0, targets_[k].mass - exclusive[k][j]);
      }
    }
  }

  std::optional<std::vector<std::uint32_t>> Run(const Number& epsilon) {
    std::vector<std::uint32_t> chosen;  // Indices into targets_, ascending.
    std::uint32_t next = 0;
    while (!std::ranges::all_of(leads_, [&](const Number& lead) { return lead > epsilon; })) {
      pulse_.Beat(1);
      if (IsPromising(next, epsilon)) {
        Include(targets_[next]);
        chosen.push_back(next++);
      } else if (chosen.empty()) {
        return std::nullopt;
      } else {
        Exclude(targets_[chosen.back()]);
        next = chosen.back() + 1;
        chosen.pop_back();
      }
    }
    for (std::uint32_t& index : chosen) index = targets_[index].position;
    std::ranges::sort(chosen);
    return chosen;
  }

 private:
  struct Target {
    std::uint32_t position;
    Number mass;
    std::vector<std::size_t> sinks = {};
  };
  struct Sink {
    std::uint32_t answer;
    Number mass;
    std::uint32_t covers = 0;  // How many targets in E it is related to.
  };

  // False once no target is left, as the gains are then 0.
  bool IsPromising(std::uint32_t next, const Number& epsilon) const {
    return std::ranges::all_of(
        Ids(leads_.size()), [&](std::uint32_t j) { return leads_[j] + gains_[next][j] > epsilon; });
  }

  void Include(const Target& target) {
    for (Number& lead : leads_) lead += target.mass;
    for (const std::size_t index : target.sinks) {
      if (Sink& sink = sinks_[index]; sink.covers++ == 0) leads_[sink.answer] -= sink.mass;
    }
  }

  void Exclude(const Target& target) {
    for (Number& lead : leads_) lead -= target.mass;
    for (const std::size_t index : target.sinks) {
      if (Sink& sink = sinks_[index]; --sink.covers == 0) leads_[sink.answer] += sink.mass;
    }
  }

  Pulse& pulse_;
  std::vector<Target> targets_;
  std::vector<Sink> sinks_;
  std::vector<Number> leads_;               // By answer.
  std::vector<std::vector<Number>> gains_;  // Of the targets from k on, by answer.
};

class AprioriRule final : public JointRule {
 public:
  AprioriRule(const Problem& problem, Pulse& pulse)
      : graph_(problem.graph), masses_(problem.masses), pulse_(pulse) {}

  JointAnswer Answer(const Challenge& challenge, Related related,
                     const Tolerance& tolerance) override {
    JointAnswer result;
    const Entries targets = graph_.entries(challenge.choice);
    if (const auto positions = BeatingSet(challenge, challenge.From(related), tolerance)) {
      result.sets.push_back({1, {}});
      for (const std::uint32_t i : *positions) result.sets[0].targets.push_back(targets[i]);
      return result;
    }
    // There is no flow to point at, so it needs every arc that it was given.
    result.passed = true;
    for (const ChoiceId answer : challenge.answers) {
      for (const Entry to : graph_.entries(answer)) {
        for (const Entry from : targets) {
          const Pair arc = challenge.InOrder(from.target, to.target);
          if (related(arc.s, arc.t)) result.support.push_back(arc);
        }
      }
    }
    return result;
  }

 private:
  // Counts over the common denominator of just these choices, so nothing is rounded.
  std::optional<std::vector<std::uint32_t>> BeatingSet(const Challenge& challenge, Related related,
                                                       const Tolerance& tolerance) const {
    const auto run = [&]<class Number>(const auto& scaled, const Number& epsilon) {
      return BranchAndBound<Number>(graph_, challenge.choice, challenge.answers, related, scaled,
                                    pulse_)
          .Run(epsilon);
    };
    if (masses_.all_whole()) return run([&](ValueId id) { return masses_[id]; }, tolerance.units());
    Integer one = CommonDenominatorOf(graph_.entries(challenge.choice), masses_);
    for (const ChoiceId answer : challenge.answers) {
      one = CommonDenominatorOf(graph_.entries(answer), masses_, one);
    }
    const Integer epsilon = FloorTimes(tolerance.value(), one);
    return run([&](ValueId id) { return FloorTimes(masses_.exact(id), one); },
               tolerance.Admits(Ratio(epsilon, one)) ? epsilon : epsilon - 1);
  }

  const Graph& graph_;
  const MassTable& masses_;
  Pulse& pulse_;
};

}  // namespace

std::unique_ptr<JointRule> MakeAprioriRule(const Problem& problem, Pulse& pulse, Statistics&) {
  return std::make_unique<AprioriRule>(problem, pulse);
}

}  // namespace epsim::internal
