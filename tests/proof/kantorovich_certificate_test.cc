#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "epsim/kantorovich.h"
#include "proof/certificate/certificate_data.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

std::string Written(const Certificate& certificate) {
  std::ostringstream out;
  certificate.Write(out);
  return out.str();
}

Certificate Reread(const std::string& text) {
  std::istringstream in(text);
  return Certificate::Read(in);
}

// Now and then it has a twin of each state, so that there are classes, and a root.
Model WithRewardsAndStart(const Model& plain, Dice& dice) {
  const auto count = static_cast<StateId>(plain.state_count());
  const StateId copies = 1 + dice.Below(2);
  ModelBuilder builder;
  for (StateId state = 0; state < count * copies; ++state) builder.AddState();
  for (StateId state = 0; state < count; ++state) {
    std::vector<Choice> choices = plain.Choices(state);
    if (!choices.empty() && dice.OneIn(3)) choices.push_back(choices[0]);
    for (Choice& choice : choices) {
      if (dice.OneIn(3)) choice.rewards["r"] = Rational(dice.Below(7), 3) - 1;
    }
    const Rational reward = state == 0 ? 1 : Rational(dice.Below(2), 7);
    for (StateId twin = state; twin < count * copies; twin += count) {
      for (const std::string& label : plain.Labels(state)) builder.AddLabel(twin, label);
      builder.SetReward(twin, "r", dice.OneIn(8) ? reward + 1 : reward);
      for (const Choice& choice : choices) builder.AddChoice(twin, choice);
      std::ranges::reverse(choices);
    }
  }
  if (dice.OneIn(2)) {
    builder.AddInitial(0);
  } else {
    builder.AddInitialDistribution({{0, {2, 3}}, {dice.Below(count), {1, 3 + dice.Below(2)}}});
    if (dice.OneIn(2)) builder.AddInitial(1);
  }
  return builder.Build();
}

struct BoundCase {
  explicit BoundCase(std::uint64_t seed) : dice(seed) {
    const SampleShape shape = {.states = 5, .most_choices = 2, .full = seed % 2 == 0};
    const bool has_delays = seed % 8 == 3 || seed % 8 == 6;
    const Model plain = ModelOf(has_delays      ? Timed(Sample(seed, shape), seed)
                                : seed % 5 == 0 ? ChainSample(seed)
                                : seed % 7 == 0 ? NearTieSample(seed, shape)
                                                : Sample(seed, shape));
    left = WithRewardsAndStart(plain, dice);
    right = WithRewardsAndStart(plain, dice);
    options.relation = kWithDistance[dice.Below(kWithDistance.size())];
    options.gamma = std::array<Rational, 3>{1, {9, 10}, {1, 3}}[dice.Below(3)];
    options.delta = {1, 1000};
    if (options.gamma < 1 && !dice.OneIn(3) && !has_delays) options.observation.rewards = {"r"};
    if (dice.OneIn(2)) options.observation.missing = MissingAction::kZero;
    options.observation.ignore_actions = dice.OneIn(3);
    options.tuning.quotient = !dice.OneIn(4);
  }

  std::optional<StatePair> SomeStates() {
    if (dice.OneIn(3)) return std::nullopt;
    return StatePair(Left(dice.Below(left.state_count())), Right(dice.Below(right.state_count())));
  }

  Dice dice;
  Model left;
  Model right;
  KantorovichOptions options;
};

TEST(BoundCertificateTest, ProvesTheReportedBoundAndSurvivesWriting) {
  std::size_t with_pairs = 0;
  for (const std::uint64_t seed : Seeds(100)) {
    BoundCase sample(seed);
    KantorovichSolver solver(sample.left, sample.right, sample.options);
    for (int round = 0; round < 3; ++round) {
      const std::optional<StatePair> states = sample.SomeStates();
      const Certificate certificate = solver.Certify(states);
      const std::string text = Written(certificate);
      ASSERT_EQ(certificate.claim().value, solver.Distance(states).upper) << seed;
      ASSERT_EQ(Verify(Reread(text), sample.left, sample.right).reason, "") << seed << text;
      ASSERT_EQ(Written(Reread(text)), text);
      with_pairs += internal::CertificateAccess::Data(certificate).values.empty() ? 0U : 1U;
    }
  }
  EXPECT_GT(with_pairs, 100);
}

// Each state may fail, a little more often in the second model, and then a run ends well.
Model RarelyFailing(const Rational& failure) {
  constexpr StateId kLast = 30;
  ModelBuilder builder;
  for (StateId state = 0; state <= kLast + 1; ++state) builder.AddState();
  for (StateId state = 0; state < kLast; ++state) {
    builder.AddChoice(
        state,
        {"",
         {{state / 2, {1, 30}}, {state + 1, Rational(29, 30) - failure}, {kLast + 1, failure}}});
  }
  for (const StateId end : {kLast, kLast + 1}) builder.AddChoice(end, {"", {{end, 1}}});
  builder.AddLabel(kLast + 1, "failed");
  builder.AddInitial(0);
  return builder.Build();
}

TEST(BoundCertificateTest, DriftsSpareThePairsAndCannotBeLowered) {
  const Model left = RarelyFailing(Rational::Parse("1e-9"));
  const Model right = RarelyFailing(Rational::Parse("2e-9"));
  const Certificate honest = Reread(Written(KantorovichSolver(left, right).Certify()));
  const internal::CertificateData& data = internal::CertificateAccess::Data(honest);
  EXPECT_EQ(data.pairs.size(), 0);
  EXPECT_EQ(Verify(honest, left, right).reason, "");
  ASSERT_GT(data.drifts.size(), 60);
  for (std::size_t i = 0; i < data.drifts.size(); ++i) {
    if (data.drifts[i] == 0) continue;
    internal::CertificateData forged = data;
    forged.drifts[i] = forged.drifts[i] * Rational(9, 10);
    EXPECT_FALSE(Verify(internal::CertificateAccess::Wrap(forged), left, right).valid) << i;
  }
}

TEST(BoundCertificateTest, DriftsProveNothingWhereStatesDifferWithoutLeaving) {
  const std::vector<std::pair<std::string, std::string>> rows = {
      {"s a -> s", "s b -> s"},
      {"s => s: 1", "s => s: 2"},
      {"s -> s", "s -> s: 1/2"},
      {"s -> s [r = 1]", "s -> s [r = 2]"}};
  for (const auto& [first, second] : rows) {
    const Model left = Parsed("init s\n" + first);
    const Model right = Parsed("init s\n" + second);
    KantorovichOptions options = {.gamma = {1, 2}};
    options.observation.rewards = left.RewardNames();
    internal::CertificateData data =
        internal::CertificateAccess::Data(KantorovichSolver(left, right, options).Certify());
    ASSERT_GT(data.claim.value, 0);
    data.version = 4;
    data.claim.value = 0;
    data.pairs = data.flows = {};
    data.values = {};
    data.drifting = {0, 1};
    data.drifts = {0, 0};
    EXPECT_FALSE(Verify(internal::CertificateAccess::Wrap(data), left, right).valid) << second;
  }
}

// A walk that leaks into a labelled state.
Model LeakingWalk(const Rational& leak) {
  constexpr StateId kLast = 100;
  ModelBuilder builder;
  for (StateId state = 0; state <= kLast; ++state) builder.AddState();
  for (StateId state = 0; state < kLast; ++state) {
    const StateId back = state == 0 ? 0 : state - 1;
    const Rational rest = (1 - leak) / 2;
    builder.AddChoice(state, {"", {{back, rest}, {state + 1, rest}, {kLast, leak}}});
  }
  builder.AddChoice(kLast, {"", {{kLast, 1}}});
  builder.AddLabel(kLast, "out");
  builder.AddInitial(0);
  return builder.Build();
}

TEST(BoundCertificateTest, ProvesWhatAnInterruptedCallLeft) {
  const Model left = LeakingWalk({1, 100});
  const Model right = LeakingWalk({1, 101});
  std::size_t useful = 0;
  for (std::size_t polls = 0; polls < 1U << 20U && useful == 0; polls = 2 * polls + 1) {
    KantorovichSolver solver(left, right);
    std::size_t count = 0;
    // With these reports, it looks at every step whether to stop.
    const Limits limits = {.progress = [&](const Progress&) { ++count; },
                           .progress_interval = {},
                           .cancelled = [&] { return count >= polls; }};
    const Bounds bounds = solver.Distance({}, limits);
    const Certificate certificate = solver.Certify();
    EXPECT_EQ(certificate.claim().value, bounds.upper) << polls;
    EXPECT_EQ(Verify(certificate, left, right).reason, "") << polls;
    useful += bounds.interruption && bounds.upper < 1 ? 1U : 0U;
  }
  EXPECT_GT(useful, 0);
}

void DropRow(internal::Rows& rows, std::size_t dropped) {
  const internal::Rows old = std::exchange(rows, {});
  for (std::size_t row = 0; row < old.size(); ++row) {
    if (row == dropped) continue;
    for (const std::uint32_t cell : old[row]) rows.Add({cell});
    rows.EndRow();
  }
}

// With its value and its flows, so that the rest stays well formed.
void DropPair(internal::CertificateData& data, std::uint32_t pair) {
  DropRow(data.pairs, pair);
  data.values.erase(data.values.begin() + pair);
  for (std::size_t row = data.flows.size(); row-- > 0;) {
    if (data.flows[row][0] == pair) {
      DropRow(data.flows, row);
    } else if (data.flows[row][0] > pair) {
      --data.flows.Edit(row)[0];
    }
  }
}

void ChangePremise(Claim& claim, BoundCase& sample) {
  Observation& observation = claim.observation;
  switch (sample.dice.Below(6)) {
    case 0:
      claim.gamma = Rational(sample.dice.Below(22), 20);
      break;
    case 1:
      claim.relation = kAllRelations[sample.dice.Below(kAllRelations.size())];
      break;
    case 2:
      claim.states = sample.SomeStates();
      break;
    case 3:
      observation.rewards.assign(sample.dice.Below(3), "r");
      break;
    case 4:
      observation.missing = MissingAction::kFail;
      break;
    default:
      observation.ignore_actions = !observation.ignore_actions;
  }
}

void Forge(internal::CertificateData& data, BoundCase& sample) {
  Dice& dice = sample.dice;
  const Rational factor = std::array<Rational, 4>{0, {1, 2}, {9, 10}, {99, 100}}[dice.Below(4)];
  const std::uint32_t kind = data.values.empty() ? 0 : dice.Below(8);
  if (kind <= 1) return ChangePremise(data.claim, sample);
  data.claim.value = data.claim.value * factor;
  for (Rational& value : data.values) {
    if (kind > 2 || dice.OneIn(2)) value = value * factor;
  }
  if (kind == 4 && !data.masses.empty()) {
    Rational& mass = data.masses[dice.Below(data.masses.size())];
    mass = mass * (Rational(dice.Below(6)) - 1);
  } else if (kind == 5 && data.flows.size() > 0) {
    const std::span<std::uint32_t> flow = data.flows.Edit(dice.Below(data.flows.size()));
    flow[dice.Below(flow.size())] = dice.Below(12);
  } else if (kind == 6) {
    DropPair(data, dice.Below(data.values.size()));
  } else if (kind == 7 && data.pairs[0][0] != data.pairs[0][1]) {
    data.classes = {};
    data.classes.Add({data.pairs[0][0], data.pairs[0][1]});
    data.classes.EndRow();
  }
}

TEST(BoundCertificateTest, NoForgeryOfAFalseBoundIsAccepted) {
  std::size_t accepted = 0;
  std::size_t refused = 0;
  for (const std::uint64_t seed : Seeds(60)) {
    BoundCase sample(seed);
    const Certificate honest =
        KantorovichSolver(sample.left, sample.right, sample.options).Certify(sample.SomeStates());
    for (int round = 0; round < 25; ++round) {
      internal::CertificateData data = internal::CertificateAccess::Data(honest);
      do {
        Forge(data, sample);
      } while (sample.dice.OneIn(3));
      const Certificate forged = internal::CertificateAccess::Wrap(std::move(data));
      if (!Verify(forged, sample.left, sample.right).valid) {
        ++refused;
        continue;
      }
      ++accepted;
      const Claim& claim = forged.claim();
      KantorovichSolver judge(sample.left, sample.right,
                              {claim.relation, claim.gamma, {1, 10'000}, claim.observation});
      ASSERT_LE(judge.Distance(claim.states).lower, claim.value) << seed << Written(forged);
    }
  }
  EXPECT_GT(accepted, 50);
  EXPECT_GT(refused, 500);
}

// In each, t simulates s at 0, but has one more choice or a greater reward.
TEST(BoundCertificateTest, AProofForSimulationIsNoneForBisimulation) {
  for (const char* text :
       {"s -> s [r = 1]\nt -> t [r = 1]\nt other -> t", "s -> s [r = 1]\nt -> t [r = 2]"}) {
    const Model model = Parsed(text);
    KantorovichSolver solver(
        model,
        {.relation = Relation::kSimulation, .gamma = {1, 2}, .observation = {.rewards = {"r"}}});
    const Certificate honest = solver.Certify(StatePair(Left(0), Left(1)));
    EXPECT_EQ(Verify(honest, model).reason, "");
    internal::CertificateData data = internal::CertificateAccess::Data(honest);
    data.claim.relation = Relation::kBisimulation;
    EXPECT_FALSE(Verify(internal::CertificateAccess::Wrap(std::move(data)), model).valid) << text;
  }
}

// The claim is trivial, so the verdict hangs on the one class alone.
TEST(BoundCertificateTest, ClassesKeepRewardsAndRootsApart) {
  const auto reason = [](const std::string& text, std::uint32_t s, std::uint32_t t) {
    const Model model = Parsed(text);
    internal::CertificateData data;
    data.version = internal::kKantorovichVersion;
    data.claim = {.kind = Claim::Kind::kKantorovichAtMost,
                  .states = StatePair(Left(0), Left(0)),
                  .observation = {.rewards = {"r"}},
                  .gamma = {1, 2}};
    data.fingerprints = {internal::Fingerprint(model)};
    data.classes.Add({s, t});
    data.classes.EndRow();
    return Verify(internal::CertificateAccess::Wrap(std::move(data)), model).reason;
  };
  EXPECT_EQ(reason("a -> a [r = 1]\nb -> b\nreward r: b = 1", 0, 1), "");
  EXPECT_EQ(reason("a -> a [r = 1]\nb -> b\nreward r: b = 2", 0, 1),
            "states 0 and 1 are in one class, but behave differently");
  EXPECT_EQ(reason("a -> b: 1/2\nb -> b [r = 1]\ninit b: 1/2", 0, 2),
            "states 0 and 2 are in one class, but behave differently");
}

class StoredBoundTest : public testing::Test {
 protected:
  static std::string Stored(const std::string& name) {
    std::ifstream in(EPSIM_SOURCE_DIR "/tests/proof/stored/" + name);
    return {std::istreambuf_iterator<char>(in), {}};
  }
  std::string ReasonAfter(const std::string& old_part, const std::string& new_part) const {
    std::string text = Stored("version-3.json");
    text.replace(text.find(old_part), old_part.size(), new_part);
    return Verify(Reread(text), left_, right_).reason;
  }

  Model left_ = Parsed(Stored("left.pa"));
  Model right_ = Parsed(Stored("right.pa"));
};

// After the first step the distance k is (1/10 + k/10) / 2, which is 1/19. Before, it is half that.
TEST_F(StoredBoundTest, ProvesTheDistanceItselfAndNothingLess) {
  const Certificate certificate = Reread(Stored("version-3.json"));
  EXPECT_EQ(Verify(certificate, left_, right_).reason, "");
  EXPECT_EQ(certificate.claim().value, Rational(1, 38));
  EXPECT_EQ(certificate.claim().gamma, Rational(1, 2));
  EXPECT_EQ(ReasonAfter(R"("value":"1/38")", R"("value":"0.026315")"),
            "the value of states 0 and 3 is above the claimed bound");
  EXPECT_EQ(ReasonAfter(R"("1/19")", R"("0.052631")"),
            "choice 0 of state 1 has no answer from state 4");
  EXPECT_EQ(ReasonAfter(R"("gamma":"1/2")", R"("gamma":"0.500001")"),
            "choice 0 of state 0 has no answer from state 3");
  EXPECT_EQ(ReasonAfter(R"("1/19")", R"("-1")"), "the value of a pair is not from 0 to 1");
  EXPECT_EQ(ReasonAfter(R"("1/19")", R"("1/19","0")"), "there is not one value for each pair");
}

TEST_F(StoredBoundTest, ItsPartsBelongToNoOtherClaim) {
  const std::vector<std::pair<std::string, std::string>> changes = {
      {R"("version":3)", R"("version":2)"},
      {"kantorovich-at-most", "related"},
      {R"("gamma":"1/2",)", ""},
      {R"("values")", R"("formula":[],"values")"},
      {"3,\n\"claim\":{\"kind\":\"kantorovich-at-most", R"(2,"claim":{"kind":"related)"}};
  for (const auto& change : changes) {
    EXPECT_EQ(FaultOf([&] { ReasonAfter(change.first, change.second); }), ErrorKind::kBadInput)
        << change.second;
  }
}

}  // namespace
}  // namespace epsim::test
