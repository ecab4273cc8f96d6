#include "analysis/logs/refuted_choices.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <map>

#include "analysis/diff/mismatches.h"
#include "analysis/logs/completion.h"
#include "analysis/logs/e_values.h"
#include "base/require.h"
#include "core/problem/observer.h"
#include "model/content.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kMostTakenReviewed = 10;

class SampleTester {
 public:
  SampleTester(const Model& log, const Model& other, const Observation& observation,
               const Rational& confidence, Context& context)
      : log_(log),
        other_(other),
        observation_(observation),
        context_(context),
        namesakes_(NamesakesOfLogs(log, other)),
        both_are_sampled_(other.HasSamples()),
        most_p_((1 - confidence).ToDouble()),
        log_of_tests_(std::log(CountTests())) {
    RequireArgument(
        std::ranges::count(namesakes_, kNone) < std::ssize(namesakes_),
        Cat("a confidence compares states of one name, but the models share none: one has ",
            Mention(log.StateName(0)),
            other.state_count() == 0 ? "" : Cat(", and the other ", Mention(other.StateName(0)))));
  }

  // It has no start and no rewards, so that completing takes those too.
  Model RefutedPart() {
    const std::vector<Distribution> no_start;
    ModelData data =
        DataOf(Rewritten(log_,
                         {.state_count = log_.state_count(),
                          .content_of = [&](StateId state) { return RefutedIn(state); },
                          .initial = &no_start},
                         context_));
    data.rewards.clear();
    data.is_log = true;
    return ModelAccess::Wrap(std::move(data));
  }

  // Makes it speak of the whole log, and not of `part`, which is the completed one.
  void Annotate(Mismatch& mismatch, const Model& part, bool log_is_first) const {
    const std::optional<State>& state = log_is_first ? mismatch.at.first : mismatch.at.second;
    std::optional<std::size_t>& index =
        log_is_first ? mismatch.choices.first : mismatch.choices.second;
    mismatch.p = 0;
    if (!state || !index) return;
    const auto found = refuted_.find({state->id, ActionOf(part.ChoiceAt(state->id, *index))});
    if (found != refuted_.end()) std::tie(index, mismatch.p) = found->second;
  }

  SampleReview Review() && {
    std::ranges::sort(passed_, std::greater());
    passed_.resize(std::min(passed_.size(), kMostTakenReviewed));
    review_.most_taken = passed_.size();
    for (const auto& [samples, gap] : passed_) {
      review_.least_samples = samples;
      review_.unnoticed_gap = std::max(review_.unnoticed_gap, gap);
    }
    if (skipped_ > 0) {
      review_.warnings.push_back(
          Cat("a log cannot tell apart the choices that share an action in one state, so ",
              skipped_, " of its choices are not tested, such as one of ",
              Mention(log_.StateName(skipped_example_))));
    }
    return std::move(review_);
  }

 private:
  using ByAction = std::map<std::string, std::vector<std::size_t>>;

  std::string ActionOf(const ChoiceView& choice) const {
    return RenamedAction(observation_, choice.action());
  }

  ByAction ChoicesByAction(const Model& model, StateId state) const {
    ByAction all;
    for (const std::size_t i : Ids(state == kNone ? 0 : model.ChoiceCount(state)))
      all[ActionOf(model.ChoiceAt(state, i))].push_back(i);
    return all;
  }

  // Each test may err by one over this share of the whole. Between two logs the j-th choice to
  // appear may have 1 / j(j + 1), as those sum to 1. The order is not kept, so each is taken to be
  // the last.
  double CountTests() const {
    const Graph& graph = DataOf(other_).graph;
    if (!both_are_sampled_) {
      const auto has_several = [&](ChoiceId choice) { return graph.entries(choice).size() > 1; };
      return std::max(
          1.0, static_cast<double>(std::ranges::count_if(Ids(graph.choice_count()), has_several)));
    }
    double shared = 0;
    for (const StateId state : Ids(namesakes_.size())) {
      const ByAction theirs = ChoicesByAction(other_, namesakes_[state]);
      for (const auto& mine : ChoicesByAction(log_, state))
        shared += theirs.contains(mine.first) ? 1 : 0;
    }
    return std::max(1.0, shared * (shared + 1));
  }

  std::optional<StateDescription> RefutedIn(StateId state) {
    if (namesakes_[state] == kNone) return std::nullopt;
    StateDescription content = ContentOf(log_, state);
    const std::vector<Choice> choices = std::exchange(content.choices, {});
    const ByAction theirs = ChoicesByAction(other_, namesakes_[state]);
    for (const auto& [action, own] : ChoicesByAction(log_, state)) {
      const auto answers = theirs.find(action);
      double p = 1;
      if (answers == theirs.end()) {
        p = choices[own[0]].samples == 0 ? 1
                                         : 0;  // Completing makes up for it if the other is a log.
      } else if (own.size() == 1 && answers->second.size() == 1) {
        p = Test(log_.ChoiceAt(state, own[0]),
                 other_.ChoiceAt(namesakes_[state], answers->second[0]));
      } else if (choices[own[0]].samples != 0) {
        skipped_ += own.size();
        skipped_example_ = state;
      }
      if (p > most_p_) continue;
      refuted_[{state, action}] = {own[0], p};
      content.choices.push_back(choices[own[0]]);
    }
    return content;
  }

  // Returns the p-value.
  double Test(const ChoiceView& mine, const ChoiceView& theirs) {
    std::map<std::uint64_t, std::array<Rational, 2>> masses;  // By target.
    for (const std::size_t i : Ids(mine.size())) {
      const StateId namesake = namesakes_[mine.target(i)];
      masses[namesake != kNone ? namesake : other_.state_count() + mine.target(i)][0] =
          mine.probability(i);
    }
    for (const std::size_t i : Ids(theirs.size()))
      masses[theirs.target(i)][1] = theirs.probability(i);
    context_.Poll(256 * masses.size());
    const std::array<std::uint64_t, 2> samples = {mine.samples(), theirs.samples()};
    const bool is_one_known = samples[0] == 0 || samples[1] == 0;
    const bool is_filled_in =
        both_are_sampled_ && is_one_known && std::ranges::all_of(masses, [](const auto& each) {
          return each.second[0] == each.second[1];
        });
    if (samples[0] + samples[1] == 0 || is_filled_in) return 1;

    // A run that loses mass just ends, so a log shows the rest as if it were all.
    const std::size_t known = samples[0] == 0 ? 0 : 1;
    Rational total;
    for (const auto& each : masses) total = total + each.second.at(known);
    std::array<std::vector<std::uint64_t>, 2> counts;
    std::vector<long double> probabilities;
    for (const auto& [target, both] : masses) {
      for (const std::size_t side : {0U, 1U})
        counts.at(side).push_back(samples.at(side) == 0 ? 0
                                                        : CountOf(both.at(side), samples.at(side)));
      probabilities.push_back(
          both.at(known) == 0 ? 0 : std::max(DBL_MIN, (both.at(known) / total).ToDouble()));
    }
    const EValue value = is_one_known ? AgainstDistribution(counts.at(1 - known), probabilities)
                                      : BetweenSamples(counts[0], counts[1]);
    ++review_.tested;
    const double p =
        std::isinf(value.e) ? 0 : std::clamp(std::exp(log_of_tests_ - value.e), DBL_MIN, 1.0);
    if (p > most_p_ && masses.size() > 1) NotePassed(samples, value);
    return p;
  }

  // By Pinsker's inequality, a gap g in n samples makes the logarithm of the ratio at least 2ng^2.
  void NotePassed(std::array<std::uint64_t, 2> samples, const EValue& value) {
    const auto [fewer, more] = std::minmax(samples[0], samples[1]);
    const double weight =
        1 / ((fewer == 0 ? 0 : 1 / static_cast<double>(fewer)) + 1 / static_cast<double>(more));
    const double needed = log_of_tests_ - std::log(most_p_) + std::max(0.0, value.ratio - value.e);
    passed_.emplace_back(fewer == 0 ? more : fewer,
                         std::min(1.0, std::sqrt(needed / (2 * weight))));
  }

  const Model& log_;
  const Model& other_;
  const Observation& observation_;
  Context& context_;
  std::vector<StateId> namesakes_;  // By state of the log.
  bool both_are_sampled_;
  double most_p_;
  double log_of_tests_;
  // By state of the log and action: the choice's index, and its p-value.
  std::map<std::pair<StateId, std::string>, std::pair<std::size_t, double>> refuted_;
  std::vector<std::pair<std::uint64_t, double>>
      passed_;  // Samples, and the gap that would have passed.
  std::size_t skipped_ = 0;
  StateId skipped_example_ = 0;
  SampleReview review_;
};

}  // namespace

DiffSummary FindRefuted(std::span<const Model> models, const Observation& observation,
                        const DiffOptions& options, bool wants_groups, Context& context) {
  const Rational confidence = options.confidence.value_or(0);
  RequireArgument(confidence > 0 && confidence < 1,
                  "a confidence lies between 0 and 1, as 0.95 does");
  RequireArgument(models.size() == 2 && !options.states,
                  "a confidence is for two whole models, whose states are paired by name");
  RequireArgument(
      std::ranges::none_of(models, &Model::HasDelays),
      "a confidence tests the counts of a log, which has no times, and so no model with delays");
  RequireArgument(!IsWeak(observation),
                  "counts are of single steps, so a confidence cannot leave any unseen",
                  Option::kNotWeak);
  RequireArgument(observation.rewards.empty() && observation.missing == MissingAction::kFail,
                  "a confidence tests probabilities alone; observe no rewards, and count no "
                  "missing action as mass 0");
  RequireArgument(std::ranges::any_of(models, &Model::HasSamples),
                  "a confidence needs samples, but neither model has any; give a log with at least "
                  "one step, a table of counts, or a .pa file that keeps them");
  context.Enter("samples");
  const bool log_is_first = !models[1].HasSamples();
  SampleTester tester(models[log_is_first ? 0 : 1], models[log_is_first ? 1 : 0], observation,
                      confidence, context);
  const Model refuted = tester.RefutedPart();
  const Completion both = Completed(log_is_first ? refuted : models[0],
                                    log_is_first ? models[1] : refuted, observation, context);
  DiffSummary summary = FindMismatches(std::array{both.first, both.second}, observation, options,
                                       wants_groups, context);
  const Model& part = log_is_first ? both.first : both.second;
  for (Mismatch& mismatch : summary.places.mismatches)
    tester.Annotate(mismatch, part, log_is_first);
  for (MismatchGroup& group : summary.groups) tester.Annotate(group.example, part, log_is_first);
  summary.review = std::move(tester).Review();
  RequireArgument(
      summary.review->tested > 0 || summary.places.count > 0 || !summary.review->warnings.empty(),
      "no choice could be tested, as the two never take the same action in the same state; check "
      "that their states and actions have the same names");
  return summary;
}

}  // namespace epsim::internal
