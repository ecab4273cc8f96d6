// What the C API answers when it is used rightly.
#include <sys/stat.h>

#include <cmath>
#include <thread>

#ifdef __SSE2__
#include <pmmintrin.h>
#endif

#include "tests/clients/c/fixture.h"

namespace epsim::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST_F(CTest, DoublesCountsAndFractionsGiveTheModelOfTheFile) {
  Read(
      "state 0 1 2\ninit 0\nlabel ok: 1\nreward cost: 2 = 1/3\n"
      "0 send -> 1: 9/10, 2: 1/10 [cost = 1/2]\n1 wait -> 1\n2 wait -> 0\n",
      left_);
  for (int kind = 0; kind < 3; ++kind) {
    LinkArrays link;
    if (kind == 1) link.UseCounts();
    if (kind == 2) link.UseFractions();
    Ok(epsim_model_from_arrays(context_, &link.arrays, right_.Out()));
    const std::string text = TextOf(right_);
    EXPECT_EQ(Dump(right_), Dump(left_)) << kind;
    EXPECT_EQ(text == TextOf(left_), kind != 1);
    EXPECT_EQ(text.find("1: 90 of 100, 2: 10 of 100") != std::string::npos, kind == 1);
    // The same rows as edits change nothing.
    Restart();
    Ok(epsim_replace_choices(context_, solver_, EPSIM_RIGHT, Ids{0, 1, 2}.data(), Ids(3).data(),
                             &link.rows));
    EXPECT_EQ(Edited(), Dump(left_)) << kind;
  }
}

TEST_F(CTest, ArraysComeBackAsTheyGoIn) {
  Read(
      "state 0 1 2\ninit 0: 1/3, 1: 2/3\ninit 2\nlabel a: 1 2\nlabel b: 0\nreward r: 1 = 2\nreward "
      "s: 0 = 1/7\n"
      "0 x -> 1: 1/3, 2: 1/2 [s = 5]\n0 -> 0\n2 y -> 0 [r = 1/4]\n",
      left_);
  for (const std::uint64_t flags : {0, int{EPSIM_DOUBLES}}) {
    Held<const epsim_arrays> arrays;
    Ok(epsim_model_to_arrays(context_, left_, flags, arrays.Out()));
    EXPECT_THAT(Offsets(arrays->state_starts, arrays->state_starts + 4), ElementsAre(0, 2, 2, 3));
    EXPECT_EQ(arrays->choices->fractions == nullptr, flags != 0);
    Ok(epsim_model_from_arrays(context_, arrays, right_.Out()));
    EXPECT_EQ(TextOf(right_), TextOf(left_));
  }
}

TEST_F(CTest, RowsMayBeDelays) {
  LinkArrays link;
  const std::array<std::uint8_t, 3> delays = {1, 1, 1};
  link.doubles[0] = 9;
  link.doubles[1] = 1;
  link.rows.delays = delays.data();
  Ok(epsim_model_from_arrays(context_, &link.arrays, right_.Out()));
  Held<const epsim_arrays> arrays;
  Ok(epsim_model_to_arrays(context_, right_, 0, arrays.Out()));
  Ok(epsim_model_from_arrays(context_, arrays, left_.Out()));
  EXPECT_EQ(TextOf(left_), TextOf(right_));
  Read("init s\nlabel ok: a\ns => a: 8, l: 1\na => a: 1\nl => s: 1\n", left_);
  Restart();
  EXPECT_EQ(Distance(), "1/10");
  Held<const epsim_number> bound;
  Ok(epsim_time_bound(context_, left_, right_, nullptr, "1/10", "0.1", bound.Out()));
  EXPECT_NEAR(bound->above, 1 - std::exp(-0.1), 1e-8);
}

TEST_F(CTest, ARowWithoutCountsHasMassZero) {
  LinkArrays link;
  link.UseCounts();
  Ok(epsim_model_from_arrays(context_, &link.arrays, right_.Out()));
  link.counts[3] = 0;
  Ok(epsim_model_from_arrays(context_, &link.arrays, left_.Out()));
  Restart();
  EXPECT_EQ(Distance(), "1/10");
  Ok(epsim_replace_choices(context_, solver_, EPSIM_RIGHT, Ids{0, 1, 2}.data(), Ids(3).data(),
                           &link.rows));
  EXPECT_EQ(Edited(), Dump(left_));
}

TEST_F(CTest, AModelMayBeEmpty) {
  const auto none = Blank<epsim_arrays>();
  Held<const epsim_arrays> arrays;
  Ok(epsim_model_from_arrays(context_, &none, left_.Out()));
  Ok(epsim_model_to_arrays(context_, left_, 0, arrays.Out()));
  EXPECT_EQ(arrays->state_count, 0);
  Ok(epsim_model_from_arrays(context_, arrays, left_.Out()));
}

TEST_F(CTest, StatesHaveNames) {
  Held<const char> name;
  std::uint32_t state = 0;
  Ok(epsim_model_state_name(context_, left_, 2, name.Out()));
  EXPECT_STREQ(name, "l");
  Ok(epsim_model_find_state(context_, left_, name, &state));
  EXPECT_EQ(state, 2);
  Ok(epsim_model_find_state(context_, left_, "nobody", &state));
  EXPECT_EQ(state, EPSIM_NONE);
}

TEST_F(CTest, FilesTakeOptionsAndGiveWarnings) {
  auto options = Blank<epsim_file_options>();
  const std::string path = File("chain.tra", "2 2\n0 1 0.5\n1 1 1\n");
  EXPECT_NE(epsim_model_read(context_, path.c_str(), &options, left_.Out()), EPSIM_OK);
  EXPECT_THAT(report().message, HasSubstr("(EPSIM_SUBDISTRIBUTIONS, EPSIM_NORMALIZE, EPSIM_CTMC)"));
  options.flags = EPSIM_SUBDISTRIBUTIONS;
  Ok(epsim_model_read(context_, path.c_str(), &options, left_.Out()));
  ASSERT_GT(report().warning_count, 0);
  EXPECT_THAT(report().warnings[0], HasSubstr(".lab"));
  EXPECT_THAT(TextOf(left_), testing::AnyOf(HasSubstr("1/2"), HasSubstr("0.5")));
  options = {sizeof(options), 0, EPSIM_FORMAT_DOT, 0, 0, nullptr, nullptr};
  Ok(epsim_model_write(context_, right_, Path("drawing").c_str(), &options));
  EXPECT_THAT(Content(Path("drawing")), HasSubstr("digraph"));
}

TEST_F(CTest, DoublesEncloseADistanceTightly) {
  // The double 0.1 is above 1/10, and the double 0.3 is below 3/10.
  const std::vector<std::tuple<std::string, double, double>> cases = {
      {"1/10", std::nextafter(0.1, 0), 0.1},
      {"3/10", 0.3, std::nextafter(0.3, 1)},
      {"1/4", 0.25, 0.25},
      {"1/1" + std::string(400, '0'), 0, std::nextafter(0, 1)},
      {"0", 0, 0},
      {"1", 1, 1}};
  for (const auto& [mass, below, above] : cases) {
    Read("init s\ns -> s: 0\n", left_);
    Read("init s\ns -> s: " + mass + "\n", right_);
    Restart();
    Held<const epsim_bounds> bounds;
    Ok(epsim_distance(context_, solver_, nullptr, bounds.Out()));
    EXPECT_EQ(bounds->upper.text, mass);
    EXPECT_EQ(bounds->lower.below, below) << mass;
    EXPECT_EQ(bounds->upper.above, above) << mass;
  }
}

#ifdef __SSE2__
TEST_F(CTest, AHostThatFlushesToZeroGetsTheSameDoubles) {
  Read("init s\ns -> s: 0\n", left_);
  Read("init s\ns -> s: 1/1" + std::string(310, '0') + "\n", right_);
  Restart();
  Held<const epsim_bounds> bounds;
  const unsigned modes = _mm_getcsr();
  _mm_setcsr(modes | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
  const epsim_status status = epsim_distance(context_, solver_, nullptr, bounds.Out());
  _mm_setcsr(modes);
  Ok(status);
  EXPECT_EQ(bounds->upper.below, 1e-310);
  EXPECT_EQ(bounds->upper.above, std::nextafter(1e-310, 1));
}
#endif

TEST_F(CTest, AQuestionHasARelationAndStates) {
  Read("init s\ns a -> s: 1/2\n", left_);
  Read("init t\nt a -> t: 3/4\n", right_);
  Restart();
  left_.Out();  // The solver does not need the handle.
  const std::vector<epsim_state> reversed = {{EPSIM_RIGHT, 0}, {EPSIM_LEFT, 0}};
  epsim_question question = {sizeof(question), 0, EPSIM_SIMULATION, nullptr};
  EXPECT_EQ(Distance(&question), "0");
  question.states = reversed.data();
  EXPECT_EQ(Distance(&question), "1/4");
  std::uint32_t related = 7;
  Ok(epsim_check(context_, solver_, &question, "0.25", &related));
  EXPECT_EQ(related, 1);
  Ok(epsim_check(context_, solver_, &question, "0.2499", &related));
  EXPECT_EQ(related, 0);
}

TEST_F(CTest, EachPartOfTheObservationCounts) {
  const Texts names = {"a", "b"};
  const auto changes = [&](std::string_view left, std::string_view right, const auto& set) {
    Read(left, left_);
    Read(right, right_);
    auto observation = Blank<epsim_observation>();
    Restart(&observation);
    const std::string before = Distance();
    set(observation);
    Restart(&observation);
    return before + " to " + Distance();
  };
  const char* const labelled = "init s\nlabel a: s\nlabel b: s\n";
  EXPECT_EQ(changes(labelled, "init s\n", [](auto& o) { o.flags = EPSIM_NO_LABELS; }), "1 to 0");
  EXPECT_EQ(changes(labelled, "init s\nlabel a: s\n",
                    [&](auto& o) {
                      o.label_count = 1;
                      o.labels = names.data();
                    }),
            "1 to 0");
  EXPECT_EQ(changes("init s\nreward a: s = 1\n", "init s\nreward a: s = 2\n",
                    [&](auto& o) {
                      o.reward_count = 1;
                      o.rewards = names.data();
                    }),
            "0 to 1");
  const char* const a = "init s\ns a -> s: 1/3\n";
  const char* const b = "init s\ns b -> s: 1/3\n";
  EXPECT_EQ(changes(a, b, [](auto& o) { o.flags = EPSIM_IGNORE_ACTIONS; }), "1 to 0");
  EXPECT_EQ(changes(a, b, [](auto& o) { o.flags = EPSIM_MISSING_AS_ZERO; }), "1 to 1/3");
  EXPECT_EQ(changes(a, b,
                    [&](auto& o) {
                      o.rename_count = 1;
                      o.rename_from = names.data();
                      o.rename_to = &names[1];
                    }),
            "1 to 0");
}

TEST_F(CTest, PropertiesGetValuesEffectsAndSchedulers) {
  Read("init s\nlabel ok: g\ns -> g: 1/2, s: 1/2 [r = 1]\ns -> s\ng -> g\n", left_);
  Read("init s\nlabel ok: g\ns -> g: 1/4, s: 3/4 [r = 1]\ns -> s\ng -> g\n", right_);
  Restart();
  Held<const epsim_differences> found;
  auto options = Blank<epsim_diff_options>();
  options.property = "Rmin=? [F \"ok\"]";
  Ok(epsim_diff(context_, solver_, &options, found.Out()));
  EXPECT_NEAR(found->second_value->upper.above, 4, 1e-9);
  ASSERT_EQ(found->group_count, 1);
  EXPECT_NEAR(found->groups[0]->effect, 2, 1e-9);
  options.property = "Rmax=? [F \"ok\"]";
  Ok(epsim_diff(context_, solver_, &options, found.Out()));
  EXPECT_STREQ(found->first_value->lower.text, "inf");
  EXPECT_TRUE(std::isnan(found->items[0]->effect));

  auto shrinking = Blank<epsim_minimize_options>();
  shrinking.property = "Rmin=? [Cdiscount=0.5]";
  shrinking.within = "0.01";
  Held<epsim_model> small;
  Held<const epsim_minimized> minimized;
  Ok(epsim_minimize(context_, left_, &shrinking, small.Out(), minimized.Out()));
  EXPECT_STREQ(minimized->value->upper.text, "0");
  EXPECT_EQ(minimized->scheduler[0], 1);
  EXPECT_STREQ(minimized->loss->text, "0");
}

TEST_F(CTest, DifferencesOutliveTheirSolver) {
  Ok(epsim_set_label(context_, solver_, EPSIM_RIGHT, 2, "lost", 1));
  Held<const epsim_differences> all;
  // As a host has it that was built before the struct grew.
  const epsim_diff_options options = {
      offsetof(epsim_diff_options, epsilon), EPSIM_BY_GAP, nullptr, 1, "junk", "junk", "junk"};
  Ok(epsim_diff(context_, solver_, &options, all.Out()));
  ASSERT_EQ(all->count, 1);
  EXPECT_EQ(all->total, 2);
  EXPECT_EQ(all->items[0]->kind, EPSIM_DIFFERENT_LABEL);
  EXPECT_STREQ(all->items[0]->name, "lost");
  EXPECT_EQ(all->items[0]->in_first, 0);
  EXPECT_EQ(all->items[0]->first_choice, EPSIM_NONE);

  Restart();
  Ok(epsim_diff(context_, solver_, nullptr, all.Out()));
  solver_.Out();
  ASSERT_EQ(all->count, 1);
  const epsim_difference& step = *all->items[0];
  EXPECT_EQ(step.kind, EPSIM_DIFFERENT_MASS);
  EXPECT_STREQ(step.gap.text, "1/10");
  EXPECT_EQ(step.second.side, EPSIM_RIGHT);
  std::vector<std::string> targets;
  for (std::size_t i = 0; i < step.target_count; ++i) {
    const epsim_targets& matched = *step.targets[i];
    targets.push_back(std::to_string(matched.second[0].id) + " " + matched.first_mass.text + " " +
                      matched.second_mass.text);
  }
  EXPECT_THAT(targets, testing::UnorderedElementsAre("1 9/10 4/5", "2 1/10 1/5"));
}

TEST_F(CTest, EditsAreTakenBackOrKept) {
  LinkArrays link;
  link.rows.rewards = nullptr;
  const std::string before = Edited();
  const auto edit = [&] {
    std::uint32_t added = 0;
    Ok(epsim_push(context_, solver_));
    Ok(epsim_add_state(context_, solver_, EPSIM_RIGHT, &added));
    Ok(epsim_add_choices(context_, solver_, EPSIM_RIGHT, Ids{0, added, 2}.data(), &link.rows));
    Ok(epsim_remove_choices(context_, solver_, EPSIM_RIGHT, Ids{0, 2}.data(), Ids{0, 1}.data(), 2));
    Ok(epsim_set_reward(context_, solver_, EPSIM_RIGHT, added, "toll", "2/3"));
  };
  edit();
  EXPECT_EQ(Distance(), "0");
  Ok(epsim_pop(context_, solver_));
  EXPECT_EQ(Edited(), before);
  EXPECT_EQ(Distance(), "1/10");
  edit();
  Ok(epsim_commit(context_, solver_));
  EXPECT_EQ(epsim_pop(context_, solver_), EPSIM_INVALID_ARGUMENT);
  EXPECT_THAT(Edited(), HasSubstr("2/3"));

  link.targets = {0, 1, 0, 0};
  const epsim_rows start = {sizeof(start),
                            0,
                            1,
                            link.starts.data(),
                            2,
                            link.targets.data(),
                            nullptr,
                            link.counts.data(),
                            nullptr,
                            nullptr,
                            0,
                            nullptr,
                            nullptr,
                            nullptr};
  Ok(epsim_set_initial(context_, solver_, EPSIM_RIGHT, &start));
  EXPECT_EQ(Distance(), "1/10");
}

TEST_F(CTest, MinimizingGivesAMapAndAProof) {
  Read(
      "state s t g u\ninit s\nlabel ok: g\ns -> t: 1/2, g: 1/2\nt -> s: 0.49, g: 0.51\ng -> g\nu x "
      "-> u\n",
      left_);
  const std::string path = Path("small.json");
  const epsim_minimize_options options = {
      sizeof(options), EPSIM_REACHABLE_ONLY, "0.05", nullptr, path.c_str(), nullptr, nullptr};
  Held<const epsim_minimized> result;
  Ok(epsim_minimize(context_, left_, &options, right_.Out(), result.Out()));
  EXPECT_THAT(Ids(result->state_map, result->state_map + result->state_count),
              ElementsAre(0, 0, 1, EPSIM_NONE));
  EXPECT_GT(result->distance.below, 0);
  Held<const epsim_verification> checked;
  Ok(epsim_verify(context_, path.c_str(), left_, right_, checked.Out()));
  EXPECT_EQ(checked->valid, 1);
  EXPECT_STREQ(checked->value.text, result->distance.text);
}

TEST_F(CTest, ACertificateSaysWhatItProves) {
  auto observation = Blank<epsim_observation>();
  observation.flags = EPSIM_IGNORE_ACTIONS;
  Restart(&observation);
  const std::vector<epsim_state> lost = {{EPSIM_LEFT, 2}, {EPSIM_RIGHT, 2}};
  const epsim_question question = {sizeof(question), 0, EPSIM_SIMULATION, lost.data()};
  const std::string path = Path("proof.json");
  Held<const epsim_verification> checked;
  const std::vector<std::tuple<const char*, int, const char*>> cases = {
      {"0.5", EPSIM_CLAIM_RELATED, "1/2"},
      {"0", EPSIM_CLAIM_UNRELATED, "0"},
      {nullptr, EPSIM_CLAIM_DISTANCE, "1/10"}};
  for (const auto& [epsilon, claim, value] : cases) {
    Ok(epsim_certify(context_, solver_, &question, epsilon, path.c_str()));
    Ok(epsim_verify(context_, path.c_str(), left_, right_, checked.Out()));
    EXPECT_EQ(checked->valid, 1) << checked->reason;
    EXPECT_EQ(checked->claim, claim);
    EXPECT_STREQ(checked->value.text, value);
  }
  EXPECT_EQ(checked->question->relation, EPSIM_SIMULATION);
  EXPECT_EQ(checked->question->states[1].id, 2);
  EXPECT_EQ(checked->observation->flags, EPSIM_IGNORE_ACTIONS);
  Ok(epsim_verify(context_, path.c_str(), left_, left_, checked.Out()));
  EXPECT_EQ(checked->valid, 0);
  EXPECT_STRNE(checked->reason, "");
}

TEST_F(CTest, ABoundOnTheKantorovichDistanceIsNamedAsSuch) {
  const std::string stored = EPSIM_SOURCE_DIR "/tests/proof/stored/";
  Held<epsim_model> left;
  Held<epsim_model> right;
  Ok(epsim_model_read(context_, (stored + "left.pa").c_str(), nullptr, left.Out()));
  Ok(epsim_model_read(context_, (stored + "right.pa").c_str(), nullptr, right.Out()));
  Held<const epsim_verification> checked;
  Ok(epsim_verify(context_, (stored + "version-3.json").c_str(), left, right, checked.Out()));
  EXPECT_EQ(checked->valid, 1) << checked->reason;
  EXPECT_EQ(checked->claim, EPSIM_CLAIM_KANTOROVICH_AT_MOST);
  EXPECT_STREQ(checked->value.text, "1/38");
  EXPECT_STREQ(checked->gamma.text, "1/2");
}

TEST_F(CTest, ALimitLeavesBoundsAndAUsableSolver) {
  const std::vector<std::pair<epsim_limits, epsim_status>> cases = {
      {{sizeof(epsim_limits), 1e-12, 0, 0, 0}, EPSIM_TIMED_OUT},
      {{sizeof(epsim_limits), 0, 1, 2, 0}, EPSIM_OUT_OF_MEMORY}};
  for (const auto& [limits, status] : cases) {
    Restart();
    Ok(epsim_set_limits(context_, &limits));
    Held<const epsim_bounds> bounds;
    Ok(epsim_distance(context_, solver_, nullptr, bounds.Out()));
    EXPECT_EQ(bounds->interruption, status);
    EXPECT_EQ(bounds->exact, 0);
    std::uint32_t related = 7;
    EXPECT_EQ(epsim_check(context_, solver_, nullptr, "0.1", &related), status);
    EXPECT_EQ(related, 7);
    Ok(epsim_set_limits(context_, nullptr));
    EXPECT_EQ(Distance(), "1/10");
  }
}

TEST_F(CTest, AnotherThreadCancelsACallThatWouldNeverEnd) {
  const std::string path = Path("silent");
  ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  const std::fstream silent_writer(path, std::ios::in | std::ios::out);
  std::thread other([&] {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    epsim_set_cancelled(context_, 1);
  });
  EXPECT_EQ(epsim_model_read(context_, path.c_str(), nullptr, left_.Out()), EPSIM_CANCELLED);
  other.join();
  EXPECT_EQ(Distance(), "unknown");
  Ok(epsim_set_cancelled(context_, 0));
  EXPECT_EQ(Distance(), "1/10");
}

}  // namespace
}  // namespace epsim::test
