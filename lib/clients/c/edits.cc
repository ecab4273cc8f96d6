// The edits of a solver.
#include "arguments.h"
#include "context.h"
#include "rows.h"

namespace epsim::c {
namespace {

// Makes edit(0), ..., edit(count - 1), all or none.
template <class Edit>
void EditAll(Solver& solver, std::size_t count, const Edit& edit) {
  solver.Push();
  try {
    for (std::size_t i = 0; i < count; ++i) edit(i);
    solver.Commit();
  } catch (...) {
    solver.Pop();
    throw;
  }
}

}  // namespace
}  // namespace epsim::c

namespace c = epsim::c;

epsim_status epsim_replace_choices(epsim_context* context, epsim_solver* solver, uint32_t side,
                                   const uint32_t* states, const uint32_t* indices,
                                   const epsim_rows* rows) {
  return c::Call(context, [&](c::Context&) {
    epsim::Solver& edited = c::SolverOf(solver);
    const epsim::Side model = c::SideOf(side);
    const c::Rows choices(c::Required(rows, "rows"), "rows");
    const auto owners = c::ArrayOf(states, choices.size(), "states");
    const auto places = c::ArrayOf(indices, choices.size(), "indices");
    std::vector<epsim::ChoiceReplacement> replacements;
    replacements.reserve(choices.size());
    for (std::size_t i = 0; i < choices.size(); ++i) {
      replacements.push_back({{model, owners[i]}, places[i], choices.ChoiceAt(i)});
    }
    edited.ReplaceChoices(replacements);
  });
}

epsim_status epsim_add_choices(epsim_context* context, epsim_solver* solver, uint32_t side,
                               const uint32_t* states, const epsim_rows* rows) {
  return c::Call(context, [&](c::Context&) {
    epsim::Solver& edited = c::SolverOf(solver);
    const epsim::Side model = c::SideOf(side);
    const c::Rows choices(c::Required(rows, "rows"), "rows");
    const auto owners = c::ArrayOf(states, choices.size(), "states");
    c::EditAll(edited, choices.size(), [&](std::size_t i) {
      edited.AddChoice({model, owners[i]}, choices.ChoiceAt(i));
    });
  });
}

epsim_status epsim_remove_choices(epsim_context* context, epsim_solver* solver, uint32_t side,
                                  const uint32_t* states, const uint32_t* indices, uint64_t count) {
  return c::Call(context, [&](c::Context&) {
    epsim::Solver& edited = c::SolverOf(solver);
    const epsim::Side model = c::SideOf(side);
    const auto owners = c::ArrayOf(states, count, "states");
    const auto places = c::ArrayOf(indices, count, "indices");
    c::EditAll(edited, owners.size(), [&](std::size_t i) {
      edited.RemoveChoice({model, owners[i]}, places[i]);
    });
  });
}

epsim_status epsim_add_state(epsim_context* context, epsim_solver* solver, uint32_t side,
                             uint32_t* state) {
  return c::Call(context, [&](c::Context&) {
    c::Required(state, "state");
    *state = c::SolverOf(solver).AddState(c::SideOf(side)).id;
  });
}

epsim_status epsim_set_label(epsim_context* context, epsim_solver* solver, uint32_t side,
                             uint32_t state, const char* label, uint32_t holds) {
  return c::Call(context, [&](c::Context&) {
    c::SolverOf(solver).SetLabel({c::SideOf(side), state}, c::Required(label, "label"), holds != 0);
  });
}

epsim_status epsim_set_reward(epsim_context* context, epsim_solver* solver, uint32_t side,
                              uint32_t state, const char* structure, const char* value) {
  return c::Call(context, [&](c::Context&) {
    c::SolverOf(solver).SetReward({c::SideOf(side), state}, c::Required(structure, "structure"),
                                  c::NumberOf(value, "value"));
  });
}

epsim_status epsim_set_initial(epsim_context* context, epsim_solver* solver, uint32_t side,
                               const epsim_rows* distributions) {
  return c::Call(context, [&](c::Context&) {
    const c::Rows rows(c::Required(distributions, "distributions"), "distributions");
    c::SolverOf(solver).SetInitial(c::SideOf(side), rows.Distributions());
  });
}

epsim_status epsim_push(epsim_context* context, epsim_solver* solver) {
  return c::Call(context, [&](c::Context&) { c::SolverOf(solver).Push(); });
}

epsim_status epsim_pop(epsim_context* context, epsim_solver* solver) {
  return c::Call(context, [&](c::Context&) { c::SolverOf(solver).Pop(); });
}

epsim_status epsim_commit(epsim_context* context, epsim_solver* solver) {
  return c::Call(context, [&](c::Context&) { c::SolverOf(solver).Commit(); });
}

epsim_status epsim_edited_model(epsim_context* context, const epsim_solver* solver, uint32_t side,
                                epsim_model** model) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(model, "model");
    *model =
        c::MakeModel(c::SolverOf(solver).EditedModel(c::SideOf(side), call.limits())).release();
  });
}
