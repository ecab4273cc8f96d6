#include "tests/allocation/sweep.h"

#include <gtest/gtest.h>

#include <sstream>

#include "tests/allocation/failing_new.h"

namespace epsim::test {
namespace {

struct Attempt {
  bool ran_short = false;
  bool threw = false;
};

Attempt Try(const Trial& trial, std::int64_t granted, Shortage shortage) {
  trial.prepare();
  PlanShortage(granted, shortage);
  try {
    trial.call();
    return {.ran_short = EndShortage()};
  } catch (const Error& error) {
    const bool ran_short = EndShortage();
    EXPECT_EQ(error.kind(), ErrorKind::kOutOfMemory) << error.what();
    return {.ran_short = ran_short, .threw = true};
  } catch (const std::exception& other) {
    const bool ran_short = EndShortage();
    ADD_FAILURE() << other.what() << " is no Error";
    return {.ran_short = ran_short, .threw = true};
  }
}

std::string StateOf(const Trial& trial) { return trial.state ? trial.state() : ""; }

std::string OutcomeOf(const Trial& trial) { return trial.result() + StateOf(trial); }

// Returns whether the call needs more allocations than are granted.
bool CheckOneFailure(const Trial& trial, std::int64_t granted, Shortage shortage,
                     const std::string& before, const std::string& after) {
  SCOPED_TRACE(testing::Message() << "allocation " << granted
                                  << (shortage == Shortage::kLasting ? " and all later" : ""));
  const Attempt attempt = Try(trial, granted, shortage);
  if (attempt.threw) trial.call();
  EXPECT_EQ(OutcomeOf(trial), after);
  // Looking at the state may change it, so that takes a run of its own.
  if (trial.state && Try(trial, granted, shortage).threw) {
    EXPECT_EQ(trial.state(), before);
  }
  return attempt.ran_short;
}

void WriteNames(std::ostream& out, const std::vector<std::string>& names) {
  for (const std::string& name : names) out << name << ",";
  out << ";";
}

void WriteDistribution(std::ostream& out, const Distribution& distribution) {
  for (const auto& [target, probability] : distribution) out << target << ":" << probability << " ";
}

void WriteRewards(std::ostream& out, const Rewards& rewards) {
  for (const auto& [name, value] : rewards) out << name << "=" << value << " ";
}

}  // namespace

void Sweep(const Trial& trial) {
  trial.prepare();
  const std::string before = StateOf(trial);
  trial.prepare();
  trial.call();
  const std::string after = OutcomeOf(trial);
  for (const Shortage shortage : {Shortage::kPassing, Shortage::kLasting}) {
    std::int64_t granted = 0;
    while (!testing::Test::HasFailure() && CheckOneFailure(trial, granted, shortage, before, after))
      ++granted;
    if (testing::Test::HasFailure()) return;
    ASSERT_GT(granted, 0) << "the call allocates nothing: " << after;
  }
}

std::string ModelText(const Model& model) {
  std::ostringstream out;
  for (StateId state = 0; state < model.state_count(); ++state) {
    out << "\n" << model.StateName(state) << " ";
    WriteNames(out, model.Labels(state));
    WriteRewards(out, model.StateRewards(state));
    for (const Choice& choice : model.Choices(state)) {
      out << choice.action << " -> ";
      WriteDistribution(out, choice.distribution);
      WriteRewards(out, choice.rewards);
    }
  }
  for (const Distribution& initial : model.initial_distributions()) WriteDistribution(out, initial);
  WriteNames(out, model.LabelNames());
  WriteNames(out, model.RewardNames());
  WriteNames(out, model.Alphabet());
  out << model.HasFullDistributions();
  return out.str();
}

}  // namespace epsim::test
