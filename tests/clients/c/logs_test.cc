// Counts and logs through the C API.
#include "tests/clients/c/fixture.h"

namespace epsim::test {
namespace {

TEST_F(CTest, ALogIsCompletedAndTested) {
  Read("init s\nlabel lost: u\ns send -> t: 9/10, u: 1/10\ns rest -> s\nt -> s\nu -> s\n", left_);
  Read("state,action,next,count\ns,send,t,800\ns,send,u,200\n", right_);
  Restart();
  auto options = Blank<epsim_diff_options>();
  options.confidence = "0.99";
  Held<const epsim_differences> found;
  Ok(epsim_diff(context_, solver_, &options, found.Out()));
  ASSERT_EQ(found->total, 1);
  EXPECT_EQ(found->items[0]->second_samples, 1000);
  EXPECT_LT(found->items[0]->p, 1e-9);
  Held<epsim_model> first;
  Held<epsim_model> second;
  Ok(epsim_complete(context_, left_, right_, nullptr, first.Out(), second.Out()));
  EXPECT_THAT(TextOf(second),
              testing::HasSubstr("s send -> t: 800 of 1000, u: 200 of 1000\ns rest -> s\n"));
}

}  // namespace

}  // namespace epsim::test
