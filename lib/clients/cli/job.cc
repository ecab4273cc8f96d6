#include "job.h"

#include <algorithm>
#include <future>
#include <set>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "input_stream.h"
#include "outputs.h"
#include "report/advice.h"
#include "report/techniques.h"

namespace epsim::clients::cli {

Job::Job(const Arguments& arguments, Terminal& terminal, Report& report, std::stop_token stop)
    : arguments_(arguments),
      terminal_(terminal),
      report_(report),
      limits_(LimitsOf(arguments)),
      timeout_(TimeoutOf(arguments)) {
  limits_.stop = std::move(stop);
  limits_.progress = [&terminal](const Progress& progress) { terminal.Show(progress); };
}

void Job::Warn(std::span<const std::string> warnings) {
  for (const std::string& warning : warnings) {
    const std::string text =
        WithAdvice(warning, OptionsAdvisedBy(warning), &Spelling::command_line);
    if (std::ranges::count(report_.warnings(), text) != 0) continue;
    terminal_.Tell("warning", text);
    report_.AddWarning(text);
  }
}

Limits Job::limits() const {
  Limits limits = limits_;
  if (timeout_) limits.time = *timeout_ - (Clock::now() - start_);
  return limits;
}

Model Job::ReadOne(std::size_t index, const Certificate::Reading& reading, const Limits& limits,
                   Arrival& arrival) const {
  ReadOptions options = ReadOptionsOf(reading, index == 0);
  options.warn = [&](const std::string& warning) { arrival.warnings.push_back(warning); };
  const std::string& path = arguments_.models[index];
  if (path != "-")
    return ReadModelOrProgram(path, options, ProgramOptionsOf(reading, index == 0), limits,
                              arrival.is_program);
  InputStream in(path, limits);
  return ReadModel(in, "standard input", options, limits);
}

std::span<const Model> Job::ReadModels(const Certificate::Reading& reading) {
  const std::vector<std::string>& paths = arguments_.models;
  if (std::ranges::count(paths, "-") > 1)
    RefuseUsage("only one model can come from standard input");
  RequireSafeOutputs(arguments_);
  RequireFitForWeak(arguments_);
  const Clock::time_point start = Clock::now();
  std::vector<Arrival> arrivals(paths.size());

  // Two models are read side by side. If the first fails, the second is called off.
  std::stop_source call_off;
  const std::stop_callback forward(limits_.stop, [&] { call_off.request_stop(); });
  std::future<Model> second;
  std::size_t threads = limits_.threads != 0 ? limits_.threads : UsableCores();
  const auto share_of_limits = [&] {
    Limits share = limits();
    share.threads = threads;
    return share;
  };
  if (paths.size() == 2 && threads > 1 && paths[1] != "-") {
    threads /= 2;
    Limits quiet = share_of_limits();
    quiet.stop = call_off.get_token();
    second = std::async([&, quiet] { return ReadOne(1, reading, quiet, arrivals[1]); });
  }
  try {
    for (std::size_t i = 0; i < paths.size(); ++i) {
      models_.push_back(i == 1 && second.valid()
                            ? second.get()
                            : ReadOne(i, reading, share_of_limits(), arrivals[i]));
    }
  } catch (...) {
    call_off.request_stop();
    throw;
  }
  RequirePrograms(arrivals);
  for (const Arrival& arrival : arrivals) Warn(arrival.warnings);
  reading_time_ = Clock::now() - start;
  if (arguments_.time) {
    if (NumberOf("--time", *arguments_.time) < 0) RefuseUsage("--time must not be negative");
    if (std::ranges::none_of(models_, &Model::HasDelays))
      RefuseUsage(
          "--time is for models with delays; in discrete time, give a number of steps with "
          "--horizon");
  }
  // The library would do this too, but reports speak of the same choices as its answers.
  if (arguments_.uniformize) models_ = Uniformize(models_, limits());
  return models_;
}

void Job::ReadToCompare() {
  if (arguments_.reward_tolerance && (arguments_.property || AsksForKantorovich(arguments_)))
    RefuseUsage(
        "--property and --metric kantorovich count rewards by their size, so they take no "
        "--reward-tolerance");
  ReadModels();
  preparation_ = Prepare(models_, ReadingOf(arguments_), observation(), limits());
  Warn(preparation_.warnings);
}

void Job::ReadToVerify(const Certificate& certificate) {
  ReadModels(certificate.reading());
  preparation_ = Prepare(models_, certificate.reading(), certificate.claim().observation, limits());
}

void Job::RequirePrograms(std::span<const Arrival> arrivals) const {
  const Arguments& a = arguments_;
  const bool has_program = std::ranges::any_of(arrivals, &Arrival::is_program);
  if ((!has_program && !(a.constants.empty() && a.definitions.empty())) ||
      (!arrivals.front().is_program && !a.first_constants.empty()) ||
      (!arrivals.back().is_program && !a.second_constants.empty())) {
    RefuseUsage(
        "--const and --define are for programs in the PRISM language or JANI, not for state "
        "spaces");
  }
}

Solver Job::MakeSolver() {
  auto solver = SolverFor<Solver>(models_, SolverOptions{observation(), arguments_.tuning});
  Warn(solver.warnings());
  return solver;
}

State Job::FindState(Side side, const std::string& name) const {
  if (const std::optional<StateId> id = model(side).FindState(name)) return {side, *id};
  const std::string example =
      model(side).state_count() == 0 ? "" : ", such as " + Quoted(model(side).StateName(0));
  throw Error(ErrorKind::kInvalidArgument,
              "there is no state " + Quoted(name) + "; give a name or a number" + example,
              {side == Side::kLeft ? arguments_.models.front() : arguments_.models.back()});
}

std::optional<StatePair> Job::AskedStates() const {
  const std::vector<std::string>& names = arguments_.states;
  if (names.size() == 2) {
    const State first = FindState(Side::kLeft, names[0]);
    return StatePair(first, FindState(has_two_models() ? Side::kRight : Side::kLeft, names[1]));
  }
  if (!names.empty()) RefuseUsage("--states takes two states, once");
  if (!has_two_models()) RefuseUsage("give a second model, or two states with --states S T");
  for (std::size_t i = 0; i < 2; ++i) {
    if (!models_[i].initial_distributions().empty()) continue;
    throw Error(ErrorKind::kInvalidArgument,
                "the model has no initial state; say which to compare with --states S T",
                {arguments_.models[i]});
  }
  return std::nullopt;
}

void Job::WriteModel(const Model& model) {
  if (!arguments_.output) return;
  const auto warn = [&](const std::string& warning) { Warn({&warning, 1}); };
  epsim::WriteModel(
      model, *arguments_.output,
      {arguments_.for_storm ? Format::kStorm : Format::kAuto, warn, arguments_.doubles}, limits());
}

void Job::WriteCertificate(const Certificate& certificate) {
  Certificate::Reading reading = ReadingOf(arguments_);
  if (preparation_.untried) reading["complete"] = "yes";
  WriteFile(*arguments_.certificate,
            [&](std::ostream& out) { certificate.WithReading(reading).Write(out); });
  report_.Say("Certificate written to " + Printable(*arguments_.certificate) + ".");
}

void Job::WriteIfAsked(const Arguments::Text& path,
                       const std::function<void(std::ostream&)>& write) {
  if (!path) return;
  WriteFile(*path, write);
  report_.Say("Written to " + Printable(*path) + ".");
}

std::string Job::Heading(const std::string& text) const {
  const Arguments& a = arguments_;
  std::string relation = AsksForKantorovich(a) ? "Kantorovich, " : "";
  relation += a.relation == "two-way" ? "two-way simulation" : a.relation;
  if (AsksForWeak(a)) relation += ", weak";
  if (a.uniformize) relation += ", uniformized";
  if (a.combined) relation += ", combined";
  if (a.discount) relation += ", discount " + Printable(*a.discount);
  if (a.depth) relation += absl::StrFormat(", depth %d", *a.depth);
  if (a.gamma) relation += ", gamma " + Printable(*a.gamma);
  return text + "  [" + relation + "]";
}

std::vector<std::string> Job::ObservedLabels(const Observation& observation) const {
  std::set<std::string> all;
  for (const Model& model : models_) {
    for (const std::string& label : model.LabelNames()) all.insert(label);
  }
  all.erase("init");
  all.erase("deadlock");
  return observation.labels.value_or(std::vector(all.begin(), all.end()));
}

std::vector<std::string> Job::HiddenIn(const Observation& observation) const {
  std::set<std::string> all;
  for (const Model& model : models_) {
    for (const std::string& action : HiddenActions(model, observation)) all.insert(action);
  }
  return {all.begin(), all.end()};
}

std::string Job::ObservationText(const Observation& observation, std::size_t most_names) const {
  const std::vector<std::string> labels = ObservedLabels(observation);
  const auto names_actions = [&](const Model& model) {
    const std::vector<std::string> names = model.ActionNames();
    return names.size() > HiddenActions(model, observation).size() && !names.back().empty();
  };
  const bool has_actions =
      !observation.ignore_actions && std::ranges::any_of(models_, names_actions);
  std::string line = has_actions ? "Observed: actions; " : "Observed: no actions; ";
  line += labels.empty() ? "no labels" : "labels " + Listed(labels, most_names);
  if (!observation.rewards.empty()) line += "; rewards " + Listed(observation.rewards, most_names);
  std::vector<std::string> hidden = HiddenIn(observation);
  if (!hidden.empty() && hidden[0].empty()) hidden[0] = "unnamed steps";
  if (std::ranges::any_of(models_, &Model::HasDelays)) line += "; rates";
  if (observation.weak)
    line += ". Hidden: " + (hidden.empty() ? "no step" : Listed(hidden, most_names));
  return line + ".";
}

void Job::ReportObservation(const Observation& observation, std::size_t most_names) {
  for (const std::string& sentence : SentencesOn(preparation_)) report_.Say(sentence);
  if (preparation_.untried) report_.Set("untried", std::uint64_t{*preparation_.untried});
  if (preparation_.reward_spread) report_.Set("reward_spread", *preparation_.reward_spread);
  if (observation.uniformize) {
    // Those of `verify` are still as they were read.
    const Rational rate =
        (arguments_.uniformize ? models_ : Uniformize(models_, limits()))[0].MaxExitRate();
    report_.Set("max_exit_rate", rate);
    report_.Say("Uniformized, each state jumps at the rate " + WithDecimal(rate) + ".");
  }
  report_.Say(ObservationText(observation, most_names));
  report_.Set("observed_labels", ObservedLabels(observation));
  if (observation.weak) report_.Set("hidden_actions", HiddenIn(observation));
}

void Job::ReportRounding(const Rational& rounding) {
  report_.Set("rounding", rounding);
  if (rounding == 0) return;
  report_.Say(
      absl::StrFormat("Numbers were rounded when read, which moves a distance by at most %.3g.",
                      rounding.ToDouble()));
}

void Job::ReportStatistics(const Statistics& statistics) {
  if (statistics.reduced_first + statistics.reduced_second > 0) {
    report_.SetObject("reduced_states",
                      {{"first", statistics.reduced_first}, {"second", statistics.reduced_second}});
    report_.Say("Without hidden steps, " +
                (has_two_models()
                     ? absl::StrFormat("the first has %s, and the second %d.",
                                       Counted(statistics.reduced_first, "state"),
                                       statistics.reduced_second)
                     : "the model has " + Counted(statistics.reduced_first, "state") + "."));
  }
  if (!arguments_.stats) return;
  Fields stats = CountersOf(statistics);
  stats.emplace_back("read_seconds", reading_time_.count());
  stats.emplace_back("total_seconds", Seconds(Clock::now() - start_).count());
  report_.SetObject("stats", stats);
  std::vector<Row> rows;
  for (const auto& [name, value] : stats) {
    rows.push_back({absl::StrReplaceAll(name, {{"_", " "}}), CellText(value)});
  }
  report_.Say("Work:");
  report_.Tabulate(rows);
}

void Job::ReportClosing(const Solver& solver) {
  ReportObservation(observation());
  ReportRounding(solver.rounding());
  ReportStatistics(solver.statistics());
}

}  // namespace epsim::clients::cli
