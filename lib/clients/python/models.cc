// Models: what they hold, their files, and the ways of making one from others.
#include <sstream>

#include "epsim/io.h"
#include "module.h"
#include "programs/programs.h"

namespace epsim::clients::python {
namespace {

// From a file, or else from a text. Returns the model and the warnings.
nb::object Read(const std::optional<std::filesystem::path>& path, const std::string& text,
                const nb::dict& given) {
  std::vector<std::string> warnings;
  ReadOptions options = {.warn = [&](const std::string& warning) { warnings.push_back(warning); }};
  Take(given, "format", options.format);
  Take(given, "numbers", options.numbers);
  Take(given, "deadlocks", options.deadlocks);
  Take(given, "subdistributions", options.subdistributions);
  Take(given, "normalize", options.normalize);
  Take(given, "columns", options.columns);
  Take(given, "ctmc", options.ctmc);
  ProgramOptions program;
  Take(given, "constants", program.constants);
  Take(given, "define", program.definitions);
  Take(given, "python", program.python);
  bool is_program = false;
  const Model model = Call(given).Run([&](const Limits& limits) {
    std::istringstream in(text);
    return path ? ReadModelOrProgram(*path, options, program, limits, is_program)
                : ReadModel(in, "<text>", options, limits);
  });
  if (!is_program && !(program.constants.empty() && program.definitions.empty()))
    throw Error(ErrorKind::kInvalidArgument,
                "constants and define are for programs in the PRISM language or JANI, not for "
                "state spaces");
  return nb::make_tuple(model, warnings);
}

std::vector<std::string> Write(const Model& model, const std::filesystem::path& path,
                               const nb::dict& given) {
  std::vector<std::string> warnings;
  WriteOptions options = {.warn = [&](const std::string& warning) { warnings.push_back(warning); }};
  Take(given, "format", options.format);
  Take(given, "doubles", options.doubles);
  return Call(given).Run([&](const Limits& limits) {
    WriteModel(model, path, options, limits);
    return warnings;
  });
}

nb::object Shrink(const Model& model, const nb::dict& given) {
  MinimizeOptions options = {.observation = ObservationOf(given)};
  Take(given, "epsilon", options.epsilon);
  Take(given, "reachable", options.reachable_only);
  Take(given, "certify", options.certify);
  Take(given, "reach", options.reach);
  Take(given, "property", options.property);
  Take(given, "combined", options.combined);
  if (given.contains("within")) {
    Take(given, "within", options.within.emplace().value);
    Take(given, "relative", options.within->relative);
  }
  return ToPython(Call(given).Run(Minimize, model, options));
}

Model Random(const nb::dict& given) {
  RandomOptions options;
  Take(given, "seed", options.seed);
  Take(given, "state_count", options.states);
  Take(given, "actions", options.actions);
  Take(given, "choices", options.choices);
  Take(given, "support", options.support);
  Take(given, "denominator", options.denominator);
  Take(given, "label_count", options.labels);
  return Call(given).Run(GenerateRandom, options);
}

// Sparse rows cannot name their states. This loses the rounding, and labels that hold nowhere.
Model WithStateNames(const Model& model, const std::vector<std::string>& names,
                     const nb::dict& given) {
  return Call(given).Run([&](const Limits&) {
    ModelBuilder builder;
    for (const std::string& name : names) builder.AddState(name);
    for (const std::string& name : model.RewardNames()) builder.SetReward(0, name, 0);
    for (StateId state = 0; state < model.state_count(); ++state) {
      for (const Choice& choice : model.Choices(state)) builder.AddChoice(state, choice);
      for (const std::string& label : model.Labels(state)) builder.AddLabel(state, label);
      const Rewards rewards = model.StateRewards(state);
      for (const auto& [name, value] : rewards) builder.SetReward(state, name, value);
    }
    for (const Distribution& initial : model.initial_distributions())
      builder.AddInitialDistribution(initial);
    return builder.Build();
  });
}

void BindModel(nb::module_& module) {
  nb::class_<Model>(module, "Model")
      .def("state_count", &Model::state_count)
      .def("choice_count", &Model::choice_count)
      .def("transition_count", &Model::transition_count)
      .def("state_name", &Model::StateName)
      .def("find_state", &Model::FindState)
      .def("choices",
           [](const Model& model, StateId state) { return ToPython(model.Choices(state)); })
      .def("labels", &Model::Labels)
      .def("state_rewards", &Model::StateRewards)
      .def("initial",
           [](const Model& model) {
             nb::list all;
             for (const Distribution& initial : model.initial_distributions())
               all.append(ToPython(initial));
             return all;
           })
      .def("action_names", &Model::ActionNames)
      .def("label_names", &Model::LabelNames)
      .def("reward_names", &Model::RewardNames)
      .def("variable_names", &Model::VariableNames)
      .def("alphabet", &Model::Alphabet)
      .def("is_full", &Model::HasFullDistributions)
      .def("is_ctmc", &Model::IsCtmc)
      .def("max_exit_rate", &Model::MaxExitRate)
      .def("is_log", &Model::is_log)
      .def("as_log", &Model::AsLog)
      .def("rounding", &Model::rounding)
      .def("with_state_names", &WithStateNames)
      .def("write", &Write)
      .def("minimize", &Shrink);

  nb::class_<ModelBuilder>(module, "Builder")
      .def(nb::init<>())
      .def("add_state", [](ModelBuilder& builder) { return builder.AddState(); })
      .def("add_named_state",
           [](ModelBuilder& builder, std::string_view name) { return builder.AddState(name); })
      .def("add_choice", [](ModelBuilder& builder, StateId state,
                            nb::handle choice) { builder.AddChoice(state, ChoiceOf(choice)); })
      .def("add_label", &ModelBuilder::AddLabel)
      .def("set_reward", &ModelBuilder::SetReward)
      .def("add_initial",
           [](ModelBuilder& builder, nb::handle pairs) {
             builder.AddInitialDistribution(DistributionOf(pairs));
           })
      .def("add_to_alphabet", &ModelBuilder::AddToAlphabet)
      .def("build", &ModelBuilder::Build);
}

}  // namespace

void BindModels(nb::module_& module) {
  BindModel(module);
  module.def("read", &Read, nb::arg().none(), nb::arg(), nb::arg());
  module.def("parallel", [](const Model& left, const Model& right, const nb::dict& given) {
    return Call(given).Run(ComposeParallel, left, right);
  });
  module.def("choice",
             [](const std::vector<Model>& operands, nb::handle steps, const nb::dict& given) {
               std::vector<Choice> choices;
               for (const nb::handle step : steps) choices.push_back(ChoiceOf(step));
               return Call(given).Run(ComposeChoice, operands, choices);
             });
  module.def("grid", [](const nb::dict& given) {
    GridOptions options;
    Take(given, "size", options.size);
    Take(given, "delete", options.deleted);
    return Call(given).Run(GenerateGrid, options);
  });
  module.def("random", &Random);
  module.def("noise", [](const Model& model, const nb::dict& given) {
    NoiseOptions options;
    Take(given, "seed", options.seed);
    Take(given, "amount", options.amount);
    return Call(given).Run(AddNoise, model, options);
  });
  module.def("reduce_hidden_steps", [](const Model& model, const nb::dict& given) {
    return Call(given).Run(ReduceHiddenSteps, model, ObservationOf(given));
  });
  module.def("complete", [](const Model& first, const Model& second, const nb::dict& given) {
    const Completion both = Call(given).Run(Complete, first, second, ObservationOf(given));
    return nb::make_tuple(both.first, both.second, both.untried, both.warnings);
  });
  module.def("match_rewards", [](const std::vector<Model>& models, const Rational& tolerance,
                                 const nb::dict& given) {
    const MatchedRewards matched =
        Call(given).Run(MatchRewards, models, ObservationOf(given).rewards, tolerance);
    return nb::make_tuple(matched.models, matched.spread);
  });
  module.def("same_named_states", &SameNamedStates);
  module.def("subset_sum", &GenerateSubsetSum);
  module.def("reachability_bound", &ReachabilityBound);
  module.def("time_bound", &TimeBound);
  module.def("uniformize", [](const std::vector<Model>& models, const nb::dict& given) {
    return Call(given).Run(Uniformize, models);
  });
  module.def("delay",
             [](nb::handle rates) { return ToPython(std::vector{Delay(DistributionOf(rates))}); });
}

}  // namespace epsim::clients::python
