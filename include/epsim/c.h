// epsim for C11, and for any language that can call C: the shared library epsim_c.
// docs/c-api.md has an example, and the C++ headers define the terms. For every call:
//
// - It returns a status. Unless that is EPSIM_OK it has changed nothing and written no result, and
//   epsim_last_report says why.
// - What it gives through a pointer to a pointer is yours, to pass to epsim_free once and in any
//   order. A result owns all that it points to. Nothing that you pass in is kept, except the
//   functions and data of an epsim_host.
// - Text is UTF-8, and ends in NUL. An exact number is text such as "1/3", "0.25" or "1e-6".
// - A struct that begins with `size` may gain members at its end. Fill it with zeros, which are the
//   defaults, and set `size` to its sizeof. Null stands for default options, and for rows or
//   rewards that a model lacks. Results may gain members too, so their lists hold pointers.
// - A pointer to an array may be null if the array is empty.
// - A context or a solver serves one thread at a time. Threads may share results, and models
//   that are not on demand.
#ifndef EPSIM_C_H_
#define EPSIM_C_H_

// NOLINTBEGIN(modernize-*): this is C.
#include <stdint.h>

#include "epsim/version.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct epsim_context epsim_context;  // The limits of calls, and the last one's report.
typedef struct epsim_model epsim_model;      // Immutable, or on demand.
typedef struct epsim_solver epsim_solver;    // One or two models, their edits, and the work so far.

typedef int32_t epsim_status;
enum {
  EPSIM_OK = 0,
  EPSIM_INVALID_ARGUMENT = 1,  // The call broke its precondition.
  EPSIM_BAD_INPUT = 2,         // A model, number or certificate is malformed.
  EPSIM_UNSUPPORTED = 3,       // Also for an option that only a later release knows.
  EPSIM_TOO_LARGE = 4,
  EPSIM_IO = 5,
  EPSIM_CANCELLED = 6,
  EPSIM_TIMED_OUT = 7,
  EPSIM_OUT_OF_MEMORY = 8,    // The budget, or the machine's.
  EPSIM_INTERNAL = 9,         // A fault in epsim.
  EPSIM_TOO_MANY_STATES = 10  // See epsim_limits.
};

// The bits of `flags`. Each place names those that it takes, and refuses the others.
enum {
  EPSIM_SUBDISTRIBUTIONS = 1,  // A row may sum to less than 1.
  EPSIM_LITERAL = 2,           // Take 0.3333333333333333 as it is written, and not as 1/3.
  EPSIM_NORMALIZE = 4,         // Scale each row to sum to 1.
  EPSIM_DOUBLES = 8,           // Give doubles in place of fractions.
  EPSIM_NO_LABELS = 16,        // Observe no label.
  EPSIM_IGNORE_ACTIONS = 32,   // Treat every action as the unnamed one.
  EPSIM_MISSING_AS_ZERO = 64,  // A state has a choice of mass 0 for each action that it lacks.
  EPSIM_BY_GAP = 128,          // Order by the gap, and not by the gap times the visits.
  EPSIM_REACHABLE_ONLY = 256,  // Drop what the initial states do not reach.
  EPSIM_COMBINED = 512,        // An answer may be a mixture of choices with one action.
  EPSIM_RELATIVE = 1024,       // A width is a share of the value.
  EPSIM_WEAK = 2048,           // Leave hidden steps unseen; see weak.h.
  EPSIM_CTMC = 4096,           // The numbers of a .tra file without a type are rates.
  EPSIM_UNIFORMIZE = 8192      // Give all states of CTMCs one exit rate; see delays.h.
};

#define EPSIM_NONE 0xFFFFFFFFU  // No state, or no choice.

enum { EPSIM_LEFT = 0, EPSIM_RIGHT = 1 };

// These two structs never grow.
typedef struct epsim_state {
  uint32_t side;
  uint32_t id;
} epsim_state;

typedef struct epsim_number {
  const char* text;  // Exact: "3/4", or "1".
  double below;      // The nearest doubles with below <= the number <= above.
  double above;
} epsim_number;

// --- Contexts

typedef struct epsim_report {
  epsim_status status;
  uint32_t warning_count;
  const char* const* warnings;  // What was assumed or left out; show them to the user.
  const char* message;          // "file:line:column: cause", without the unknown parts.
  const char* cause;            // No text here is null; after EPSIM_OK all three are empty.
  const char* file;
  uint64_t line;  // From 1; 0 if it is not known.
  uint64_t column;
} epsim_report;

// These three cannot fail, and return no status.
uint32_t epsim_version(void);         // The EPSIM_VERSION_NUMBER of the library that is loaded.
void epsim_free(const void* object);  // Any handle or result, or null.
// About the last call with this context, and valid until the next. Do not free it.
const epsim_report* epsim_last_report(const epsim_context* context);

typedef struct epsim_limits {
  uint64_t size;
  double seconds;    // For each call; 0 for no limit.
  uint64_t bytes;    // For the working tables; 0 for 3/4 of the memory that the process may use.
  uint64_t threads;  // 0 counts as 1. No answer depends on it.
  // The most states of models on demand, on both sides together, that an answer may rest on; 0 for
  // no limit. A call that needs more ends as EPSIM_TOO_MANY_STATES.
  uint64_t states;
} epsim_limits;

epsim_status epsim_context_new(epsim_context** context);
epsim_status epsim_set_limits(epsim_context* context, const epsim_limits* limits);
// While this is not 0, the context's long calls stop soon, the one that is running included. Any
// thread may set it at any time. It leaves the report alone.
epsim_status epsim_set_cancelled(epsim_context* context, uint32_t cancelled);

// --- Models. States are numbered from 0.

// For n states or rows: structure r gives the i-th of them the value at [r * n + i].
typedef struct epsim_rewards {
  uint64_t size;
  uint64_t count;
  const char* const* names;
  const double* doubles;  // Give one of these two.
  const char* const* fractions;
} epsim_rewards;

// Choices, or initial distributions, as compressed sparse rows.
typedef struct epsim_rows {
  uint64_t size;
  uint64_t flags;  // EPSIM_SUBDISTRIBUTIONS, EPSIM_LITERAL
  uint64_t count;
  // count + 1 offsets, from 0 to entry_count: row i has the entries from starts[i] to starts[i+1].
  const uint64_t* starts;
  uint64_t entry_count;
  const uint32_t* targets;
  // Give one of these three.
  const double* doubles;  // A row must sum to within 1e-5 of 1, and is made to.
  // Each over the total of its row; zeros alone give mass 0. Choices keep them.
  const uint64_t* counts;
  const char* const* fractions;  // A row must sum to exactly 1.
  // The rest is for choices only.
  const uint32_t* actions;  // By row, an index into action_names. Null if all are unnamed.
  uint64_t action_count;
  const char* const* action_names;
  const epsim_rewards* rewards;
  // By row: not 0 for a delay, whose doubles or fractions are rates, and whose action is not looked
  // at. Null if there are none.
  const uint8_t* delays;
} epsim_rows;

typedef struct epsim_arrays {
  uint64_t size;
  uint64_t state_count;
  // state_count + 1 offsets into the choices. Null for a Markov chain: state s has choice s.
  const uint64_t* state_starts;
  const epsim_rows* choices;
  uint64_t initial_count;
  const uint32_t* initial_states;
  const epsim_rows* initial_distributions;  // They follow the initial states.
  uint64_t label_count;
  const char* const* label_names;
  const uint64_t* label_starts;  // label_count + 1 offsets into label_states.
  uint64_t label_state_count;
  const uint32_t* label_states;
  const epsim_rewards* state_rewards;  // Their doubles go by the flags of the choices.
} epsim_arrays;

enum {
  EPSIM_FORMAT_AUTO = 0,  // By content when reading, by the file's name when writing.
  EPSIM_FORMAT_PA = 1,
  EPSIM_FORMAT_PRISM = 2,
  EPSIM_FORMAT_STORM = 3,
  EPSIM_FORMAT_DRN = 4,
  EPSIM_FORMAT_AUT = 5,
  EPSIM_FORMAT_UMB = 6,
  EPSIM_FORMAT_DOT = 7,
  EPSIM_FORMAT_TABLE = 8
};
enum { EPSIM_DEADLOCKS_BY_FORMAT = 0, EPSIM_DEADLOCKS_LOOP = 1, EPSIM_DEADLOCKS_STUCK = 2 };

typedef struct epsim_file_options {
  uint64_t size;
  // To read: EPSIM_SUBDISTRIBUTIONS, EPSIM_LITERAL, EPSIM_NORMALIZE, EPSIM_CTMC. To write:
  // EPSIM_DOUBLES.
  uint64_t flags;
  uint32_t format;
  uint32_t deadlocks;     // To read: what becomes of a state without choices.
  uint64_t column_count;  // To read a table: kinds of column, such as "run", with its own names.
  const char* const* columns;
  const char* const* column_names;
} epsim_file_options;

epsim_status epsim_model_from_arrays(epsim_context* context, const epsim_arrays* arrays,
                                     epsim_model** model);
// Gives fractions, or doubles with EPSIM_DOUBLES. Every struct is there, as are state_starts and
// the choices' actions; initial states come as distributions. State names are left out.
epsim_status epsim_model_to_arrays(epsim_context* context, const epsim_model* model, uint64_t flags,
                                   const epsim_arrays** arrays);
epsim_status epsim_model_read(epsim_context* context, const char* path,
                              const epsim_file_options* options, epsim_model** model);
epsim_status epsim_model_write(epsim_context* context, const epsim_model* model, const char* path,
                               const epsim_file_options* options);
// A state without a name goes by its number.
epsim_status epsim_model_state_name(epsim_context* context, const epsim_model* model,
                                    uint32_t state, const char** name);
// Gives EPSIM_NONE if there is no such state. Takes time linear in the states.
epsim_status epsim_model_find_state(epsim_context* context, const epsim_model* model,
                                    const char* name, uint32_t* state);

// --- Models on demand. See on_demand.h.

typedef struct epsim_description {
  uint64_t size;
  uint64_t label_count;
  const char* const* labels;
  const epsim_rows* choices;
  const epsim_rewards* rewards;  // Of this one state. Their doubles go by the flags of the choices.
  const char* error;             // If given, the host has failed, and this says why.
} epsim_description;

typedef struct epsim_host {
  uint64_t size;
  // It is called once for each state, on the thread that asks, and must not use that call's
  // context. What it returns must last until it is called again. After null, an error or a bad row,
  // the call fails with EPSIM_BAD_INPUT, and a later one tries that state again.
  const epsim_description* (*explore)(void* data, uint32_t state);
  void* data;
  // If given, it is called by the epsim_free that frees the last of the model and its solvers, on
  // that thread. It is not called if epsim_model_on_demand fails.
  void (*release)(void* data);
  uint64_t initial_count;
  const uint32_t* initial_states;
  const epsim_rows* initial_distributions;  // They follow the initial states.
  // Two values for each structure: the least and the greatest reward of a step. Doubles are never
  // taken literally here, so give fractions if the choices have EPSIM_LITERAL.
  const epsim_rewards* reward_ranges;
  // If given, it names states, for messages and for guessing which states of two models belong
  // together. The rules of `explore` hold for it too.
  const char* (*name)(void* data, uint32_t state);
} epsim_host;

// The host numbers its states as it likes, below EPSIM_NONE. Only epsim_solver_new,
// epsim_kantorovich and epsim_model_whole take such a model. With one, epsim_diff,
// epsim_state_classes, epsim_add_state and certificates are refused. How far it is explored goes
// partly by the clock, so explanations and inexact bounds can differ between runs.
epsim_status epsim_model_on_demand(epsim_context* context, const epsim_host* host,
                                   epsim_model** model);
// Explores all that the initial states lead to, and gives an ordinary model. If the numbers of
// those states have gaps, they are numbered anew, in the same order. Unless the host gives names,
// the old numbers then become the names.
epsim_status epsim_model_whole(epsim_context* context, const epsim_model* model,
                               epsim_model** whole);

// --- Questions

// What counts as a difference between two states.
typedef struct epsim_observation {
  uint64_t size;
  // EPSIM_NO_LABELS, EPSIM_IGNORE_ACTIONS, EPSIM_MISSING_AS_ZERO, EPSIM_WEAK, EPSIM_UNIFORMIZE
  uint64_t flags;
  uint64_t label_count;  // 0 for all labels but "init" and "deadlock".
  const char* const* labels;
  uint64_t reward_count;
  const char* const* rewards;
  uint64_t rename_count;  // Of actions.
  const char* const* rename_from;
  const char* const* rename_to;
  uint64_t hide_count;  // Of actions. Any imply EPSIM_WEAK.
  const char* const* hide;
} epsim_observation;

enum {
  EPSIM_BISIMULATION = 0,
  EPSIM_SIMULATION = 1,  // The second state simulates the first.
  EPSIM_TWO_WAY = 2,
  EPSIM_APRIORI_SIMULATION = 3,  // These two have no distance.
  EPSIM_APRIORI_BISIMULATION = 4
};

typedef struct epsim_question {
  uint64_t size;
  uint64_t flags;  // EPSIM_COMBINED, but not with an a-priori relation or for epsim_kantorovich.
  uint64_t relation;
  const epsim_state* states;  // Two of them, or null for the whole models.
} epsim_question;

typedef struct epsim_bounds {
  epsim_number lower;
  epsim_number upper;
  uint32_t exact;             // Whether the two are equal.
  epsim_status interruption;  // The limit that ended the work, or EPSIM_OK.
} epsim_bounds;

// Completes the logs among two models; see logs.h. `observation` may be null.
epsim_status epsim_complete(epsim_context* context, const epsim_model* left,
                            const epsim_model* right, const epsim_observation* observation,
                            epsim_model** whole_left, epsim_model** whole_right);

// `right` may be null; then all states are on the left. The solver does not need the handles later.
epsim_status epsim_solver_new(epsim_context* context, const epsim_model* left,
                              const epsim_model* right, const epsim_observation* observation,
                              epsim_solver** solver);
// At a limit this call still succeeds, with the bounds that it has. Ask again to go on.
epsim_status epsim_distance(epsim_context* context, epsim_solver* solver,
                            const epsim_question* question, const epsim_bounds** bounds);
epsim_status epsim_check(epsim_context* context, epsim_solver* solver,
                         const epsim_question* question, const char* epsilon, uint32_t* related);

typedef struct epsim_counters {
  uint64_t count;
  const char* const* names;  // As in statistics.h. A later release may have more.
  const double* values;
} epsim_counters;

// Of all the work since the solver was made.
epsim_status epsim_solver_counters(epsim_context* context, const epsim_solver* solver,
                                   const epsim_counters** counters);
// Frees all that the solver has worked out. Its edits and its counters stay.
epsim_status epsim_reset(epsim_context* context, epsim_solver* solver);

// How far the probability of a property up to `time` can differ, between two CTMCs at this
// distance; see delays.h. `observation` may be null. Gives null if no bound follows.
epsim_status epsim_time_bound(epsim_context* context, const epsim_model* left,
                              const epsim_model* right, const epsim_observation* observation,
                              const char* distance, const char* time, const epsim_number** bound);

// --- The Kantorovich distance. See kantorovich.h. It needs no solver, and keeps no work.

typedef struct epsim_kantorovich_options {
  uint64_t size;
  uint64_t flags;  // EPSIM_RELATIVE, if delta is a share of the lower bound.
  const epsim_question* question;
  const epsim_observation* observation;  // It may name one reward structure, if gamma is below 1.
  const char* gamma;                     // Above 0, and at most 1. Null for 1.
  const char* delta;                     // How far apart the bounds may be. Null for 1e-6.
  // If given, a proof of the upper bound goes there. That has limits anew, and fails at one.
  const char* certificate_path;
} epsim_kantorovich_options;

// `right` may be null. The bounds are sound, and at most delta apart unless they have an
// interruption: a limit, or EPSIM_TOO_LARGE for a delta that is too fine.
epsim_status epsim_kantorovich(epsim_context* context, const epsim_model* left,
                               const epsim_model* right, const epsim_kantorovich_options* options,
                               const epsim_bounds** bounds);

// --- Differences: the places where the models' own steps are not the same. See diff.h.

typedef struct epsim_diff_options {
  uint64_t size;
  uint64_t flags;             // EPSIM_BY_GAP
  const epsim_state* states;  // Two of them, or null for the whole models.
  uint64_t most;              // 0 for all.
  const char* epsilon;        // Gaps up to this are neither listed nor counted. Null for 0.
  const char* property;       // See property.h. Null for none.
  const char* confidence;     // If given, only what the counts refute is listed.
} epsim_diff_options;

// Targets that belong together, and the probability that each choice gives its own.
typedef struct epsim_targets {
  uint64_t first_count;
  const epsim_state* first;
  uint64_t second_count;
  const epsim_state* second;
  epsim_number first_mass;
  epsim_number second_mass;
  epsim_number first_rate;  // These two are 0 unless it is delays that differ.
  epsim_number second_rate;
} epsim_targets;

enum {
  EPSIM_DIFFERENT_LABEL = 0,
  EPSIM_DIFFERENT_ACTION = 1,
  EPSIM_DIFFERENT_MASS = 2,
  EPSIM_DIFFERENT_REWARD = 3,
  EPSIM_DIFFERENT_RATE = 4
};

// Bounds on the value of a property. An infinite one has the text "inf".
typedef struct epsim_value {
  epsim_number lower;
  epsim_number upper;
} epsim_value;

typedef struct epsim_difference {
  uint32_t kind;
  uint32_t in_first;  // Whether it is the first state that has the label or the action.
  const char* name;   // Of the label or the action.
  epsim_state first;  // Both members are EPSIM_NONE where initial distributions differ.
  epsim_state second;
  uint32_t first_choice;  // Within its state, or EPSIM_NONE.
  uint32_t second_choice;
  epsim_number gap;  // The mass that finds no match; 1 for a label or an action.
  double visits;     // How often a run of the second model comes here.
  uint64_t target_count;
  const epsim_targets* const* targets;
  double effect;  // How much of the change in value it accounts for; NaN unless both are finite.
  epsim_number first_reward;  // These two are 0 unless it is the rewards that differ.
  epsim_number second_reward;
  uint64_t first_samples;  // Of the two choices; 0 without counts.
  uint64_t second_samples;
  double p;  // NaN without a confidence.
} epsim_difference;

// The places with the same action and the same probabilities on each side.
typedef struct epsim_group {
  const epsim_difference* example;
  uint64_t count;
  double visits;  // These two are sums.
  double effect;
  uint64_t shared_count;  // The variables that have one value in all their states.
  const char* const* shared_variables;
  const char* const* shared_values;
} epsim_group;

typedef struct epsim_differences {
  uint64_t total;  // 0 exactly if the two are bisimilar.
  uint64_t count;  // Those that are listed, the greatest first.
  const epsim_difference* const* items;
  double total_impact;
  uint64_t group_total;
  uint64_t group_count;
  const epsim_group* const* groups;
  const epsim_value* first_value;  // These two are null without a property.
  const epsim_value* second_value;
  double total_effect;  // These two add up to the change in value, or are NaN.
  double remainder;
} epsim_differences;

epsim_status epsim_diff(epsim_context* context, epsim_solver* solver,
                        const epsim_diff_options* options, const epsim_differences** differences);

// --- Reasons. See explanation.h and witness.h. A state or a choice that is absent there is
// EPSIM_NONE here, in both members for a state.

typedef struct epsim_step {
  const char* action;
  uint32_t is_delay;
  uint32_t first_choice;  // Of the states before.
  uint32_t second_choice;
  epsim_state first;  // The states that it reaches.
  epsim_state second;
} epsim_step;

typedef struct epsim_weighted_choice {
  uint32_t index;
  epsim_number weight;
} epsim_weighted_choice;

// What one state at the end of a path has, and the other lacks.
typedef struct epsim_cause {
  uint32_t kind;          // One of EPSIM_DIFFERENT_*.
  uint32_t in_first;      // Which of the two has it.
  const char* name;       // Of the label or the action.
  uint32_t first_choice;  // The choice, and the closest answer.
  uint32_t second_choice;
  uint64_t state_count;  // The choice gives `mass` to these states.
  const epsim_state* states;
  epsim_number mass;
  uint64_t
      answering_count;  // The answer gives `answered` to these, which could be related to them.
  const epsim_state* answering;
  epsim_number answered;
  uint64_t mixture_count;  // With EPSIM_COMBINED, the closest answer may be a mixture.
  const epsim_weighted_choice* const* mixture;
  epsim_number exit_rate;  // These two are 0 unless it is delays that differ.
  epsim_number answering_exit_rate;
} epsim_cause;

typedef struct epsim_explanation {
  // It holds exactly on one side, and fails on the other even with tolerance `epsilon`.
  const char* formula;
  epsim_number epsilon;
  uint32_t holds_in_first;
  epsim_state first;  // Where the path starts.
  epsim_state second;
  uint64_t step_count;
  const epsim_step* const* steps;
  const epsim_cause* cause;
  const epsim_number* distance;  // Null if it is not known.
} epsim_explanation;

// Says why the two are not related at epsilon, or explains their distance if epsilon is null. Gives
// null if they are related, or at distance 0.
epsim_status epsim_explain(epsim_context* context, epsim_solver* solver,
                           const epsim_question* question, const char* epsilon,
                           const epsim_explanation** explanation);

typedef struct epsim_flow {
  epsim_state first;
  epsim_state second;
  epsim_number mass;
} epsim_flow;

// A choice of one state, and its answer.
typedef struct epsim_match {
  uint32_t first_challenges;  // Else the choice is the second state's.
  uint32_t first_choice;
  uint32_t second_choice;
  uint64_t flow_count;
  const epsim_flow* const* flows;
  uint64_t mixture_count;  // With EPSIM_COMBINED, this may be the answer.
  const epsim_weighted_choice* const* mixture;
} epsim_match;

typedef struct epsim_related_pair {
  epsim_state first;
  epsim_state second;
  uint64_t match_count;
  const epsim_match* const* matches;
} epsim_related_pair;

typedef struct epsim_witness {
  uint64_t count;
  const epsim_related_pair* const* pairs;  // The asked one comes first.
} epsim_witness;

// Gives null if the two are not related at epsilon, which must be given.
epsim_status epsim_find_witness(epsim_context* context, epsim_solver* solver,
                                const epsim_question* question, const char* epsilon,
                                const epsim_witness** witness);

// The states that are interchangeable in every question. Classes are numbered from 0.
typedef struct epsim_classes {
  uint64_t count;
  uint64_t left_count;
  const uint32_t* left;  // By state: its class.
  uint64_t right_count;
  const uint32_t* right;
} epsim_classes;

epsim_status epsim_state_classes(epsim_context* context, epsim_solver* solver,
                                 const epsim_classes** classes);

// --- Edits. They change the solver's own copy of a side. Choices are numbered within their state.

// `states` and `indices` have an entry for each row. They are taken in order, and all or none.
epsim_status epsim_replace_choices(epsim_context* context, epsim_solver* solver, uint32_t side,
                                   const uint32_t* states, const uint32_t* indices,
                                   const epsim_rows* rows);
epsim_status epsim_add_choices(epsim_context* context, epsim_solver* solver, uint32_t side,
                               const uint32_t* states, const epsim_rows* rows);
// Each removal shifts the later choices of its state.
epsim_status epsim_remove_choices(epsim_context* context, epsim_solver* solver, uint32_t side,
                                  const uint32_t* states, const uint32_t* indices, uint64_t count);
epsim_status epsim_add_state(epsim_context* context, epsim_solver* solver, uint32_t side,
                             uint32_t* state);
epsim_status epsim_set_label(epsim_context* context, epsim_solver* solver, uint32_t side,
                             uint32_t state, const char* label, uint32_t holds);
epsim_status epsim_set_reward(epsim_context* context, epsim_solver* solver, uint32_t side,
                              uint32_t state, const char* structure, const char* value);
// In place of all that the side has. An initial state is a row with one entry.
epsim_status epsim_set_initial(epsim_context* context, epsim_solver* solver, uint32_t side,
                               const epsim_rows* distributions);
// Pop takes back the edits since the matching push, and commit accepts them in its place.
epsim_status epsim_push(epsim_context* context, epsim_solver* solver);
epsim_status epsim_pop(epsim_context* context, epsim_solver* solver);
epsim_status epsim_commit(epsim_context* context, epsim_solver* solver);
// It explores a model on demand as epsim_model_whole does.
epsim_status epsim_edited_model(epsim_context* context, const epsim_solver* solver, uint32_t side,
                                epsim_model** model);

// --- Smaller models. See minimize.h.

typedef struct epsim_minimize_options {
  uint64_t size;
  uint64_t flags;       // EPSIM_REACHABLE_ONLY, EPSIM_COMBINED, EPSIM_RELATIVE
  const char* epsilon;  // Null for 0, which gives the quotient by bisimilarity.
  const epsim_observation* observation;
  const char* certificate_path;  // If given, a proof goes there; the old model is its left one.
  const char* property;          // See property.h. Null for none.
  const char* within;  // With a property, and in place of epsilon: how far its bounds may be apart.
} epsim_minimize_options;

typedef struct epsim_minimized {
  epsim_number distance;      // Each old state is at most this far from its new one.
  uint64_t state_count;       // Of the old model.
  const uint32_t* state_map;  // By old state: the new one, or EPSIM_NONE if it was dropped.
  const epsim_value* value;   // In both models; null without a property.
  // For a discounted reward, and else null: by old state, the position of the choice that the new
  // model's best scheduler takes, or EPSIM_NONE. And a bound on what that loses.
  const uint32_t* scheduler;
  const epsim_number* loss;
} epsim_minimized;

epsim_status epsim_minimize(epsim_context* context, const epsim_model* model,
                            const epsim_minimize_options* options, epsim_model** smaller,
                            const epsim_minimized** minimized);
epsim_status epsim_reduce_hidden_steps(epsim_context* context, const epsim_model* model,
                                       const epsim_observation* observation, epsim_model** reduced);

// --- Certificates. See docs/certificates.md.

enum {
  EPSIM_CLAIM_RELATED = 0,
  EPSIM_CLAIM_UNRELATED = 1,
  EPSIM_CLAIM_DISTANCE = 2,
  EPSIM_CLAIM_KANTOROVICH_AT_MOST = 3
};

// Valid means that the claim is true, so read that as well.
typedef struct epsim_verification {
  uint32_t valid;
  uint32_t claim;
  const char* reason;  // If it is not valid: the first step that fails.
  epsim_number value;  // The epsilon, the distance, or the bound.
  const epsim_question* question;
  const epsim_observation* observation;
  epsim_number gamma;  // Of a bound on the Kantorovich distance, and else 1.
} epsim_verification;

// Writes a proof of the answer at epsilon, be it yes or no, or of the distance if epsilon is null.
epsim_status epsim_certify(epsim_context* context, epsim_solver* solver,
                           const epsim_question* question, const char* epsilon, const char* path);
// `right` is null for a certificate about one model. A wrong proof is a result, and not an error.
epsim_status epsim_verify(epsim_context* context, const char* path, const epsim_model* left,
                          const epsim_model* right, const epsim_verification** verification);

#ifdef __cplusplus
}
#endif
// NOLINTEND(modernize-*)

#endif  // EPSIM_C_H_
