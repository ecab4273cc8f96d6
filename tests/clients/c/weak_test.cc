// Hidden steps through the C API.
#include "tests/clients/c/fixture.h"

namespace epsim::test {
namespace {

TEST_F(CTest, HiddenStepsAreLeftUnseen) {
  Read("init s\ns send -> t\nt tau -> u\nu retry -> t: 1/2, v: 1/2\nv done -> s\n", left_);
  Read("init s\ns send -> t\nt done -> s\n", right_);
  auto observation = Blank<epsim_observation>();
  observation.flags = EPSIM_WEAK;
  Restart(&observation);
  EXPECT_EQ(Distance(), "1");
  const Texts hidden = {"retry"};
  observation.hide_count = 1;
  observation.hide = hidden.data();
  Restart(&observation);
  EXPECT_EQ(Distance(), "0");
  Held<epsim_model> reduced;
  Ok(epsim_reduce_hidden_steps(context_, left_, &observation, reduced.Out()));
  EXPECT_THAT(TextOf(reduced), testing::Not(testing::HasSubstr("retry")));
  EXPECT_THAT(TextOf(reduced), testing::HasSubstr("done"));
}

}  // namespace

}  // namespace epsim::test
