// Models from arrays, from and to files, and smaller ones.
#include "arguments.h"
#include "context.h"
#include "epsim/io.h"
#include "epsim/logs.h"
#include "epsim/minimize.h"
#include "epsim/weak.h"
#include "rows.h"

namespace epsim::c {
namespace {

static_assert(EPSIM_FORMAT_TABLE == static_cast<int>(Format::kTable));
static_assert(EPSIM_DEADLOCKS_STUCK == static_cast<int>(Deadlocks::kStuck));

std::map<std::string, std::vector<StateId>> LabelsOf(const epsim_arrays& arrays) {
  const auto names = NamesOf(arrays.label_names, arrays.label_count, "label_names");
  const auto starts =
      OffsetsOf(arrays.label_starts, arrays.label_count, arrays.label_state_count, "label_starts");
  const auto states = ArrayOf(arrays.label_states, arrays.label_state_count, "label_states");
  std::map<std::string, std::vector<StateId>> labels;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const auto own = states.subspan(starts[i], starts[i + 1] - starts[i]);
    labels[names[i]].assign(own.begin(), own.end());
  }
  return labels;
}

Model FromArrays(const epsim_arrays& arrays, const Limits& limits) {
  const Rows choices(arrays.choices, "choices");
  SparseRows rest;
  if (arrays.state_starts != nullptr) {
    rest.state_starts =
        OffsetsOf(arrays.state_starts, arrays.state_count, choices.size(), "state_starts");
  } else if (arrays.state_count != choices.size()) {
    Refuse("without state_starts, state_count must equal the count of the choices");
  }
  const auto initial = ArrayOf(arrays.initial_states, arrays.initial_count, "initial_states");
  rest.initial_states.assign(initial.begin(), initial.end());
  rest.initial_distributions =
      Rows(arrays.initial_distributions, "initial_distributions").Distributions();
  rest.labels = LabelsOf(arrays);
  const RewardTable rewards(arrays.state_rewards, arrays.state_count, choices.numbers());
  for (std::size_t r = 0; r < rewards.names().size(); ++r) {
    rest.rewards[rewards.names()[r]] = {.states = rewards.Doubles(r),
                                        .exact_states = rewards.Fractions(r)};
  }
  return choices.ToModel(std::move(rest), limits);
}

ReadOptions ReadOptionsOf(const epsim_file_options& options, Context& call) {
  const Flags flags(options.flags,
                    EPSIM_SUBDISTRIBUTIONS | EPSIM_LITERAL | EPSIM_NORMALIZE | EPSIM_CTMC,
                    "reading");
  const auto kinds = TextsOf(options.columns, options.column_count, "options.columns");
  const auto names = TextsOf(options.column_names, options.column_count, "options.column_names");
  std::map<std::string, std::string> columns;
  for (std::size_t i = 0; i < kinds.size(); ++i) columns[kinds[i]] = names[i];
  return {.format = EnumOf(options.format, Format::kTable, "format"),
          .numbers = flags.numbers(),
          .deadlocks = EnumOf(options.deadlocks, Deadlocks::kStuck, "rule for deadlocks"),
          .subdistributions = flags.Has(EPSIM_SUBDISTRIBUTIONS),
          .warn = [&call](const std::string& warning) { call.Warn(warning); },
          .normalize = flags.Has(EPSIM_NORMALIZE),
          .columns = std::move(columns),
          .ctmc = flags.Has(EPSIM_CTMC)};
}

WriteOptions WriteOptionsOf(const epsim_file_options& options, Context& call) {
  if (options.deadlocks != 0) Refuse("the rule for deadlocks is only for reading");
  return {.format = EnumOf(options.format, Format::kTable, "format"),
          .warn = [&call](const std::string& warning) { call.Warn(warning); },
          .doubles = Flags(options.flags, EPSIM_DOUBLES, "writing").Has(EPSIM_DOUBLES)};
}

MinimizeOptions MinimizeOptionsOf(const epsim_minimize_options& options) {
  MinimizeOptions result;
  if (options.epsilon != nullptr) result.epsilon = Rational::Parse(options.epsilon);
  result.observation = ObservationOf(options.observation);
  const Flags flags(options.flags, EPSIM_REACHABLE_ONLY | EPSIM_COMBINED | EPSIM_RELATIVE,
                    "minimizing");
  result.reachable_only = flags.Has(EPSIM_REACHABLE_ONLY);
  result.combined = flags.Has(EPSIM_COMBINED);
  result.certify = options.certificate_path != nullptr;
  if (options.property != nullptr) result.property = options.property;
  if (options.within != nullptr)
    result.within = {Rational::Parse(options.within), flags.Has(EPSIM_RELATIVE)};
  return result;
}

Owned<epsim_minimized> ResultOf(const Minimized& minimized) {
  Storage storage;
  std::vector<std::uint32_t> map;
  map.reserve(minimized.state_map.size());
  for (const auto& state : minimized.state_map) map.push_back(state.value_or(EPSIM_NONE));
  std::vector<std::uint32_t> scheduler;
  scheduler.reserve(minimized.scheduler.size());
  for (const auto& choice : minimized.scheduler) scheduler.push_back(choice.value_or(EPSIM_NONE));
  return MakeResult(
      epsim_minimized{
          .distance = storage.Number(minimized.distance),
          .state_count = minimized.state_map.size(),
          .state_map = storage.Array(std::move(map)),
          .value = minimized.value ? storage.Value(*minimized.value) : nullptr,
          .scheduler = minimized.scheduler.empty() ? nullptr : storage.Array(std::move(scheduler)),
          .loss = minimized.loss ? storage.Keep(storage.Number(*minimized.loss)) : nullptr},
      storage);
}

}  // namespace
}  // namespace epsim::c

namespace c = epsim::c;

epsim_status epsim_model_from_arrays(epsim_context* context, const epsim_arrays* arrays,
                                     epsim_model** model) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(model, "model");
    const epsim_arrays known = c::Sized(c::Required(arrays, "arrays"), "arrays");
    *model = c::MakeModel(c::FromArrays(known, call.limits())).release();
  });
}

epsim_status epsim_model_read(epsim_context* context, const char* path,
                              const epsim_file_options* options, epsim_model** model) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(model, "model");
    const epsim::ReadOptions reading = c::ReadOptionsOf(c::Sized(options, "options"), call);
    *model =
        c::MakeModel(epsim::ReadModel(c::Required(path, "path"), reading, call.limits())).release();
  });
}

epsim_status epsim_model_write(epsim_context* context, const epsim_model* model, const char* path,
                               const epsim_file_options* options) {
  return c::Call(context, [&](c::Context& call) {
    const epsim::WriteOptions writing = c::WriteOptionsOf(c::Sized(options, "options"), call);
    epsim::WriteModel(c::ModelOf(model), c::Required(path, "path"), writing, call.limits());
  });
}

epsim_status epsim_complete(epsim_context* context, const epsim_model* left,
                            const epsim_model* right, const epsim_observation* observation,
                            epsim_model** whole_left, epsim_model** whole_right) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(whole_left, "whole_left");
    c::Required(whole_right, "whole_right");
    const epsim::Completion both = Complete(c::ModelOf(left, "left"), c::ModelOf(right, "right"),
                                            c::ObservationOf(observation), call.limits());
    for (const std::string& warning : both.warnings) call.Warn(warning);
    auto first = c::MakeModel(both.first);
    *whole_right = c::MakeModel(both.second).release();
    *whole_left = first.release();
  });
}

epsim_status epsim_model_state_name(epsim_context* context, const epsim_model* model,
                                    uint32_t state, const char** name) {
  return c::Call(context, [&](c::Context&) {
    c::Required(name, "name");
    *name = c::MakeText(c::ModelOf(model).StateName(state)).release();
  });
}

epsim_status epsim_model_find_state(epsim_context* context, const epsim_model* model,
                                    const char* name, uint32_t* state) {
  return c::Call(context, [&](c::Context&) {
    c::Required(state, "state");
    *state = c::ModelOf(model).FindState(c::Required(name, "name")).value_or(EPSIM_NONE);
  });
}

epsim_status epsim_minimize(epsim_context* context, const epsim_model* model,
                            const epsim_minimize_options* options, epsim_model** smaller,
                            const epsim_minimized** minimized) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(smaller, "smaller");
    c::Required(minimized, "minimized");
    const epsim_minimize_options known = c::Sized(options, "options");
    const epsim::Minimized found =
        epsim::Minimize(c::ModelOf(model), c::MinimizeOptionsOf(known), call.limits());
    for (const std::string& warning : found.warnings) call.Warn(warning);
    auto new_model = c::MakeModel(found.model);
    auto result = c::ResultOf(found);
    if (known.certificate_path != nullptr) {
      epsim::WriteFile(known.certificate_path,
                       [&](std::ostream& out) { found.certificate.value().Write(out); });
    }
    *smaller = new_model.release();
    *minimized = result.release();
  });
}

epsim_status epsim_reduce_hidden_steps(epsim_context* context, const epsim_model* model,
                                       const epsim_observation* observation,
                                       epsim_model** reduced) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(reduced, "reduced");
    *reduced = c::MakeModel(epsim::ReduceHiddenSteps(c::ModelOf(model),
                                                     c::ObservationOf(observation), call.limits()))
                   .release();
  });
}
