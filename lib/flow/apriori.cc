#include "flow/apriori.h"

#include <algorithm>

namespace epsim::internal {
namespace {

// Decides the targets of mu one by one, heaviest first.
//
// The lead of E over an answer nu is mu(E) - nu(R(E)). A target u can add at
// most its gain: mu(u) less the mass of nu that only u is related to. A branch
// is cut when some lead stays within epsilon even with all remaining gains.
template <class Mass>
class BranchAndBound {
 public:
  BranchAndBound(const Problem& problem, const Masses<Mass>& masses, ChoiceId choice,
                 IdRange answers, Related related)
      : context_(problem.context), leads_(answers.size()) {
    const Entries mu = problem.graph.entries(choice);
    for (const std::uint32_t i : Ids(mu.size())) targets_.push_back({i, masses[mu[i].value]});
    std::ranges::stable_sort(targets_, std::greater(), &Target::mass);
    // exclusive[k][j]: the mass of answer j that only target k is related to.
    std::vector<std::vector<Mass>> exclusive(targets_.size(), std::vector<Mass>(answers.size()));
    for (const std::uint32_t j : Ids(answers.size())) {
      for (const auto [state, value] : problem.graph.entries(answers[j])) {
        std::vector<std::uint32_t> partners;
        for (const std::uint32_t k : Ids(targets_.size())) {
          if (related(mu[targets_[k].position].target, state)) partners.push_back(k);
        }
        for (const std::uint32_t k : partners) targets_[k].sinks.push_back(sinks_.size());
        if (partners.size() == 1) exclusive[partners[0]][j] += masses[value];
        sinks_.push_back({j, masses[value]});
        context_.Poll(targets_.size());
      }
    }
    gains_.assign(targets_.size() + 1, std::vector<Mass>(answers.size()));
    for (std::size_t k = targets_.size(); k-- > 0;) {
      for (const std::uint32_t j : Ids(answers.size())) {
        gains_[k][j] = gains_[k + 1][j] + std::max<Mass>(0, targets_[k].mass - exclusive[k][j]);
      }
    }
  }

  std::optional<std::vector<std::uint32_t>> Run(const Mass& epsilon) {
    std::vector<std::uint32_t> chosen;  // Indices into targets_, ascending.
    std::uint32_t next = 0;
    while (!std::ranges::all_of(leads_, [&](const Mass& lead) { return lead > epsilon; })) {
      context_.Poll();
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
    Mass mass;
    std::vector<std::size_t> sinks = {};
  };
  struct Sink {
    std::uint32_t answer;
    Mass mass;
    std::uint32_t covers = 0;  // How many targets in E it is related to.
  };

  // False once no target is left, as the gains are then 0.
  bool IsPromising(std::uint32_t next, const Mass& epsilon) const {
    return std::ranges::all_of(
        Ids(leads_.size()), [&](std::uint32_t j) { return leads_[j] + gains_[next][j] > epsilon; });
  }

  void Include(const Target& target) {
    for (Mass& lead : leads_) lead += target.mass;
    for (const std::size_t index : target.sinks) {
      if (Sink& sink = sinks_[index]; sink.covers++ == 0) leads_[sink.answer] -= sink.mass;
    }
  }

  void Exclude(const Target& target) {
    for (Mass& lead : leads_) lead -= target.mass;
    for (const std::size_t index : target.sinks) {
      if (Sink& sink = sinks_[index]; --sink.covers == 0) leads_[sink.answer] += sink.mass;
    }
  }

  Context& context_;
  std::vector<Target> targets_;
  std::vector<Sink> sinks_;
  std::vector<Mass> leads_;               // By answer.
  std::vector<std::vector<Mass>> gains_;  // Of the targets from k on, by answer.
};

}  // namespace

template <class Mass>
std::optional<std::vector<std::uint32_t>> FindBeatingSet(const Problem& problem,
                                                         const Masses<Mass>& masses,
                                                         ChoiceId choice, IdRange answers,
                                                         const Mass& epsilon, Related related) {
  return BranchAndBound<Mass>(problem, masses, choice, answers, related).Run(epsilon);
}

// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a type.
#define EPSIM_INSTANTIATE(Mass)                                      \
  template std::optional<std::vector<std::uint32_t>> FindBeatingSet( \
      const Problem&, const Masses<Mass>&, ChoiceId, IdRange, const Mass&, Related);
// NOLINTEND(bugprone-macro-parentheses)
EPSIM_FOR_EACH_WIDTH(EPSIM_INSTANTIATE)
#undef EPSIM_INSTANTIATE

}  // namespace epsim::internal
