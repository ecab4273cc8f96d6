// The C API when memory runs out: each allocation of a call fails in turn.
#include <functional>

#include "tests/allocation/failing_new.h"
#include "tests/clients/c/walk_host.h"

namespace epsim::test {
namespace {

class CShortageTest : public CTest {
 protected:
  // The call reports the shortage and leaves the solver as it was, or else it succeeds.
  void Sweep(const std::function<epsim_status()>& call, int line = __builtin_LINE()) {
    SCOPED_TRACE(line);
    const std::string before = Edited();
    for (const Shortage shortage : {Shortage::kPassing, Shortage::kLasting}) {
      int failures = 0;
      bool ran_short = true;
      for (std::int64_t granted = 0; ran_short && !HasFailure(); granted += 1 + granted / 64) {
        PlanShortage(granted, shortage);
        const epsim_status status = call();
        ran_short = EndShortage();
        if (status != EPSIM_OK) {
          ++failures;
          EXPECT_EQ(status, EPSIM_OUT_OF_MEMORY) << granted << ": " << report().message;
          EXPECT_STRNE(report().message, "");
          EXPECT_EQ(Edited(), before) << granted;
          EXPECT_EQ(epsim_pop(context_, solver_), EPSIM_INVALID_ARGUMENT) << "a mark was left";
        }
        Restart();
      }
      EXPECT_GT(failures, 0);
    }
  }
};

TEST_F(CShortageTest, AContext) {
  Held<epsim_context> context;
  PlanShortage(0, Shortage::kLasting);
  const epsim_status status = epsim_context_new(context.Out());
  EXPECT_TRUE(EndShortage());
  EXPECT_EQ(status, EPSIM_OUT_OF_MEMORY);
}

TEST_F(CShortageTest, Models) {
  LinkArrays link;
  link.UseFractions();
  Held<epsim_model> model;
  Held<const epsim_arrays> arrays;
  Held<const epsim_minimized> minimized;
  Sweep([&] { return epsim_model_from_arrays(context_, &link.arrays, model.Out()); });
  Sweep([&] { return epsim_model_to_arrays(context_, model, 0, arrays.Out()); });
  Sweep([&] { return epsim_minimize(context_, left_, nullptr, model.Out(), minimized.Out()); });
}

TEST_F(CShortageTest, Questions) {
  Held<epsim_solver> solver;
  Held<const epsim_bounds> bounds;
  Held<const epsim_differences> differences;
  Sweep([&] { return epsim_solver_new(context_, left_, right_, nullptr, solver.Out()); });
  Sweep([&] { return epsim_distance(context_, solver_, nullptr, bounds.Out()); });
  Sweep([&] { return epsim_diff(context_, solver_, nullptr, differences.Out()); });
  Sweep([&] { return epsim_kantorovich(context_, left_, right_, nullptr, bounds.Out()); });
}

TEST_F(CShortageTest, Reasons) {
  Held<const epsim_explanation> why;
  Held<const epsim_witness> witness;
  Held<const epsim_classes> classes;
  Held<const epsim_counters> counters;
  Sweep([&] { return epsim_explain(context_, solver_, nullptr, nullptr, why.Out()); });
  Sweep([&] { return epsim_find_witness(context_, solver_, nullptr, "1/2", witness.Out()); });
  Sweep([&] { return epsim_state_classes(context_, solver_, classes.Out()); });
  Sweep([&] { return epsim_solver_counters(context_, solver_, counters.Out()); });
}

TEST_F(CShortageTest, ModelsOnDemand) {
  WalkHost walk(0.5);
  walk.last = 3;
  Held<epsim_model> model;
  Held<epsim_model> whole;
  for (const bool has_names : {false, true}) {
    walk.host.name = has_names ? WalkHost::Name : nullptr;
    Sweep([&] {
      const epsim_status status = epsim_model_on_demand(context_, &walk.host, model.Out());
      return status != EPSIM_OK ? status : epsim_model_whole(context_, model, whole.Out());
    });
  }
}

TEST_F(CShortageTest, ManyEditsAreAllOrNone) {
  const LinkArrays link;
  const Ids states = {0, 1, 2};
  const Ids zeros = {0, 0, 0};
  Sweep([&] {
    return epsim_replace_choices(context_, solver_, 1, states.data(), zeros.data(), &link.rows);
  });
  Sweep([&] { return epsim_add_choices(context_, solver_, 1, states.data(), &link.rows); });
  Sweep([&] { return epsim_remove_choices(context_, solver_, 1, states.data(), zeros.data(), 3); });
}

}  // namespace
}  // namespace epsim::test
