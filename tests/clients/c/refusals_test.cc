// Wrong calls get an error, and change nothing.
#include <cmath>
#include <functional>

#include "tests/clients/c/fixture.h"

namespace epsim::test {
namespace {

class CRefusalTest : public CTest {
 protected:
  // The call succeeds as it is given, and is refused with any one of its pointers null.
  template <class... Parameters>
  void EachNull(epsim_status (*call)(epsim_context*, Parameters...),
                std::type_identity_t<Parameters>... given) {
    SCOPED_TRACE(++calls_);
    const std::string before = Edited();
    EXPECT_EQ(call(nullptr, given...), EPSIM_INVALID_ARGUMENT);
    const auto try_null = [&](auto& argument) {
      if constexpr (std::is_pointer_v<std::remove_reference_t<decltype(argument)>>) {
        if (argument == nullptr) return;
        const auto saved = std::exchange(argument, nullptr);
        EXPECT_EQ(call(context_, given...), EPSIM_INVALID_ARGUMENT);
        EXPECT_THAT(report().message, testing::EndsWith(" is null"));
        argument = saved;
      }
    };
    (try_null(given), ...);
    EXPECT_EQ(Edited(), before);
    Ok(call(context_, given...));
  }

  void Refused(epsim_status status, int line = __builtin_LINE()) {
    EXPECT_THAT(status, testing::AnyOf(EPSIM_INVALID_ARGUMENT, EPSIM_BAD_INPUT, EPSIM_UNSUPPORTED))
        << line;
    EXPECT_EQ(report().status, status);
    EXPECT_STRNE(report().cause, "");
    EXPECT_EQ(Edited(), before_) << line;
  }

  int calls_ = 0;
  std::string before_ = Edited();
  Ids states_ = {0, 1, 2};
  Ids zeros_ = {0, 0, 0};
};

TEST_F(CRefusalTest, NullPointers) {
  LinkArrays link;
  const std::string path = Path("model.pa");
  const std::string proof = Path("proof.json");
  const std::vector<epsim_state> pair = {{EPSIM_LEFT, 0}, {EPSIM_LEFT, 1}};
  const epsim_question question = {sizeof(question), 0, 0, pair.data()};
  Held<epsim_model> model;
  Held<epsim_solver> solver;
  Held<const epsim_arrays> arrays;
  Held<const char> name;
  Held<const epsim_bounds> bounds;
  Held<const epsim_differences> differences;
  Held<const epsim_minimized> minimized;
  Held<const epsim_verification> checked;
  std::uint32_t number = 0;
  EachNull(epsim_set_limits, nullptr);
  EachNull(epsim_set_cancelled, 0);
  EachNull(epsim_model_from_arrays, &link.arrays, model.Out());
  EachNull(epsim_model_to_arrays, left_, 0, arrays.Out());
  EachNull(epsim_model_write, left_, path.c_str(), nullptr);
  EachNull(epsim_model_read, path.c_str(), nullptr, model.Out());
  EachNull(epsim_model_state_name, left_, 0, name.Out());
  EachNull(epsim_model_find_state, left_, "s", &number);
  EachNull(epsim_solver_new, left_, nullptr, nullptr, solver.Out());
  EachNull(epsim_distance, solver_, nullptr, bounds.Out());
  EachNull(epsim_check, solver_, nullptr, "0", &number);
  EachNull(epsim_diff, solver_, nullptr, differences.Out());
  EachNull(epsim_minimize, left_, nullptr, model.Out(), minimized.Out());
  EachNull(epsim_certify, solver_, nullptr, nullptr, proof.c_str());
  Ok(epsim_certify(context_, solver, &question, nullptr, proof.c_str()));
  EachNull(epsim_verify, proof.c_str(), left_, nullptr, checked.Out());
  EXPECT_EQ(checked->valid, 1);
  EachNull(epsim_push, solver_);
  EachNull(epsim_commit, solver_);
  EachNull(epsim_push, solver_);
  EachNull(epsim_replace_choices, solver_, 1, states_.data(), zeros_.data(), &link.rows);
  EachNull(epsim_add_choices, solver_, 1, states_.data(), &link.rows);
  EachNull(epsim_remove_choices, solver_, 1, states_.data(), zeros_.data(), 3);
  EachNull(epsim_add_state, solver_, 1, &number);
  EachNull(epsim_set_label, solver_, 1, 0, "new", 1);
  EachNull(epsim_set_reward, solver_, 1, 0, "cost", "1");
  EachNull(epsim_set_initial, solver_, 1, arrays->initial_distributions);
  EachNull(epsim_edited_model, solver_, 1, model.Out());
  EachNull(epsim_pop, solver_);
  EXPECT_EQ(epsim_context_new(nullptr), EPSIM_INVALID_ARGUMENT);
  EXPECT_EQ(epsim_last_report(nullptr)->status, EPSIM_INVALID_ARGUMENT);
}

TEST_F(CRefusalTest, HandlesOfAnotherKind) {
  void* const model = left_;
  Refused(epsim_push(context_, static_cast<epsim_solver*>(model)));
  EXPECT_EQ(epsim_push(static_cast<epsim_context*>(model), solver_), EPSIM_INVALID_ARGUMENT);
}

TEST_F(CRefusalTest, BadIndicesAndNumbers) {
  LinkArrays link;
  const Ids last_is_bad = {0, 0, 3};
  Held<epsim_model> model;
  Held<const char> name;
  std::uint32_t number = 7;
  Refused(
      epsim_replace_choices(context_, solver_, 1, last_is_bad.data(), zeros_.data(), &link.rows));
  Refused(
      epsim_replace_choices(context_, solver_, 1, states_.data(), last_is_bad.data(), &link.rows));
  Refused(epsim_add_choices(context_, solver_, 1, last_is_bad.data(), &link.rows));
  Refused(epsim_remove_choices(context_, solver_, 1, zeros_.data(), zeros_.data(), 2));
  Refused(epsim_remove_choices(context_, solver_, 1, zeros_.data(), zeros_.data(), UINT64_MAX));
  Refused(epsim_add_state(context_, solver_, 2, &number));
  Refused(epsim_set_label(context_, solver_, 1, EPSIM_NONE, "ok", 1));
  Refused(epsim_set_reward(context_, solver_, 1, 3, "cost", "1"));
  Refused(epsim_set_reward(context_, solver_, 1, 0, "cost", "1/0"));
  Refused(epsim_set_initial(context_, solver_, 1, &link.rows));
  Refused(epsim_pop(context_, solver_));
  Refused(epsim_commit(context_, solver_));
  Refused(epsim_edited_model(context_, solver_, 2, model.Out()));
  Refused(epsim_model_state_name(context_, left_, 3, name.Out()));
  for (const char* epsilon : {"", "2", "-1", "nan"})
    Refused(epsim_check(context_, solver_, nullptr, epsilon, &number));
  const std::vector<epsim_state> states = {{0, 3}, {1, 0}, {2, 0}};
  for (const epsim_question& question :
       std::vector<epsim_question>{{sizeof(epsim_question), 0, 5, nullptr},
                                   {sizeof(epsim_question), 0, 0, states.data()},
                                   {sizeof(epsim_question), 0, 0, &states[1]},
                                   {sizeof(epsim_question), EPSIM_BY_GAP, 0, nullptr}}) {
    Refused(epsim_check(context_, solver_, &question, "0", &number));
  }
  const epsim_limits limits = {sizeof(limits), NAN, 1, 0, 0};
  Refused(epsim_set_limits(context_, &limits));
  EXPECT_EQ(number, 7);
  EXPECT_EQ(Distance(), "1/10");
}

using Damage = std::function<void(LinkArrays&)>;

TEST_F(CRefusalTest, InconsistentRowsInModelsAndEditsAlike) {
  const std::vector<Damage> damages = {
      [](auto& l) { l.rows.size = 0; },
      [](auto& l) { l.rows.flags = EPSIM_NORMALIZE; },
      [](auto& l) { l.rows.count = UINT64_MAX; },
      [](auto& l) { l.rows.starts = nullptr; },
      [](auto& l) { l.starts[0] = 1; },
      [](auto& l) { l.starts[1] = 9; },
      [](auto& l) { l.rows.entry_count = 3; },
      [](auto& l) { l.rows.targets = nullptr; },
      [](auto& l) { l.targets[3] = 3; },
      [](auto& l) { l.rows.doubles = nullptr; },
      [](auto& l) { l.rows.counts = l.counts.data(); },
      [](auto& l) { l.doubles[3] = 0.9; },
      [](auto& l) { l.doubles[3] = NAN; },
      [](auto& l) { l.doubles[3] = -1; },
      [](auto& l) { l.UseFractions(), l.fractions[3] = nullptr; },
      [](auto& l) { l.UseFractions(), l.fractions[3] = "one"; },
      [](auto& l) { l.UseFractions(), l.fractions[3] = "0.9999999"; },
      [](auto& l) { l.UseFractions(), l.fractions[0] = "2", l.fractions[1] = "-1"; },
      [](auto& l) { l.actions[2] = 2; },
      [](auto& l) { l.rows.actions = nullptr; },
      [](auto& l) { l.action_names[1] = nullptr; },
      [](auto& l) { l.choice_rewards.doubles = nullptr; },
      [](auto& l) { l.choice_rewards.names = nullptr; },
      [](auto& l) { l.costs[2] = INFINITY; }};
  for (const Damage& damage : damages) {
    SCOPED_TRACE(&damage - damages.data());
    LinkArrays link;
    damage(link);
    Held<epsim_model> model;
    Refused(epsim_model_from_arrays(context_, &link.arrays, model.Out()));
    EXPECT_TRUE(model == nullptr);
    Refused(epsim_replace_choices(context_, solver_, 1, states_.data(), zeros_.data(), &link.rows));
    Refused(epsim_add_choices(context_, solver_, 1, states_.data(), &link.rows));
  }
}

TEST_F(CRefusalTest, InconsistentModels) {
  const std::vector<Damage> damages = {
      [](auto& l) { l.arrays.state_count = 2; },
      [](auto& l) { l.arrays.state_count = 4, l.arrays.state_starts = nullptr; },
      [](auto& l) { l.state_starts[1] = 3; },
      [](auto& l) { l.arrays.choices = nullptr; },
      [](auto& l) { l.initial[0] = 3; },
      [](auto& l) { l.arrays.initial_states = nullptr; },
      [](auto& l) { l.arrays.initial_distributions = &l.rows; },
      [](auto& l) { l.label_starts[1] = 2; },
      [](auto& l) { l.label_states[0] = 3; },
      [](auto& l) { l.arrays.label_names = nullptr; },
      [](auto& l) { l.state_rewards.doubles = l.costs.data(); },
      [](auto& l) { l.state_costs[1] = nullptr; }};
  for (const Damage& damage : damages) {
    SCOPED_TRACE(&damage - damages.data());
    LinkArrays link;
    damage(link);
    Refused(epsim_model_from_arrays(context_, &link.arrays, left_.Out()));
    EXPECT_TRUE(left_ == nullptr);
  }
}

TEST_F(CRefusalTest, StructsOfOtherReleases) {
  struct Later {
    epsim_question question;
    std::uint64_t member;
  } later = {{sizeof(Later), 0, EPSIM_BISIMULATION, nullptr}, 0};
  std::uint32_t related = 0;
  EXPECT_EQ(Distance(&later.question), "1/10");
  later.member = 1;
  EXPECT_EQ(epsim_check(context_, solver_, &later.question, "0", &related), EPSIM_UNSUPPORTED);
  const epsim_question earlier = {offsetof(epsim_question, relation), 0, 99, nullptr};
  EXPECT_EQ(Distance(&earlier), "1/10");
  EXPECT_EQ(epsim_version(), EPSIM_VERSION_NUMBER);
}

TEST_F(CRefusalTest, AnErrorInAFileHasItsPlace) {
  const std::string path = File("bad.pa", "init s\ns -> s: 1/0\n");
  EXPECT_EQ(epsim_model_read(context_, path.c_str(), nullptr, left_.Out()), EPSIM_BAD_INPUT);
  EXPECT_EQ(report().file, path);
  EXPECT_EQ(report().line, 2);
  EXPECT_THAT(report().message, testing::StartsWith(path + ":2:"));
  EXPECT_THAT(report().message, testing::EndsWith(report().cause));
  Held<const epsim_verification> checked;
  EXPECT_EQ(epsim_verify(context_, path.c_str(), right_, right_, checked.Out()), EPSIM_BAD_INPUT);
  for (const std::string& unreadable : {Path("none"), Path("")}) {
    EXPECT_EQ(epsim_verify(context_, unreadable.c_str(), right_, right_, checked.Out()), EPSIM_IO);
  }
  Ok(epsim_push(context_, solver_));
  EXPECT_STREQ(report().message, "");
}

}  // namespace
}  // namespace epsim::test
