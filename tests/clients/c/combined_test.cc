// Combined transitions through the C API.
#include "tests/clients/c/fixture.h"

namespace epsim::test {
namespace {

class CCombinedTest : public CTest {
 protected:
  CCombinedTest() {
    const std::string ends = "init s\nlabel up: u\ns -> u: 3/4, d: 1/4\ns -> u: 1/4, d: 3/4\n";
    Read(ends + "s -> u: 1/2, d: 1/2\n", left_);
    Read(ends, right_);
    Restart();
    question_.flags = EPSIM_COMBINED;
  }

  std::uint64_t FlagsOfValidClaim() {
    Held<const epsim_verification> found;
    Ok(epsim_verify(context_, path_.c_str(), left_, right_, found.Out()));
    EXPECT_EQ(found->valid, 1U) << found->reason;
    return found->question->flags;
  }

  epsim_question question_ = Blank<epsim_question>();
  std::string path_ = Path("proof.json");
};

TEST_F(CCombinedTest, TheFlagLetsAnswersMixAndComesBackInTheClaim) {
  EXPECT_EQ(Distance(), "1/4");
  EXPECT_EQ(Distance(&question_), "0");
  std::uint32_t related = 0;
  Ok(epsim_check(context_, solver_, &question_, "0", &related));
  EXPECT_EQ(related, 1U);
  Ok(epsim_certify(context_, solver_, &question_, nullptr, path_.c_str()));
  EXPECT_EQ(FlagsOfValidClaim(), EPSIM_COMBINED);
  Ok(epsim_certify(context_, solver_, nullptr, nullptr, path_.c_str()));
  EXPECT_EQ(FlagsOfValidClaim(), 0U);
}

TEST_F(CCombinedTest, MinimizingDropsTheChoiceInTheMiddle) {
  auto options = Blank<epsim_minimize_options>();
  options.flags = EPSIM_COMBINED;
  options.certificate_path = path_.c_str();
  Held<const epsim_minimized> result;
  Ok(epsim_minimize(context_, left_, &options, right_.Out(), result.Out()));
  Held<const epsim_arrays> arrays;
  Ok(epsim_model_to_arrays(context_, right_, 0, arrays.Out()));
  EXPECT_EQ(arrays->choices->count, 2U);
  EXPECT_EQ(FlagsOfValidClaim(), EPSIM_COMBINED);
}

TEST_F(CCombinedTest, ItIsRefusedAPrioriAndForTheKantorovichDistance) {
  auto options = Blank<epsim_kantorovich_options>();
  options.question = &question_;
  Held<const epsim_bounds> bounds;
  EXPECT_EQ(epsim_kantorovich(context_, left_, right_, &options, bounds.Out()),
            EPSIM_INVALID_ARGUMENT);
  EXPECT_THAT(report().message, testing::HasSubstr("EPSIM_COMBINED"));
  question_.relation = EPSIM_APRIORI_SIMULATION;
  std::uint32_t related = 0;
  EXPECT_EQ(epsim_check(context_, solver_, &question_, "0", &related), EPSIM_INVALID_ARGUMENT);
  EXPECT_THAT(report().message, testing::HasSubstr("a-priori"));
}

}  // namespace
}  // namespace epsim::test
