#include "core/align/alignment_writer.h"

namespace epsim::internal {

void AlignmentWriter::ListChoices(StateId state, std::vector<ChoiceId>& choices) const {
  choices.assign(graph_.choices(state).begin(), graph_.choices(state).end());
  const auto key = [&](ChoiceId choice) { return std::pair(graph_.action(choice), choice); };
  if (!std::ranges::is_sorted(choices, {}, key)) std::ranges::sort(choices, {}, key);
}

std::uint32_t AlignmentWriter::Add(const Alignment::Finding& finding) {
  result_.findings.push_back(finding);
  return static_cast<std::uint32_t>(result_.findings.size() - 1);
}

std::uint32_t AlignmentWriter::CompareRewards(ChoiceId first, ChoiceId second) {
  const Pair pair = result_.pairs[present_];
  if (earnings_.Of(pair.s, first) == earnings_.Of(pair.t, second)) return kNone;
  return Add(
      {Difference::Kind::kReward, present_, first, second, 0, second == kNone ? 1 : share()});
}

void AlignmentWriter::Visit(std::uint32_t number, absl::FunctionRef<void(Choices, Choices)> match) {
  present_ = number;
  const Pair pair = result_.pairs[number];
  if (graph_.label(pair.s) != graph_.label(pair.t))
    Add({.kind = Difference::Kind::kLabel, .pair = number, .gap = masses_.one()});
  ListChoices(pair.s, firsts_);
  ListChoices(pair.t, seconds_);
  if (firsts_.empty() && seconds_.empty()) CompareRewards(kNone, kNone);
  for (auto i = firsts_.begin(), j = seconds_.begin(); i != firsts_.end() || j != seconds_.end();) {
    const ActionId action = std::min(i == firsts_.end() ? kNone : graph_.action(*i),
                                     j == seconds_.end() ? kNone : graph_.action(*j));
    const auto is_other = [&](ChoiceId choice) { return graph_.action(choice) != action; };
    const Choices mine(i, std::find_if(i, firsts_.end(), is_other));
    const Choices theirs(j, std::find_if(j, seconds_.end(), is_other));
    i += std::ssize(mine);
    j += std::ssize(theirs);
    if (mine.empty() || theirs.empty()) {
      Add({Difference::Kind::kAction, number, mine.empty() ? kNone : mine[0],
           theirs.empty() ? kNone : theirs[0], masses_.one()});
    } else {
      match(mine, theirs);
    }
  }
}

// The share of the faster delay's jumps that finds no match. It is an estimate, but never 0.
Mass AlignmentWriter::GapOfRates(Couple couple, const TargetMatch& match) const {
  std::vector<Mass> balances(match.group_of.size());
  std::size_t target = 0;
  for (const auto& [own, other] :
       {std::pair(couple.first, couple.second), std::pair(couple.second, couple.first)}) {
    const Thinning thinning = ThinningOf(graph_, masses_, other, own);
    for (const Entry entry : graph_.entries(own))
      balances[match.group_of[target++]] +=
          thinning.applies() ? -thinning(masses_[entry.value]) : masses_[entry.value];
  }
  Mass gap = 0;
  for (const Mass balance : balances) gap += std::max<Mass>(balance, 0);
  return std::max<Mass>(gap, 1);
}

void AlignmentWriter::Note(Couple couple, const TargetMatch& match, Numbering number_of) {
  const auto [first, second, first_asks, second_asks] = couple;
  std::uint32_t mass_finding = kNone;
  const bool rates_differ = graph_.rate(first) != graph_.rate(second);
  if (rates_differ || (first_asks && match.first_excess > 0) ||
      (second_asks && match.second_excess > 0)) {
    const Mass gap = rates_differ ? GapOfRates(couple, match)
                                  : std::max(match.first_excess, match.second_excess);
    mass_finding = Add(
        {Difference::Kind::kMass, present_, first, second, gap, share(), result_.groups.size()});
    result_.groups.insert(result_.groups.end(), match.group_of.begin(), match.group_of.end());
  }
  const std::uint32_t reward_finding = CompareRewards(first, second);
  if (!earnings_.wants_joint_steps || !second_asks) return;
  AddJointMoves(couple, match, number_of);
  result_.joint_steps.push_back(
      {present_, first, second, mass_finding, reward_finding, result_.joint_moves.size()});
}

// Linked targets match the lesser of their masses. What they leave is matched within their group.
void AlignmentWriter::AddJointMoves(Couple couple, const TargetMatch& match, Numbering number_of) {
  const Entries from = graph_.entries(couple.first);
  const Entries to = graph_.entries(couple.second);
  unmatched_.clear();
  for (const Entries entries : {from, to}) {
    for (const Entry entry : entries) unmatched_.push_back(masses_.exact(entry.value).ToDouble());
  }
  const auto move = [&](std::uint32_t i, std::uint32_t j) {
    constexpr double kRoundings = 1e-14;
    const double mass = std::min(unmatched_[i], unmatched_[j]);
    if (mass == 0) return;
    for (const std::uint32_t k : {i, j})
      unmatched_[k] = unmatched_[k] - mass > kRoundings * mass ? unmatched_[k] - mass : 0;
    const Pair targets = {from[i].target, to[j - from.size()].target};
    result_.joint_moves.push_back({targets, number_of(targets), mass});
  };
  for (const auto [i, j] : match.links) move(i, j);
  waiting_.clear();
  for (const std::uint32_t i : Ids(unmatched_.size())) {
    if (unmatched_[i] > 0) waiting_.push_back(i);
  }
  std::ranges::sort(waiting_, {}, [&](std::uint32_t i) { return std::pair(match.group_of[i], i); });
  // Within a group the first side's targets come first, so one cursor passes over them.
  for (std::size_t giver = 0; const std::uint32_t j : waiting_) {
    if (j < from.size()) continue;
    while (match.group_of[waiting_[giver]] != match.group_of[j]) ++giver;
    for (; waiting_[giver] < from.size() && unmatched_[j] > 0;
         giver += unmatched_[waiting_[giver]] == 0 ? 1U : 0U)
      move(waiting_[giver], j);
  }
  for (const std::uint32_t i : waiting_) {
    const Pair target =
        i < from.size() ? Pair{from[i].target, kNone} : Pair{kNone, to[i - from.size()].target};
    if (unmatched_[i] > 0) result_.joint_moves.push_back({target, kNone, unmatched_[i]});
  }
}

}  // namespace epsim::internal
