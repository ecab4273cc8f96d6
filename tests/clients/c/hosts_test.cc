// Models on demand, and the reasons for answers, through the C API.
#include "tests/clients/c/walk_host.h"

namespace epsim::test {
namespace {

using testing::HasSubstr;

TEST_F(CTest, AnInfiniteWalkIsRefutedExplainedAndBounded) {
  WalkHost fair(0.5);
  WalkHost biased(0.6);
  Ok(epsim_model_on_demand(context_, &fair.host, left_.Out()));
  Ok(epsim_model_on_demand(context_, &biased.host, right_.Out()));
  Restart();
  Held<const epsim_explanation> why;
  Ok(epsim_explain(context_, solver_, nullptr, "0.05", why.Out()));
  ASSERT_NE(why, nullptr);
  EXPECT_THAT(why->formula, HasSubstr("zero"));
  EXPECT_EQ(why->distance, nullptr);

  auto limits = Blank<epsim_limits>();
  limits.states = 200;
  Ok(epsim_set_limits(context_, &limits));
  Held<const epsim_bounds> bounds;
  Ok(epsim_distance(context_, solver_, nullptr, bounds.Out()));
  EXPECT_STREQ(bounds->lower.text, "1/10");
  EXPECT_EQ(bounds->interruption, EPSIM_TOO_MANY_STATES);
  auto options = Blank<epsim_kantorovich_options>();
  options.gamma = "1/2";
  Ok(epsim_kantorovich(context_, left_, right_, &options, bounds.Out()));
  EXPECT_EQ(bounds->interruption, EPSIM_OK);
  EXPECT_GT(bounds->lower.below, 0.05);
  Held<epsim_model> whole;
  EXPECT_EQ(epsim_model_whole(context_, left_, whole.Out()), EPSIM_TOO_MANY_STATES);
  EXPECT_EQ(epsim_model_write(context_, left_, Path("a.pa").c_str(), nullptr),
            EPSIM_INVALID_ARGUMENT);
  EXPECT_THAT(report().message, HasSubstr("epsim_model_whole"));

  left_.Out();
  right_.Out();
  EXPECT_EQ(fair.releases, 0);
  solver_.Out();
  EXPECT_EQ(fair.releases + biased.releases, 2);
}

TEST_F(CTest, AHostsFaultNamesTheState) {
  WalkHost walk(0.5);
  walk.last = 30;
  walk.broken = 7;
  Held<epsim_model> model;
  Held<epsim_model> whole;
  Ok(epsim_model_on_demand(context_, &walk.host, model.Out()));
  EXPECT_EQ(epsim_model_whole(context_, model, whole.Out()), EPSIM_BAD_INPUT);
  EXPECT_THAT(report().message, HasSubstr("state 7: it is broken"));
  walk.broken = EPSIM_NONE;
  Ok(epsim_model_whole(context_, model, whole.Out()));
  EXPECT_THAT(TextOf(whole), HasSubstr("30 -> 29: 1/2, 30: 1/2"));
  walk.host.explore = nullptr;
  EXPECT_EQ(epsim_model_on_demand(context_, &walk.host, whole.Out()), EPSIM_INVALID_ARGUMENT);
  EXPECT_EQ(walk.releases, 0);
}

TEST_F(CTest, AHostNamesItsStates) {
  WalkHost walk(0.5);
  walk.host.name = WalkHost::Name;
  walk.last = 30;
  walk.broken = 7;
  walk.nameless = 9;
  Held<epsim_model> model;
  Held<epsim_model> whole;
  Ok(epsim_model_on_demand(context_, &walk.host, model.Out()));
  EXPECT_EQ(epsim_model_whole(context_, model, whole.Out()), EPSIM_BAD_INPUT);
  EXPECT_THAT(report().message, HasSubstr("state 'n7': it is broken"));
  walk.broken = EPSIM_NONE;
  EXPECT_EQ(epsim_model_whole(context_, model, whole.Out()), EPSIM_BAD_INPUT);
  EXPECT_THAT(report().message, HasSubstr("name state 9: the host gave no name"));
  walk.nameless = EPSIM_NONE;
  Ok(epsim_model_whole(context_, model, whole.Out()));
  EXPECT_THAT(TextOf(whole), HasSubstr("n30 -> n29: 1/2, n30: 1/2"));
}

TEST_F(CTest, AnOrdinaryModelAsEditedIsGivenEvenAfterACancel) {
  Ok(epsim_set_label(context_, solver_, EPSIM_RIGHT, 0, "new", 1));
  Ok(epsim_set_cancelled(context_, 1));
  Held<epsim_model> edited;
  Ok(epsim_edited_model(context_, solver_, EPSIM_RIGHT, edited.Out()));
  Ok(epsim_set_cancelled(context_, 0));
  EXPECT_THAT(TextOf(edited), HasSubstr("label new"));
}

TEST_F(CTest, ExplanationsAndWitnessesGiveTheReasons) {
  Held<const epsim_explanation> why;
  Ok(epsim_explain(context_, solver_, nullptr, nullptr, why.Out()));
  EXPECT_STREQ(why->distance->text, "1/10");
  EXPECT_EQ(why->step_count, 0);
  EXPECT_EQ(why->cause->kind, EPSIM_DIFFERENT_MASS);
  EXPECT_STREQ(why->cause->name, "send");
  EXPECT_NEAR(why->cause->mass.below - why->cause->answered.below, 0.1, 1e-9);
  Ok(epsim_explain(context_, solver_, nullptr, "0.1", why.Out()));
  EXPECT_EQ(why, nullptr);

  Held<const epsim_witness> witness;
  Ok(epsim_find_witness(context_, solver_, nullptr, "0.09", witness.Out()));
  EXPECT_EQ(witness, nullptr);
  Ok(epsim_find_witness(context_, solver_, nullptr, "0.1", witness.Out()));
  const epsim_related_pair& start = *witness->pairs[0];
  EXPECT_EQ(start.second.side, EPSIM_RIGHT);
  ASSERT_EQ(start.match_count, 2);
  double flow = 0;
  for (std::size_t i = 0; i < start.matches[0]->flow_count; ++i)
    flow += start.matches[0]->flows[i]->mass.below;
  EXPECT_NEAR(flow, 0.9, 1e-9);
}

TEST_F(CTest, ClassesAndCountersOutlastAReset) {
  const auto counter = [&](std::string_view name) {
    Held<const epsim_counters> counters;
    Ok(epsim_solver_counters(context_, solver_, counters.Out()));
    for (std::size_t i = 0; i < counters->count; ++i) {
      if (counters->names[i] == name) return counters->values[i];
    }
    throw std::out_of_range("there is no such counter");
  };
  Held<const epsim_classes> classes;
  Ok(epsim_state_classes(context_, solver_, classes.Out()));
  ASSERT_EQ(classes->left_count + classes->right_count, 6);
  EXPECT_EQ(classes->left[1], classes->right[1]);
  EXPECT_NE(classes->left[0], classes->right[0]);
  EXPECT_EQ(counter("classes"), classes->count);
  EXPECT_EQ(Distance(), "1/10");
  const double visited = counter("pairs_visited");
  Ok(epsim_reset(context_, solver_));
  EXPECT_EQ(Distance(), "1/10");
  EXPECT_GT(counter("pairs_visited"), visited);
}

}  // namespace
}  // namespace epsim::test
