// The Kantorovich distance through the C API.
#include "tests/clients/c/fixture.h"

namespace epsim::test {
namespace {

class CKantorovichTest : public CTest {
 protected:
  epsim_status Ask(const epsim_model* right) {
    return epsim_kantorovich(context_, left_, right, &options_, bounds_.Out());
  }
  void ExpectBounds(const epsim_model* right, double value, double delta = 1e-6) {
    ASSERT_EQ(Ask(right), EPSIM_OK) << report().message;
    EXPECT_LE(bounds_->lower.below, value);
    EXPECT_GE(bounds_->upper.above, value);
    EXPECT_LE(bounds_->upper.above - bounds_->lower.below, delta);
    EXPECT_EQ(bounds_->interruption, EPSIM_OK);
  }

  epsim_kantorovich_options options_ = Blank<epsim_kantorovich_options>();
  Held<const epsim_bounds> bounds_;
};

// k = gamma * (1/10 + 1/10 * gamma * k), as both links try again after a loss.
TEST_F(CKantorovichTest, GammaAndDeltaCount) {
  ExpectBounds(right_, 1.0 / 9);
  options_.gamma = "1/2";
  options_.delta = "1e-10";
  ExpectBounds(right_, 2.0 / 39, 1e-10);
  Ok(epsim_kantorovich(context_, left_, left_, nullptr, bounds_.Out()));
  EXPECT_STREQ(bounds_->upper.text, "0");
}

TEST_F(CKantorovichTest, StatesOfOneModelWithRewards) {
  Read("state s t\ns -> s [cost = 1]\nt -> t [cost = 4]\n", left_);
  const std::vector<epsim_state> states = {{EPSIM_LEFT, 1}, {EPSIM_LEFT, 0}};
  auto question = Blank<epsim_question>();
  question.states = states.data();
  const Texts rewards = {"cost"};
  auto observation = Blank<epsim_observation>();
  observation.reward_count = 1;
  observation.rewards = rewards.data();
  options_.question = &question;
  options_.observation = &observation;
  EXPECT_EQ(Ask(nullptr), EPSIM_INVALID_ARGUMENT);
  EXPECT_THAT(report().message, testing::HasSubstr("gamma below 1"));
  options_.gamma = "0.5";
  ExpectBounds(nullptr, 6);

  question.relation = EPSIM_SIMULATION;
  const std::vector<epsim_state> reversed = {states[1], states[0]};
  question.states = reversed.data();
  ExpectBounds(nullptr, 0);
}

TEST_F(CKantorovichTest, TheUpperBoundIsCertified) {
  const std::string path = Path("proof.json");
  options_.gamma = "1/2";
  options_.certificate_path = path.c_str();
  ExpectBounds(right_, 2.0 / 39);
  Held<const epsim_verification> found;
  ASSERT_EQ(epsim_verify(context_, path.c_str(), left_, right_, found.Out()), EPSIM_OK);
  EXPECT_EQ(found->valid, 1U) << found->reason;
  EXPECT_EQ(found->claim, EPSIM_CLAIM_KANTOROVICH_AT_MOST);
  EXPECT_STREQ(found->value.text, bounds_->upper.text);
  EXPECT_STREQ(found->gamma.text, "1/2");
}

TEST_F(CKantorovichTest, ALimitLeavesSoundBounds) {
  Ok(epsim_set_cancelled(context_, 1));
  ASSERT_EQ(Ask(right_), EPSIM_OK);
  EXPECT_EQ(bounds_->interruption, EPSIM_CANCELLED);
  EXPECT_STREQ(bounds_->lower.text, "0");
  EXPECT_STREQ(bounds_->upper.text, "1");
}

TEST_F(CKantorovichTest, BadArgumentsAreRefused) {
  EXPECT_EQ(Ask(nullptr), EPSIM_INVALID_ARGUMENT);
  EXPECT_EQ(epsim_kantorovich(context_, nullptr, right_, nullptr, bounds_.Out()),
            EPSIM_INVALID_ARGUMENT);
  EXPECT_EQ(epsim_kantorovich(context_, left_, right_, nullptr, nullptr), EPSIM_INVALID_ARGUMENT);
  options_.gamma = "2";
  EXPECT_EQ(Ask(right_), EPSIM_INVALID_ARGUMENT);
  options_.gamma = "half";
  EXPECT_EQ(Ask(right_), EPSIM_BAD_INPUT);
  options_.gamma = nullptr;
  options_.flags = EPSIM_BY_GAP;
  EXPECT_EQ(Ask(right_), EPSIM_UNSUPPORTED);
  EXPECT_TRUE(bounds_ == nullptr);
}

}  // namespace
}  // namespace epsim::test
