#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "proof/certificate/certificate_data.h"
#include "proof/evidence/evidence.h"
#include "solver/workspace.h"
#include "tests/oracle/samples.h"
#include "tests/oracle/weak.h"

namespace epsim::test {
namespace {

std::string TextOf(const Certificate& certificate) {
  std::ostringstream out;
  certificate.Write(out);
  return out.str();
}

Certificate FromText(const std::string& text) {
  std::istringstream in(text);
  return Certificate::Read(in);
}

std::string Replaced(std::string text, const std::string& old_part, const std::string& new_part) {
  return text.replace(text.find(old_part), old_part.size(), new_part);
}

bool IsTrue(const oracle::Automaton& automaton, const Claim& claim) {
  const StateId s = claim.states->first.id;
  const StateId t = claim.states->second.id;
  const auto related_at = [&](const oracle::Int& units) {
    return Related(automaton, KindOf(claim.relation), units)(s, t);
  };
  const std::string value = claim.value.ToString() + "/1";
  const std::size_t slash = value.find('/');
  const oracle::Int scaled = oracle::Int(value.substr(0, slash)) * automaton.one;
  const oracle::Int below(value.substr(slash + 1, value.find('/', slash + 1) - slash - 1));
  const oracle::Int units = scaled / below;
  if (claim.kind != Claim::Kind::kDistance) {
    return related_at(units) == (claim.kind == Claim::Kind::kRelated);
  }
  return scaled % below == 0 && (units == automaton.one || related_at(units)) &&
         (units == 0 || !related_at(units - 1));
}

// A few certificates of each kind, for each relation.
std::vector<Certificate> CertificatesFor(const oracle::Automaton& automaton, Dice& dice) {
  Solver solver(ModelOf(automaton), {.tuning = kTunings[dice.Below(kTunings.size())]});
  std::vector<Certificate> certificates;
  for (const Relation relation : kAllRelations) {
    for (int round = 0; round < 4; ++round) {
      const StateId s = dice.Below(automaton.size());
      const Question question = About(s, dice.Below(automaton.size()), relation);
      certificates.push_back(solver.Certify({dice.Below(16), 48}, question));
      if (relation <= Relation::kTwoWay) certificates.push_back(solver.CertifyDistance(question));
    }
  }
  return certificates;
}

TEST(CertificateTest, EveryAnswerIsProvenAndSurvivesWriting) {
  for (const std::uint64_t seed : Seeds(45)) {
    const oracle::Automaton automaton = seed % 15 == 0 ? WideSample(seed) : Sample(seed);
    const Model model = ModelOf(automaton);
    Dice dice(seed);
    for (const Certificate& certificate : CertificatesFor(automaton, dice)) {
      const std::string text = TextOf(certificate);
      ASSERT_TRUE(IsTrue(automaton, certificate.claim())) << text;
      ASSERT_EQ(Verify(FromText(text), model).reason, "") << seed << text;
      ASSERT_EQ(TextOf(FromText(text)), text);
    }
  }
}

// Such claims, proven by splits wherever those apply.
std::vector<Certificate> CertificatesOfSplits(const oracle::Automaton& automaton, Dice& dice) {
  const std::array models = {ModelOf(automaton)};
  internal::Context context;
  internal::Workspace workspace(models, {.tuning = kTunings[dice.Below(2)]}, context);
  std::vector<Certificate> certificates;
  for (const Certificate& plain : CertificatesFor(automaton, dice)) {
    const Certificate other =
        Certify(workspace.SubjectOf({plain.claim().relation, plain.claim().states}), plain.claim(),
                internal::SplitUse::kAlways);
    if (internal::CertificateAccess::Data(other).version == 2) certificates.push_back(other);
  }
  return certificates;
}

oracle::Automaton SampleForSplits(std::uint64_t seed) {
  if (seed % 4 == 0) return ChainSample(seed);
  return (seed % 3 == 0 ? NearTieSample : Sample)(seed, {.states = 10, .full = seed % 2 == 0});
}

TEST(CertificateTest, TheCheckerRepeatsTheSplitsOfTheSolver) {
  std::size_t count = 0;
  for (const std::uint64_t seed : Seeds(48)) {
    const oracle::Automaton automaton = SampleForSplits(seed);
    const Model model = ModelOf(automaton);
    Dice dice(seed);
    for (const Certificate& certificate : CertificatesOfSplits(automaton, dice)) {
      const std::string text = TextOf(certificate);
      ASSERT_EQ(Verify(FromText(text), model).reason, "") << seed << text;
      ASSERT_EQ(TextOf(FromText(text)), text);
      ++count;
    }
  }
  EXPECT_GT(count, 100);
}

// Says that the two are unrelated, after rounds that try every state as a splitter.
Certificate ClaimOfSplits(const Model& model, const Question& question, const Rational& epsilon) {
  internal::CertificateData data;
  data.version = 2;
  data.claim = {Claim::Kind::kUnrelated, epsilon, question.relation, question.states};
  data.fingerprints = {internal::Fingerprint(model)};
  for (int round = 0; round < 4; ++round) {
    for (StateId state = 0; state < model.state_count(); ++state) data.splits.Add({state});
    data.splits.EndRow();
  }
  data.proof = {{.formula = {},
                 .holds = {question.states->first.id},
                 .fails = {question.states->second.id},
                 .is_block = true}};
  return internal::CertificateAccess::Wrap(std::move(data));
}

// Returns how often they do separate state 0 from another.
std::size_t ExpectOnlyUnrelatedSplit(const oracle::Automaton& automaton, Relation relation) {
  const Model model = ModelOf(automaton);
  std::size_t separated = 0;
  for (const oracle::Int& units : Thresholds(automaton, relation)) {
    const oracle::Pairs related = Related(automaton, KindOf(relation), units);
    for (const auto& [s, t] : AllPairs(automaton.size())) {
      if (related(s, t) ? s == t : s != 0) continue;
      const Certificate claim =
          ClaimOfSplits(model, About(s, t, relation), ValueOf(automaton, units));
      if (!Verify(claim, model).valid) continue;
      EXPECT_FALSE(related(s, t)) << TextOf(claim);
      ++separated;
    }
  }
  return separated;
}

TEST(CertificateTest, NoSplitsSeparateRelatedStates) {
  std::size_t separated = 0;
  for (const std::uint64_t seed : Seeds(16)) {
    SCOPED_TRACE(seed);
    for (const Relation relation : {Relation::kBisimulation, kAllRelations[1 + seed / 4 % 4]}) {
      separated += ExpectOnlyUnrelatedSplit(SampleForSplits(seed), relation);
    }
  }
  EXPECT_GT(separated, 100);
}

TEST(CertificateTest, NoGapCountsWhereAHeavierChoiceCanAnswer) {
  const Model model = Parsed("state s t x\ns a -> x: 1/2\ns a -> x\nt a -> x\n");
  ASSERT_TRUE(Solver(model).Check(0, About(0, 1)).related());
  EXPECT_EQ(Verify(ClaimOfSplits(model, About(0, 1), 0), model).reason,
            "it does not follow that node 0 fails in state 1");
}

// Changes a digit, drops a line, or swaps a word for another of its kind.
std::string Mutated(std::string text, Dice& dice) {
  const std::vector<std::vector<std::string>> families = {
      {"related", "unrelated", "distance"},
      {"bisimulation", "simulation", "two-way", "apriori-simulation", "apriori-bisimulation"},
      {"block", "and", "or", "dual", "label", "step"}};
  const std::size_t at = dice.OneIn(3) ? text.find("value") : dice.Below(text.size());
  if (const std::size_t digit = text.find_first_of("0123456789", at);
      !dice.OneIn(3) && digit != std::string::npos) {
    text[digit] = static_cast<char>('0' + dice.Below(8));
  } else if (const std::size_t line = text.find("\n[", at);
             dice.OneIn(3) && line != std::string::npos) {
    text.erase(line, text.find('\n', line + 1) - line);
  } else {
    const std::vector<std::string>& words = families[dice.Below(families.size())];
    for (const std::string& word : words) {
      const std::string quoted = "\"" + word + "\"";
      if (text.find(quoted) != std::string::npos)
        return Replaced(text, quoted, "\"" + words[dice.Below(words.size())] + "\"");
    }
  }
  return text;
}

// Adds to `false_claims` the mutants that have one.
void ExpectNoFalseMutantValid(const oracle::Automaton& automaton,
                              const std::vector<Certificate>& certificates, Dice& dice,
                              std::size_t& false_claims) {
  const Model model = ModelOf(automaton);
  for (const Certificate& certificate : certificates) {
    for (int round = 0; round < 20; ++round) {
      std::string text = Mutated(TextOf(certificate), dice);
      while (dice.OneIn(2)) text = Mutated(text, dice);
      std::optional<Certificate> mutant;
      if (const auto fault = FaultOf([&] { mutant = FromText(text); })) {
        const bool is_known = text.find(R"("version":1,)") != std::string::npos ||
                              text.find(R"("version":2,)") != std::string::npos ||
                              text.find(R"("version":4,)") != std::string::npos;
        ASSERT_TRUE(fault == ErrorKind::kBadInput ||
                    (fault == ErrorKind::kUnsupported && !is_known))
            << text;
        continue;
      }
      const StatePair states = mutant->claim().states.value();
      const bool is_true = std::max(states.first.id, states.second.id) < automaton.size() &&
                           IsTrue(automaton, mutant->claim());
      false_claims += is_true ? 0 : 1;
      ASSERT_LE(Verify(*mutant, model).valid, is_true) << text;
    }
  }
}

TEST(CertificateTest, NoMutationGetsAFalseClaimAccepted) {
  std::size_t false_claims = 0;
  for (const std::uint64_t seed : Seeds(9)) {
    const oracle::Automaton automaton = Sample(seed);
    Dice dice(seed);
    ExpectNoFalseMutantValid(automaton, CertificatesFor(automaton, dice), dice, false_claims);
  }
  EXPECT_GT(false_claims, 100);
}

TEST(CertificateTest, WithDelaysEveryAnswerIsProvenAndNoFalseOne) {
  std::size_t false_claims = 0;
  for (const std::uint64_t seed : Seeds(12)) {
    const oracle::Automaton automaton = Timed(Sample(seed, {.states = 6}), seed);
    Dice dice(seed);
    const std::vector<Certificate> certificates = CertificatesFor(automaton, dice);
    for (const Certificate& certificate : certificates) {
      const std::string text = TextOf(certificate);
      ASSERT_TRUE(IsTrue(automaton, certificate.claim())) << text;
      ASSERT_EQ(Verify(FromText(text), ModelOf(automaton)).reason, "") << seed << text;
    }
    if (seed % 3 == 0) ExpectNoFalseMutantValid(automaton, certificates, dice, false_claims);
    ExpectOnlyUnrelatedSplit(automaton, Relation::kBisimulation);
  }
  EXPECT_GT(false_claims, 50);
}

TEST(CertificateTest, NoMutationOfSplitsGetsAFalseClaimAccepted) {
  std::size_t false_claims = 0;
  for (const std::uint64_t seed : Seeds(16)) {
    const oracle::Automaton automaton = SampleForSplits(seed);
    Dice dice(seed);
    ExpectNoFalseMutantValid(automaton, CertificatesOfSplits(automaton, dice), dice, false_claims);
  }
  EXPECT_GT(false_claims, 50);
}

TEST(CertificateTest, WithHiddenStepsTheCheckerAcceptsJustTrueClaims) {
  int false_claims = 0;
  for (const std::uint64_t seed : Seeds(90)) {
    SCOPED_TRACE(seed);
    const Model first = HiddenSample(seed, seed % 4 == 0);
    const Model second = HiddenSample(seed, seed % 4 == 0, 1);
    Dice dice(seed);
    Question question = {kWithDistance[seed % 3]};
    if (seed % 2 == 0) question.states = {Left(dice.Below(4)), Right(dice.Below(4))};
    Observation observation = {.weak = true};
    if (seed % 7 == 0 && first.ActionNames().size() > 1) observation.hide = {"a"};
    const std::string text = TextOf(Solver(first, second, {observation}).CertifyDistance(question));
    ASSERT_EQ(Verify(FromText(text), first, second).reason, "");
    for (int round = 0; round < 20; ++round) {
      std::optional<Certificate> mutant;
      const std::string changed =
          round == 0 ? Replaced(text, R"("weak":true)", R"("weak":false)") : Mutated(text, dice);
      if (FaultOf([&] { mutant = FromText(changed); })) continue;
      const Claim& claim = mutant->claim();
      bool is_true = false;
      FaultOf([&] {
        Solver solver(first, second, {claim.observation});
        const Question asked = {claim.relation, claim.states};
        is_true = claim.kind == Claim::Kind::kDistance
                      ? solver.Distance(asked).upper == claim.value
                      : solver.Check(claim.value, asked).related() ==
                            (claim.kind == Claim::Kind::kRelated);
      });
      false_claims += is_true ? 0 : 1;
      ASSERT_LE(Verify(*mutant, first, second).valid, is_true) << changed;
    }
  }
  EXPECT_GT(false_claims, 200);
}

// The files in stored/ are never changed. The first release wrote that of version 1.
class StoredCertificateTest : public testing::Test {
 protected:
  static std::string Stored(const std::string& name) {
    std::ifstream in(EPSIM_SOURCE_DIR "/tests/proof/stored/" + name);
    return {std::istreambuf_iterator<char>(in), {}};
  }
  std::string ReasonAfter(const std::string& old_part, const std::string& new_part) const {
    return Verify(FromText(Replaced(text_, old_part, new_part)), left_, right_).reason;
  }

  Model left_ = Parsed(Stored("left.pa"));
  Model right_ = Parsed(Stored("right.pa"));
  std::string text_ = Stored("version-1.json");
};

TEST_F(StoredCertificateTest, StillProvesItsClaim) {
  EXPECT_TRUE(Verify(FromText(text_), left_, right_).valid);
  EXPECT_EQ(FromText(text_).claim().value, Rational(1, 10));
}

TEST_F(StoredCertificateTest, IsNotValidForOtherModels) {
  const Certificate certificate = FromText(text_);
  EXPECT_EQ(Verify(certificate, right_, left_).reason,
            "the certificate is for another first model");
  EXPECT_EQ(Verify(certificate, left_).reason, "the certificate is for two models");
  EXPECT_EQ(Verify(certificate, left_, Parsed(Stored("right.pa") + "d more -> d\n")).reason,
            "the certificate is for another second model");
}

TEST_F(StoredCertificateTest, EachBrokenPartIsNamed) {
  const std::vector<std::array<std::string, 3>> changes = {
      {R"("value":"1/10")", R"("value":"0")", "has no answer"},
      {R"("value":"1/10")", R"("value":"1/5")", "does not follow"},
      {R"("value":"1/10")", R"("value":"1/11")", "denominator"},
      {R"("distance")", R"("unrelated")", "does not follow"},
      {R"("4/5")", R"("9/10")", "more than a target has"},
      {R"("4/5")", R"("7/10")", "has no answer"},
      {R"(["9/10"])", R"(["1"])", "does not follow"},
      {"[2,5]", "[2,4]", "behave differently"},
      {"[1,4]", "[1,3]", "unrelated pair"}};
  for (const auto& [old_part, new_part, reason] : changes) {
    EXPECT_NE(ReasonAfter(old_part, new_part).find(reason), std::string::npos) << new_part;
  }
}

TEST_F(StoredCertificateTest, Version2StillProvesItsClaimAndNamesEachBrokenPart) {
  text_ = Stored("version-2.json");
  EXPECT_EQ(Verify(FromText(text_), left_, right_).reason, "");
  EXPECT_EQ(TextOf(FromText(text_)), text_);
  const std::vector<std::array<std::string, 3>> changes = {
      {R"("value":"1/10")", R"("value":"101/1000")", "node 0 fails in state 3"},
      {R"("distance")", R"("unrelated")", "node 0 fails in state 3"},
      {"[2],\n[1]", "[2,1]", "node 0 fails in state 3"},
      {"[2],\n[1]", "[5],[1]", "state 5 does not stand"},
      {"[2],\n[1]", "[6],[1]", "state 6 does not stand"},
      {"[0],[3]]", "[0,1],[3]]", "node 0 holds in state 1"},
      {"[0],[3]]", "[],[3]]", "does not distinguish"},
      {R"("4/5")", R"("89/100")", "more than a target has"}};
  for (const auto& [old_part, new_part, reason] : changes) {
    EXPECT_NE(ReasonAfter(old_part, new_part).find(reason), std::string::npos) << new_part;
  }
  EXPECT_EQ(FaultOf([&] { ReasonAfter(R"("version":2)", R"("version":1)"); }),
            ErrorKind::kBadInput);
}

TEST_F(StoredCertificateTest, Version4StillProvesItsClaimAndNamesEachBrokenPart) {
  text_ = Stored("version-4.json");
  EXPECT_EQ(Verify(FromText(text_), left_ = Parsed(Stored("gambles.pa"))).reason, "");
  EXPECT_EQ(TextOf(FromText(text_)), text_);
  const std::vector<std::array<std::string, 3>> changes = {
      {R"("value":"1/2")", R"("value":"49/100")", "keeps too little mass"},
      {"\n1,", "", "keeps too little mass"},
      {"\n0,", "", "lacks one of the states"},
      {"\n1,", "\n1,4,", "other labels or actions"},
      {"\n1,", "\n1,9,", "state 9 does not stand"}};
  for (const auto& [old_part, new_part, reason] : changes) {
    const std::string found = Verify(FromText(Replaced(text_, old_part, new_part)), left_).reason;
    EXPECT_NE(found.find(reason), std::string::npos) << found;
  }
  EXPECT_EQ(FaultOf([&] { FromText(Replaced(text_, R"("version":4)", R"("version":2)")); }),
            ErrorKind::kBadInput);
}

// The unit of these models is 1/10.
TEST_F(StoredCertificateTest, NumbersBetweenTwoUnitsKeepTheirMeaning) {
  EXPECT_EQ(ReasonAfter(R"("4/5")", R"("89/100")"), "");
  EXPECT_NE(ReasonAfter(R"("4/5")", R"("79/100")").find("has no answer"), std::string::npos);
  EXPECT_EQ(ReasonAfter(R"(["9/10"])", R"(["81/100"])"), "");
  EXPECT_NE(ReasonAfter(R"(["9/10"])", R"(["4/5"])").find("does not follow"), std::string::npos);
}

// Adds 800 states that nothing reaches, whose denominators have a common multiple of
// some 40,000 bits.
Model WithUnrelatedDenominators(std::string text, std::int64_t first) {
  for (std::int64_t i = 0; i < 800; ++i) {
    text += "x" + std::to_string(i) + " idle -> d: 1/" + std::to_string(first + i) + "\n";
  }
  return Parsed(text);
}

TEST_F(StoredCertificateTest, ModelsWithoutAUnitAreCheckedStrictly) {
  constexpr std::int64_t kLarge = 1'000'000'000'000'000'000;
  const Model left = WithUnrelatedDenominators(Stored("left.pa"), kLarge);
  const Model right = WithUnrelatedDenominators(Stored("right.pa"), 2 * kLarge + 12'345'678);
  const auto reason = [&](const std::string& value, const std::string& threshold) {
    const std::string text =
        R"({"format":"epsim-certificate","version":1,"models":[")" + internal::Fingerprint(left) +
        R"(",")" + internal::Fingerprint(right) +
        R"("],"claim":{"kind":"distance","relation":"bisimulation","value":")" + value + R"("},
        "masses":["1","4/5","1/10"],"classes":[[2,805]],"pairs":[[0,803],[1,804]],
        "flows":[[0,0,0,1,804,0],[1,0,0,2,2,1,1,804,2]],
        "formula":[["label","done",[],[],[2],[804]],["step","send",[0],[")" +
        threshold + R"("],[1],[804]],["step","load",[1],["1"],[0],[803]]]})";
    return Verify(FromText(text), left, right).reason;
  };
  const std::string nines(40, '9');
  EXPECT_EQ(reason("0.1", "0.9"), "");
  EXPECT_EQ(reason("0.0" + nines, "0.9"), "choice 0 of state 1 has no answer from state 804");
  const std::string no_miss = "it does not follow that node 1 fails in state 804";
  EXPECT_EQ(reason("0.1" + std::string(40, '0') + "1", "0.9"), no_miss);
  EXPECT_EQ(reason("0.1", "0.8" + nines), no_miss);
  EXPECT_EQ(reason("1/11", "0.9"), "choice 0 of state 1 has no answer from state 804");
}

TEST_F(StoredCertificateTest, Version1IsWrittenJustWhileTheModelsHaveAUnit) {
  constexpr std::int64_t kLarge = 1'000'000'000'000'000'000;
  const Model left = WithUnrelatedDenominators(Stored("left.pa"), kLarge);
  const Model right = WithUnrelatedDenominators(Stored("right.pa"), 2 * kLarge + 12'345'678);
  EXPECT_NE(TextOf(Solver(left, right_).CertifyDistance()).find(R"("version":1,)"),
            std::string::npos);
  const std::string text = TextOf(Solver(left, right).CertifyDistance());
  EXPECT_NE(text.find(R"("version":2,)"), std::string::npos);
  EXPECT_EQ(Verify(FromText(text), left, right).reason, "");
}

TEST_F(StoredCertificateTest, EveryTruncationAndALaterVersionAreRefused) {
  for (std::size_t length = 0; length + 1 < text_.size(); ++length) {
    EXPECT_EQ(FaultOf([&] { FromText(text_.substr(0, length)); }), ErrorKind::kBadInput);
  }
  EXPECT_EQ(FaultOf([&] { ReasonAfter(R"("version":1)", R"("version":5)"); }),
            ErrorKind::kUnsupported);
}

}  // namespace
}  // namespace epsim::test
