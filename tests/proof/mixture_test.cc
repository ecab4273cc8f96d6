// Certificates for a yes with combined transitions.
#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "epsim/io.h"
#include "proof/certificate/certificate_data.h"
#include "tests/oracle/combined.h"
#include "tests/oracle/mixing_samples.h"

namespace epsim::test {
namespace {

using internal::CertificateAccess;
using internal::CertificateData;

struct ProvenYes {
  Certificate certificate;
  Rational ordinary_distance;
};

// Those that have a mixture, each at the distance itself, between a state and a copy of another.
std::vector<ProvenYes> ProofsWithMixtures(std::uint64_t seed, const Model& model) {
  const Relation relation = kWithDistance[seed % 3];
  const auto originals = static_cast<StateId>(model.state_count() / 2);
  constexpr std::array<Tuning, 4> kWays = {{{}, {.search = false}, {.quotient = false}, {}}};
  Solver solver(model, {.tuning = kWays[seed / 3 % kWays.size()]});
  std::vector<ProvenYes> proofs;
  for (const auto& [s, t] : AllPairs(originals)) {
    const Question plain = About(s, t + originals, relation);
    Question question = plain;
    question.combined = true;
    const Rational distance = solver.Distance(question).upper;
    if (distance == 1) continue;
    const Certificate certificate = solver.Certify(distance, question);
    EXPECT_EQ(certificate.claim().kind, Claim::Kind::kRelated);
    if (CertificateAccess::Data(certificate).mixtures.size() > 0)
      proofs.push_back({certificate, solver.Distance(plain).upper});
  }
  return proofs;
}

TEST(MixtureCertificateTest, EveryYesIsProvenThroughClassesAndSurvivesWriting) {
  std::size_t count = 0;
  for (const std::uint64_t seed : Seeds(24)) {
    const Model model = ModelOf(WithShuffledCopies(OneActionSample(seed), seed));
    for (const ProvenYes& proof : ProofsWithMixtures(seed, model)) {
      std::stringstream text;
      proof.certificate.Write(text);
      const Certificate read = Certificate::Read(text);
      ASSERT_TRUE(read.claim().combined);
      ASSERT_EQ(Verify(read, model).reason, "") << seed << text.str();
      ++count;
    }
  }
  EXPECT_GT(count, 50);
}

void DisturbMixtures(CertificateData& data, Dice& dice) {
  if (dice.OneIn(2)) {
    Rational& mass = data.masses[dice.Below(data.masses.size())];
    mass = mass * Rational(dice.Below(9), 4);
  } else {
    const std::span<std::uint32_t> row = data.mixtures.Edit(dice.Below(data.mixtures.size()));
    row[dice.Below(row.size())] = dice.OneIn(9) ? ~0U : dice.Below(8);
  }
}

TEST(MixtureCertificateTest, NoMutationGetsAFalseClaimAccepted) {
  std::size_t only_by_mixing = 0;
  for (const std::uint64_t seed : Seeds(5)) {
    const Model model = ModelOf(WithShuffledCopies(OneActionSample(seed), seed));
    const oracle::Fractions truth =
        CombinedDistances(OneActionSample(seed), KindOf(kWithDistance[seed % 3]));
    Dice dice(seed);
    for (const auto& [certificate, ordinary_distance] : ProofsWithMixtures(seed, model)) {
      const auto [s, t] = certificate.claim().states.value();
      const Rational distance = Rational::Parse(truth[s.id][t.id - truth.size()].str());
      for (int round = 0; round < 20; ++round) {
        CertificateData data = CertificateAccess::Data(certificate);
        if (round == 0 && distance < ordinary_distance) {
          data.claim.combined = false;
          ++only_by_mixing;
        } else {
          data.claim.value = distance - Rational(1, std::int64_t{1} << 60);
          while (!dice.OneIn(3)) DisturbMixtures(data, dice);
        }
        ASSERT_FALSE(Verify(CertificateAccess::Wrap(std::move(data)), model).valid) << seed;
      }
    }
  }
  EXPECT_GT(only_by_mixing, 10);
}

TEST(MixtureCertificateTest, ASmallerModelIsProven) {
  std::size_t mixtures = 0;
  for (const std::uint64_t seed : Seeds(24)) {
    const oracle::Automaton automaton = seed % 4 == 3 ? Sample(seed) : OneActionSample(seed);
    const Model model = ModelOf(WithShuffledCopies(automaton, seed));
    const Minimized small = Minimize(
        model,
        {.epsilon = Rational(seed % 3, 6),
         .observation = {.missing = seed % 8 < 4 ? MissingAction::kZero : MissingAction::kFail},
         .certify = true,
         .combined = true});
    const Certificate& certificate = small.certificate.value();
    EXPECT_TRUE(certificate.claim().combined);
    EXPECT_EQ(Verify(certificate, model, small.model).reason, "") << seed;
    mixtures += CertificateAccess::Data(certificate).mixtures.size();
  }
  EXPECT_GT(mixtures, 5);
}

TEST(MixtureCertificateTest, AChainKeepsItsClaimThoughItHasNothingToMix) {
  const Model left = Parsed("init s\nlabel up: u\ns -> u: 1/2, s: 1/2\n");
  const Model right = Parsed("init s\nlabel up: u\ns -> u: 1/4, s: 3/4\n");
  const Certificate certificate = Solver(left, right).Certify({1, 4}, {.combined = true});
  EXPECT_TRUE(certificate.claim().combined);
  EXPECT_EQ(CertificateAccess::Data(certificate).version, 3);
  EXPECT_EQ(Verify(certificate, left, right).reason, "");
}

// Half of each of t's choices `go` leaves 1/4 of that of s, and nothing leaves less.
class StoredMixtureTest : public testing::Test {
 protected:
  using Changes = std::vector<std::pair<std::string, std::string>>;

  static std::string ReasonAfter(const Changes& changes) {
    const std::string folder = EPSIM_SOURCE_DIR "/tests/proof/stored/";
    std::ifstream file(folder + "version-3-mixture.json");
    std::string text(std::istreambuf_iterator<char>(file), {});
    for (const auto& [old_part, new_part] : changes)
      text.replace(text.find(old_part), old_part.size(), new_part);
    std::istringstream in(text);
    return Verify(Certificate::Read(in), ReadModel(folder + "mixing.pa")).reason;
  }
  // The masses are then 1/2, 1/4 and 1.
  static std::string ReasonWith(const std::string& mixture) {
    return ReasonAfter(
        {{"[0,0,0,2,2,0,0,0,2,2,0,3,3,1]", mixture}, {R"("1/2","1/4"])", R"("1/2","1/4","1"])"}});
  }
};

TEST_F(StoredMixtureTest, StillProvesItsClaimAndNothingLess) {
  EXPECT_EQ(ReasonAfter({}), "");
  EXPECT_EQ(ReasonAfter({{R"("value":"1/4")", R"("value":"0.2499")"}}),
            "choice 0 of state 0 has no answer from state 1");
}

TEST_F(StoredMixtureTest, EachRuleOfAMixtureIsChecked) {
  const std::string wrong_part = "mixture 0 has a part that is no choice with the right action";
  const std::string wrong_sum = "the weights of mixture 0 do not add up to 1";
  for (const auto& [mixture, reason] :
       Changes{{"[0,0,0,2,0,2,2,0,2,2,0,3,3,0]", wrong_sum},
               {"[0,0,0,0]", wrong_sum},
               {"[0,0,0,2,1,0,2,0,2,2,0,3,3,0]", wrong_part},
               {"[0,0,0,2,3,0,2,0]", wrong_part},
               {"[0,0,0,2,0,0,2,0,2,2,0,3,3,0]", "mixture 0 moves more than a target has"},
               {"[0,0,0,2,0,0,2,0,3,2,0]", "mixture 0 runs along an unrelated pair"},
               {"[0,0,0,2,0,3,2,0]", "mixture 0 has an unknown mass"},
               {"[0,0,1,1,0,2]", "mixture 0 answers an unknown choice"},
               {"[0,1,0,1,0,2,3,3,0]", "choice 0 of state 0 has no answer from state 1"},
               {"[0,0,0,2,0,0,2,0,2,2,0,3,3,1],[1,0,0,0]", "mixture 1 is out of order"},
               {"[0,2,0,0]", "mixture 0 is malformed"},
               {"[0,0,0,2147483648]", "mixture 0 is malformed"},
               {"[0,0,0,1,0,2,2]", "mixture 0 is malformed"},
               {"[]", "mixture 0 is malformed"}}) {
    EXPECT_EQ(ReasonWith(mixture), reason) << mixture;
  }
  EXPECT_EQ(ReasonAfter({{R"("1/4"])", R"("-1/4"])"}}), "a flow is negative");
  EXPECT_EQ(ReasonAfter({{R"("simulation")", R"("apriori-simulation")"}}),
            "an a-priori relation has no combined transitions");
}

TEST_F(StoredMixtureTest, ItsPartsBelongToNoOtherClaim) {
  const Changes::value_type earlier = {R"("version":3)", R"("version":2)"};
  const Changes::value_type plain = {R"("combined":true,)", ""};
  for (const Changes& changes :
       std::vector<Changes>{{earlier},
                            {plain},
                            {earlier, plain},
                            {earlier, {R"("combined":true)", R"("combined":false)"}},
                            {{R"("related")", R"("kantorovich-at-most","gamma":"1")"}}}) {
    EXPECT_EQ(FaultOf([&] { ReasonAfter(changes); }), ErrorKind::kBadInput);
  }
}

}  // namespace
}  // namespace epsim::test
