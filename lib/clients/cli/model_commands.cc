// Commands that describe a model, or make one.
#include <sstream>

#include "absl/strings/str_format.h"
#include "commands.h"
#include "meaning.h"
#include "reach.h"

namespace epsim::clients::cli {
namespace {

void SetSize(Report& report, const Model& model) {
  report.Set("states", std::uint64_t{model.state_count()});
  report.Set("choices", std::uint64_t{model.choice_count()});
  report.Set("transitions", std::uint64_t{model.transition_count()});
}

Exit Deliver(Job& job, const Model& model) {
  job.WriteModel(model);
  Report& report = job.report();
  const Arguments::Text& output = job.arguments().output;
  report.Say(SizeOf(model) + (output ? ", written to " + Printable(*output) : ""));
  SetSize(report, model);
  report.Set("initial_distributions", std::uint64_t{model.initial_distributions().size()});
  report.Set("full_distributions", model.HasFullDistributions());
  report.Set("actions", model.ActionNames());
  report.Set("labels", model.LabelNames());
  report.Set("rewards", model.RewardNames());
  if (model.HasDelays()) report.Set("max_exit_rate", model.MaxExitRate());
  if (!output) SayOverview(report, model);
  job.ReportRounding(2 * model.rounding());
  job.ReportStatistics();
  return Exit::kYes;
}

// A step is a line of a .pa file without its source, so that reader parses it.
Choice StepOf(const std::string& text, std::size_t operands) {
  std::string file = "state";
  for (std::size_t i = 1; i <= operands; ++i) file += " " + std::to_string(i);
  std::istringstream in(file + "\nstart " + text);
  const std::string advice = "; write it like 'a -> 1: 1/3, 2: 2/3'";
  Model model;
  try {
    if (text.find("->") != std::string::npos)
      model = ReadModel(in, "--step", {.format = Format::kPa});
  } catch (const Error& error) {
    RefuseUsage("--step " + Quoted(text) + ": " + error.cause());
  }
  if (model.choice_count() != 1)
    RefuseUsage("--step " + Quoted(text) + " is not one choice" + advice);
  Choice step = model.Choices(static_cast<StateId>(operands)).at(0);
  for (const Transition& transition : step.distribution) {
    if (transition.target < operands) continue;
    RefuseUsage(absl::StrFormat("--step %s: there is no operand %s; they are numbered from 1 to %d",
                                Quoted(text), Quoted(model.StateName(transition.target)),
                                operands));
  }
  return step;
}

void WriteMap(const Job& job, const Minimized& result) {
  WriteFile(*job.arguments().map, [&](std::ostream& out) {
    out << "old_state,new_state\n";
    for (StateId id = 0; id < result.state_map.size(); ++id) {
      const std::optional<StateId> image = result.state_map[id];
      out << CsvField(job.NameOf(Left(id))) << ','
          << (image ? CsvField(result.model.StateName(*image)) : "") << '\n';
    }
  });
}

}  // namespace

Exit Info(Job& job) {
  const Model& model = job.ReadModels()[0];
  if (!AsksForWeak(job.arguments())) return Deliver(job, model);
  Deliver(job, ReduceHiddenSteps(model, job.observation(), job.limits()));
  job.ReportObservation(job.observation());
  return Exit::kYes;
}

Exit MinimizeModel(Job& job) {
  const Arguments& arguments = job.arguments();
  const Rational epsilon = NumberOf("--epsilon", arguments.epsilon);
  const std::optional<ReachWidth> within = WidthOf(arguments);
  if (within && !arguments.reach && !arguments.property)
    RefuseUsage("--within requires --reach or --property");
  const Model& model = job.ReadModels()[0];
  const Minimized result =
      Minimize(model,
               {epsilon, job.observation(), arguments.reachable, arguments.certificate.has_value(),
                arguments.reach, within, arguments.combined, arguments.property},
               job.limits());
  job.Warn(result.warnings);
  Report& report = job.report();
  SetSize(report, result.model);
  report.Set("distance", result.distance);
  report.Say(SizeOf(result.model) + " (from " + SizeOf(model) + ")");
  const std::string mixing = arguments.combined ? ", with combined transitions" : "";
  if (result.distance == 0) {
    report.Say(std::string("distance 0: it is ") + (AsksForWeak(arguments) ? "weakly " : "") +
               "bisimilar to the original" + mixing);
  } else if (result.distance == 1 && (result.value || result.reach)) {
    report.Say("distance up to 1: it is good for this property only");
  } else {
    report.Say("distance at most " + WithDecimal(result.distance) + " in each step" + mixing +
               ", proven; errors add up over steps");
  }
  if (arguments.horizon) ReportHorizon(job, model, result.model, result.distance);
  if (arguments.time) ReportTime(job, model, result.model, result.distance);
  ReportReach(job, result);
  job.WriteModel(result.model);
  if (arguments.output) report.Say("Written to " + Printable(*arguments.output) + ".");
  if (arguments.map) WriteMap(job, result);
  if (result.certificate) job.WriteCertificate(*result.certificate);
  Observation observed = job.observation();
  if (result.value) {
    observed.labels = result.model.LabelNames();
    observed.rewards = result.model.RewardNames();
  }
  job.ReportObservation(observed);
  job.ReportRounding(2 * model.rounding());
  job.ReportStatistics(result.statistics);
  return Exit::kYes;
}

Exit Parallel(Job& job) {
  const std::span<const Model> operands = job.ReadModels();
  return Deliver(job, ComposeParallel(operands[0], operands[1], job.limits()));
}

Exit Choose(Job& job) {
  std::vector<Choice> steps;
  for (const std::string& text : job.arguments().choice_steps) {
    steps.push_back(StepOf(text, job.arguments().models.size()));
  }
  const std::span<const Model> operands = job.ReadModels();
  return Deliver(job, ComposeChoice(operands, steps, job.limits()));
}

Exit Grid(Job& job) {
  GridOptions options = {job.arguments().size};
  for (const std::string& text : job.arguments().deleted) {
    const std::size_t comma = text.find(',');
    if (comma == std::string::npos) RefuseUsage("--delete takes I,J, not " + Quoted(text));
    const auto coordinate = [&](const std::string& part) {
      return static_cast<std::uint32_t>(
          std::min<std::uint64_t>(WholeNumberOf("--delete", part), UINT32_MAX));
    };
    options.deleted.emplace_back(coordinate(text.substr(0, comma)),
                                 coordinate(text.substr(comma + 1)));
  }
  return Deliver(job, GenerateGrid(options, job.limits()));
}

Exit Random(Job& job) { return Deliver(job, GenerateRandom(job.arguments().random, job.limits())); }

Exit Noise(Job& job) {
  const NoiseOptions options = {job.arguments().random.seed,
                                NumberOf("--amount", job.arguments().amount)};
  const Model& model = job.ReadModels()[0];
  return Deliver(job, AddNoise(model, options, job.limits()));
}

Exit SubsetSum(Job& job) {
  return Deliver(job, GenerateSubsetSum(job.arguments().weights, job.arguments().target));
}

}  // namespace epsim::clients::cli
