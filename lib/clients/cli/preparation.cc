#include "preparation.h"

#include <algorithm>

#include "report/wording.h"

namespace epsim::clients::cli {

Preparation Prepare(std::vector<Model>& models, const Certificate::Reading& reading,
                    const Observation& observation, const Limits& limits) {
  Preparation done;
  if (reading.contains("complete") && models.size() != 2)
    RefuseUsage("--complete and --confidence need a second model");
  if (models.size() == 2 &&
      (reading.contains("complete") || std::ranges::any_of(models, &Model::is_log))) {
    Completion both = Complete(models[0], models[1], observation, limits);
    models = {both.first, both.second};
    done.untried = both.untried;
    done.warnings = std::move(both.warnings);
  } else if (models.size() == 2 && models[0].HasSamples() != models[1].HasSamples()) {
    done.warnings.emplace_back(
        "one model has counts; if it was made from a log, it may need completion (--complete)");
  }
  if (const auto tolerance = reading.find("reward_tolerance"); tolerance != reading.end()) {
    MatchedRewards matched = MatchRewards(
        models, observation.rewards, NumberOf("--reward-tolerance", tolerance->second), limits);
    models = std::move(matched.models);
    done.reward_spread = matched.spread;
  }
  return done;
}

std::vector<std::string> SentencesOn(const Preparation& preparation) {
  std::vector<std::string> sentences;
  if (preparation.untried.value_or(0) > 0)
    sentences.push_back("Filled in by completion, as untried: " +
                        Counted(preparation.untried.value_or(0), "choice") + ".");
  if (preparation.reward_spread)
    sentences.push_back("Rewards that count as equal differ by at most " +
                        WithDecimal(*preparation.reward_spread) + ".");
  return sentences;
}

}  // namespace epsim::clients::cli
