// Compares a link with its measurements, finds the step that differs, and repairs that.
#include <epsim/c.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void must(const epsim_context* context, epsim_status status) {
  if (status == EPSIM_OK) return;
  fprintf(stderr, "epsim: %s\n", epsim_last_report(context)->message);
  exit(EXIT_FAILURE);
}

// State 0 sends. The message arrives in state 1, or is lost in state 2.
static epsim_model* make_link(epsim_context* context, uint64_t arrived, uint64_t lost) {
  const epsim_rows choices = {.size = sizeof(choices),
                              .count = 3,
                              .starts = (uint64_t[]){0, 2, 3, 4},
                              .entry_count = 4,
                              .targets = (uint32_t[]){1, 2, 1, 0},
                              .counts = (uint64_t[]){arrived, lost, 1, 1}};
  const epsim_arrays arrays = {.size = sizeof(arrays),
                               .state_count = 3,
                               .choices = &choices,
                               .initial_count = 1,
                               .initial_states = (uint32_t[]){0},
                               .label_count = 1,
                               .label_names = (const char*[]){"ok"},
                               .label_starts = (uint64_t[]){0, 1},
                               .label_state_count = 1,
                               .label_states = (uint32_t[]){1}};
  epsim_model* model = NULL;
  must(context, epsim_model_from_arrays(context, &arrays, &model));
  return model;
}

static void expect_distance(epsim_context* context, epsim_solver* solver, const char* expected) {
  const epsim_bounds* bounds = NULL;
  must(context, epsim_distance(context, solver, NULL, &bounds));
  printf("distance %s, at most %.17g\n", bounds->upper.text, bounds->upper.above);
  if (bounds->exact == 0 || strcmp(bounds->upper.text, expected) != 0) exit(EXIT_FAILURE);
  epsim_free(bounds);
}

int main(void) {
  epsim_context* context = NULL;
  if (epsim_context_new(&context) != EPSIM_OK) return EXIT_FAILURE;
  epsim_model* specified = make_link(context, 9, 1);
  epsim_model* measured = make_link(context, 880, 120);
  epsim_solver* solver = NULL;
  must(context, epsim_solver_new(context, specified, measured, NULL, &solver));
  expect_distance(context, solver, "1/50");

  const epsim_differences* differences = NULL;
  must(context, epsim_diff(context, solver, NULL, &differences));
  const epsim_difference* worst = differences->items[0];
  printf("state %u is off by %s\n", (unsigned)worst->second.id, worst->gap.text);

  const epsim_rows repaired = {.size = sizeof(repaired),
                               .count = 1,
                               .starts = (uint64_t[]){0, 2},
                               .entry_count = 2,
                               .targets = (uint32_t[]){1, 2},
                               .doubles = (double[]){0.895, 1 - 0.895}};
  must(context, epsim_push(context, solver));
  must(context, epsim_replace_choices(context, solver, EPSIM_RIGHT, &worst->second.id,
                                      &worst->second_choice, &repaired));
  uint32_t related = 0;
  must(context, epsim_check(context, solver, NULL, "0.01", &related));
  must(context, related != 0 ? epsim_commit(context, solver) : epsim_pop(context, solver));
  expect_distance(context, solver, "1/200");

  epsim_free(differences);
  epsim_free(solver);
  epsim_free(measured);
  epsim_free(specified);
  epsim_free(context);
  return EXIT_SUCCESS;
}
