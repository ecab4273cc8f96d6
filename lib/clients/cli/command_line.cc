// The grammar of the command line, and its help.
#include <CLI/CLI.hpp>
#include <charconv>

#include "commands.h"
#include "epsim/epsim.h"
#include "settings.h"

namespace epsim::clients::cli {
namespace {

// CLI11 would read "010" as octal, and let "-1" wrap around.
std::string RequireWholeNumber(std::string& text) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    return "'" + text + "' is not a whole number from 0 to 2^64 - 1";
  }
  text = std::to_string(value);
  return "";
}

// Adds options to one command, under the heading that was last set.
class Options {
 public:
  Options(CLI::App& parent, Arguments& arguments, const std::string& name, Exit (*run)(Job&),
          const std::string& summary, const std::string& examples)
      : app_(*parent.add_subcommand(name, summary)), a_(arguments) {
    app_.footer("Examples:\n" + examples);
    app_.callback([&arguments, run] { arguments.command = run; });
  }
  Options(const Options&) = delete;
  Options& operator=(const Options&) = delete;

  template <class Value>
  CLI::Option* Text(const std::string& names, Value& value, const std::string& placeholder,
                    const std::string& help) {
    CLI::Option* option = app_.add_option(names, value, help)->option_text(placeholder);
    // Otherwise a list would swallow the models, and take "[x]" apart.
    return option->allow_extra_args(false)->group(heading_);
  }
  template <class Value>
  CLI::Option* Number(const std::string& names, Value& value, const std::string& placeholder,
                      const std::string& help) {
    return Text(names, value, placeholder, help)->transform({RequireWholeNumber, ""});
  }
  CLI::Option* Flag(const std::string& names, bool& value, const std::string& help) {
    return app_.add_flag(names, value, help)->group(heading_);
  }

  void Operand(const std::string& name, const std::string& help, bool required = true) {
    const auto add = [&models = a_.models](const std::string& path) { models.push_back(path); };
    app_.add_option_function<std::string>(name, add, help)->required(required)->option_text(" ");
  }
  template <class Value>
  void Positional(const std::string& name, Value& value, const std::string& help) {
    app_.add_option(name, value, help)->required()->option_text(" ");
  }
  void OneOrTwoModels() {
    Operand("A", "A model file, or - for standard input");
    Operand("B", "A second one", false);
  }
  CLI::Option* Output(const std::string& help) {
    return Text("-o,--output", a_.output, "FILE", help);
  }
  CLI::Option* ForStorm() {
    return Flag("--for-storm", a_.for_storm,
                "Write a .tra file in Storm's syntax, and not PRISM's");
  }
  CLI::Option* Doubles() {
    return Flag("--doubles", a_.doubles, "Write numbers as doubles, for PRISM's numeric engines");
  }
  CLI::Option* States() {
    return Text("--states", a_.states, "S T", "Compare S of A with T (of B, if given), by name")
        ->type_size(2)
        ->expected(1);
  }
  void Epsilon(const std::string& help) {
    Text("--epsilon", a_.epsilon, "E", help)->each([&a = a_](const std::string&) {
      a.has_epsilon = true;
    });
  }
  void Discount() {
    CLI::Option* discount = Text("--discount", a_.discount, "D", "linear:N or exponential:C");
    Number("--depth", a_.depth, "K", "The discount's depth; N by default for linear:N")
        ->needs(discount);
  }
  void Combined(const std::string& help) { Flag("--combined", a_.combined, help); }
  void Relation(const std::string& more = "") {
    Text("--relation", a_.relation, "R", "bisimulation (default), simulation, two-way" + more);
    Combined("An answer may be a mixture of choices with one action");
    Discount();
  }
  void Precision() {
    Number("--steps", a_.steps, "N", "For steps: round up to a multiple of 1/N (100)");
    Text("--delta", a_.delta, "D",
         "The precision of an inexact answer (1e-6); for kantorovich also as 1%");
  }
  void Evidence() {
    Flag("--explain", a_.explain, "Say where the two differ, with a formula");
    Text("--formula-file", a_.formula_file, "FILE", "Explain, and write the formula here");
    Text("--certificate", a_.certificate, "FILE", "Write a proof that `epsim verify` checks");
  }
  CLI::Option* Property(const std::string& help) {
    return Text("--property", a_.property, "TEXT", help);
  }
  void Horizon() {
    Number("--horizon", a_.horizon, "K", "Say what follows for probabilities within K steps");
    Text("--time", a_.time, "T", "The same for CTMCs, within the time T");
  }

  void Observing(const std::string& heading = "What is observed") {
    heading_ = heading;
    CLI::Option* labels =
        Text("--labels", a_.labels, "A,B", "These labels (all but init and deadlock)");
    Flag("--no-labels", a_.no_labels, "No labels")->excludes(labels);
    Text("--rewards", a_.rewards, "R,S", "These reward structures (none)");
    if (app_.get_option_no_throw("B") != nullptr) {
      Text("--reward-tolerance", a_.reward_tolerance, "T",
           "Rewards that are this close count as equal");
      Flag("--complete", a_.complete,
           "Take what a log never tried from the other model, as for tables");
    }
    Text("--rename", a_.rename, "OLD=NEW", "Rename an action; repeatable");
    Flag("--ignore-actions", a_.ignore_actions, "Treat all actions as one");
    Flag("--weak", a_.weak, "Do not see hidden steps: the unnamed action, and tau");
    Text("--hide", a_.hide, "A,B", "Hide these actions too; implies --weak");
    Flag("--uniformize", a_.uniformize,
         "Give all states of CTMCs one exit rate, so that loops do not count");
    Text("--missing", a_.missing, "M", "A missing action: fail (default), or zero for mass 0");
  }
  void Switches() {
    heading_ = "Switches, which change the cost and never the answer";
    Switch("--no-quotient", a_.tuning.quotient, "Do not merge bisimilar states first");
    Switch("--no-envelope", a_.tuning.envelope, "Do not rule out pairs without flows");
    Switch("--no-closed-forms", a_.tuning.closed_forms, "Use networks for small choices too");
    Switch("--no-flow-reuse", a_.tuning.flow_reuse, "Solve every flow from nothing");
  }
  void KantorovichSwitches() {
    heading_ = "Switches for the Kantorovich distance, whose bounds stay sound";
    Switch("--no-on-the-fly", a_.tuning.on_the_fly, "Find all pairs that matter before solving");
    Switch("--no-policies", a_.tuning.policies, "Only iterate values on cycles");
    Switch("--no-exact-cycles", a_.tuning.exact_cycles, "Never solve a cycle in fractions");
    Switch("--no-state-values", a_.tuning.state_values, "Start each pair from the widest bounds");
    Switch("--no-focus", a_.tuning.focus, "Explore breadth first, and not where it matters most");
  }
  void Reading() {
    heading_ = "Reading";
    Text("--format", a_.format, "F", "pa, prism, storm, drn, aut, umb, dot or table (by content)");
    Text("--numbers", a_.numbers, "N", "simplest (default), or literal: decimals as written");
    Text("--deadlocks", a_.deadlocks, "D", "loop or stuck (loop for .tra, else no change)");
    Flag("--subdistributions", a_.subdistributions, "Accept PRISM and Storm rows below 1");
    Flag("--ctmc", a_.ctmc, "The numbers of a .tra file without a type are rates");
    Flag("--normalize", a_.normalize, "Scale every row to sum to 1");
    Text("--columns", a_.columns, "run=case,...",
         "A table's names for run, state, action, next, count, label, reward");
    heading_ = "For programs in the PRISM language or JANI";
    Text("--const", a_.constants, "N=16,K=2", "Values for constants");
    if (app_.get_option_no_throw("B") != nullptr) {
      Text("--const-first", a_.first_constants, "N=16", "The same, for A alone");
      Text("--const-second", a_.second_constants, "N=16", "For B alone");
    }
    Text("--define", a_.definitions, "L=EXPR", "A label where the expression holds; repeatable");
  }
  void Running(const std::string& timeout_help = "Stop after this long, with the bounds so far") {
    heading_ = "Running";
    Flag("--json", a_.json, "Print the answer as JSON");
    Flag("--stats", a_.stats, "Print counters of the work done");
    Number("--threads", a_.threads, "N", "Threads (one for each core)");
    Text("--timeout", a_.timeout, "SECONDS", timeout_help);
    Text("--memory", a_.memory, "SIZE", "A budget such as 512M or 4G");
  }
  void Solving() {
    Observing();
    Reading();
    Switches();
    Running();
  }

 private:
  void Switch(const std::string& name, bool& on, const std::string& help) {
    const auto turn_off = [&on] { on = false; };
    app_.add_flag_callback(name, turn_off, help)->group(heading_);
  }

  CLI::App& app_;
  Arguments& a_;
  std::string heading_ = "Options";
};

void AddDistance(CLI::App& app, Arguments& a) {
  Options o(app, a, "distance", Distance, "How far apart two models, or two states, are",
            "  epsim distance spec.tra measured.tra --explain\n"
            "  epsim distance m.pa --states s t --relation simulation\n"
            "  epsim distance a.tra b.tra --metric kantorovich --rewards cost --gamma 0.9\n"
            "  epsim distance a.pa b.pa --all-pairs --max 1/20 -o close.csv");
  o.OneOrTwoModels();
  CLI::Option* states = o.States();
  o.Text("--metric", a.metric, "M",
         "epsilon (default): a tolerance per step; kantorovich: whole runs");
  o.Text("--gamma", a.gamma, "C", "For kantorovich: the factor on each later step (1)");
  o.Relation();
  CLI::Option* all = o.Flag("--all-pairs", a.all_pairs, "All distances, of both models together");
  o.Text("--max", a.max, "E", "Only the distances up to E")->needs(all->excludes(states));
  o.Flag("--same-names", a.same_names, "Each state of A against its namesake in B")
      ->excludes(all, states);
  o.Output("List the pairs as CSV");
  o.Text("--heatmap", a.heatmap, "FILE", "Draw the pairs as SVG");
  o.Evidence();
  o.Horizon();
  o.Text("--algorithm", a.algorithm, "X", "auto (default), local, sweep, exact, steps, bisection");
  o.Precision();
  o.Solving();
  o.KantorovichSwitches();
}

void AddDiff(CLI::App& app, Arguments& a) {
  Options o(app, a, "diff", Diff, "The places where two models differ",
            "  epsim diff spec.tra measured.tra\n"
            "  epsim diff spec.tra measured.tra --by gap --top 3 -o all.csv\n"
            "  epsim diff spec.pm runs.csv --confidence 0.99\n"
            "  epsim diff brp.pm brp.pm --const N=16 --const-first MAX=2 --const-second MAX=3\n"
            "  epsim diff old.pm new.pm --property 'P=? [F \"fail\"]' --within 1% -o report.html");
  o.OneOrTwoModels();
  o.States();
  o.Number("--top", a.top, "N", "How many to show (10)");
  o.Text("--by", a.by, "ORDER", "impact (default), which is gap times visits, or gap");
  o.Epsilon("Leave out the gaps up to E, and exit with 0 if there are no others");
  o.Text("--confidence", a.confidence, "C",
         "List only what the counts of a log refute, at 0.95 or the like");
  CLI::Option* property =
      o.Property("Give its value in both, and rank differences by their effect on it");
  o.Text("--within", a.within, "W", "Exit with 0 just if the two values are within W: 0.01, or 10%")
      ->needs(property);
  o.Output("Write a report if FILE ends in .html, and else list them all as CSV");
  o.Observing();
  o.Reading();
  o.Running("Stop after this long");
}

void AddRelations(CLI::App& app, Arguments& a) {
  const std::string apriori = ",\napriori-simulation, apriori-bisimulation";
  Options check(app, a, "check", Check, "Whether two models, or two states, are within epsilon",
                "  epsim check spec.tra measured.tra --epsilon 1/100 --certificate proof.json\n"
                "  epsim check m.pa --states s t --relation simulation   # Does t simulate s?");
  check.OneOrTwoModels();
  check.Epsilon("The tolerance, as a fraction or a decimal (0)");
  check.States();
  check.Text("--metric", a.metric, "M",
             "epsilon (default), or kantorovich: whether its upper bound is at most E");
  check.Text("--gamma", a.gamma, "C", "For kantorovich: the factor on each later step (1)");
  check.Text("--delta", a.delta, "D",
             "For kantorovich: the precision (1e-6), or a share such as 1%");
  check.Relation(apriori);
  check.Evidence();
  check.Solving();

  Options relation(app, a, "relation", ListRelation, "All pairs of states within epsilon",
                   "  epsim relation m.tra --relation simulation -o pairs.csv");
  relation.OneOrTwoModels();
  relation.Epsilon("The tolerance, as a fraction or a decimal (0)");
  relation.Relation(apriori);
  relation.Output("List the pairs as CSV");
  relation.Solving();
}

void AddCompare(CLI::App& app, Arguments& a) {
  Options o(app, a, "compare", Compare, "Run every algorithm and variant on one distance",
            "  epsim compare a.pa b.pa --timeout 2 -o runs.csv");
  o.OneOrTwoModels();
  o.Flag("--all-pairs", a.all_pairs, "Ask for all distances")->excludes(o.States());
  o.Relation();
  o.Precision();
  o.Text("--metric", a.metric, "M", "epsilon (default), or kantorovich");
  o.Text("--gamma", a.gamma, "C", "For kantorovich: the factor on each later step (1)");
  o.Flag("--csv", a.csv, "Print the table as CSV");
  o.Output("Write the table as CSV");
  o.Observing();
  o.Reading();
  o.Running("The time limit for each run (5)");
}

void AddProofs(CLI::App& app, Arguments& a) {
  Options eval(app, a, "eval", Eval, "Model-check a formula",
               "  epsim eval m.pa --formula '<send>{\"done\": 9/10}' --epsilon 1/100");
  eval.Operand("A", "A model file, or - for standard input");
  CLI::Option* text = eval.Text("--formula", a.formula, "TEXT", "The formula");
  eval.Text("--formula-file", a.formula_file, "FILE", "A file that holds it")->excludes(text);
  eval.Epsilon("The tolerance, which may be negative (0)");
  CLI::Option* state =
      eval.Text("--state", a.state, "S", "Where to evaluate it (the initial state)");
  eval.Flag("--root", a.root, "At a root, one step before the initial state")->excludes(state);
  eval.Discount();
  eval.Observing();
  eval.Text("--relation", a.relation, "R",
            "With --weak: the relation to reduce for (bisimulation)");
  eval.Reading();
  eval.Running();

  Options verify(app, a, "verify", VerifyCertificate, "Check a certificate",
                 "  epsim verify proof.json spec.tra measured.tra");
  verify.Positional("CERT", a.certificate, "What --certificate wrote");
  verify.OneOrTwoModels();
  verify.Running();
}

void AddModelTools(CLI::App& app, Arguments& a) {
  Options minimize(app, a, "minimize", MinimizeModel, "A smaller model, equal or within epsilon",
                   "  epsim minimize m.aut -o quotient.aut\n"
                   "  epsim minimize learned.tra --epsilon 1/100 --horizon 10 -o small.pa\n"
                   "  epsim minimize learned.tra --reach failed --within 10% -o small.pa");
  minimize.Operand("A", "A model file, or - for standard input");
  CLI::Option* output = minimize.Output("Write the smaller model");
  minimize.Doubles()->needs(output);
  minimize.ForStorm()->needs(output);
  minimize.Epsilon("How far from A it may be (0)");
  minimize.Combined("Also merge states, and drop choices, that are equal up to mixing");
  CLI::Option* reach = minimize.Text("--reach", a.reach, "LABEL",
                                     "Bound the probability of ever reaching this label");
  minimize.Property("Bound its value, and merge the states that it settles")->excludes(reach);
  minimize.Text("--within", a.within, "W", "Shrink while those bounds are W apart: 0.01, or 10%")
      ->excludes("--epsilon");
  minimize.Text("--map", a.map, "FILE", "List each old state with its new one, as CSV");
  minimize.Flag("--reachable", a.reachable, "Drop unreachable states");
  minimize.Text("--certificate", a.certificate, "FILE", "Write a proof of the distance")
      ->needs(output);
  minimize.Horizon();
  minimize.Observing();
  minimize.Reading();
  minimize.Running();

  Options info(app, a, "info", Info, "Describe a model as it is read", "  epsim info m.tra.xz");
  info.Operand("A", "A model file, or - for standard input");
  info.Reading();
  info.Running();

  Options convert(app, a, "convert", Info, "Write a model in another format",
                  "  epsim convert m.drn m.pa\n  epsim convert m.pa m.dot");
  convert.Operand("A", "A model file, or - for standard input");
  convert.Positional("OUT", a.output, "Ends in .pa, .tra, .pexp, .drn, .aut, .umb or .dot");
  convert.Doubles();
  convert.ForStorm();
  convert.Observing("With --weak or --uniformize, it writes the model as that is compared");
  convert.Reading();
  convert.Running();
}

void AddCompose(CLI::App& app, Arguments& a) {
  CLI::App& compose =
      *app.add_subcommand("compose", "Build a model from parts")->require_subcommand(1);
  Options parallel(compose, a, "parallel", Parallel, "Both at once, joined on their common names",
                   "  epsim compose parallel sender.pa receiver.pa -o system.pa");
  parallel.Operand("A", "A model file");
  parallel.Operand("B", "A second one");
  Options choice(compose, a, "choice", Choose, "One of several, after a first step",
                 "  epsim compose choice a.pa b.pa --step 'go -> 1: 1/3, 2: 2/3' -o either.pa");
  choice.Positional("MODELS", a.models, "The operands, numbered from 1");
  choice.Text("--step", a.choice_steps, "CHOICE",
              "A first step; repeatable (one for each operand)");
  for (Options* o : {&parallel, &choice}) {
    o->Output("Write the result")->required();
    o->Doubles();
    o->ForStorm();
    o->Reading();
    o->Running();
  }
}

void AddGenerate(CLI::App& app, Arguments& a) {
  CLI::App& generate =
      *app.add_subcommand("generate", "Make a model for experiments")->require_subcommand(1);
  Options grid(generate, a, "grid", Grid, "The paper's torus",
               "  epsim generate grid --size 12 --delete 2,2 --delete 8,6 -o damaged.pa");
  grid.Number("--size", a.size, "N", "States along each side")->required();
  grid.Text("--delete", a.deleted, "I,J", "A state that gets no choice; repeatable");

  Options random(generate, a, "random", Random, "A seeded random automaton",
                 "  epsim generate random --seed 7 --states 100 --support 32 -o m.pa");
  random.Number("--seed", a.random.seed, "K", "Equal seeds give equal models (1)");
  random.Number("--states", a.random.states, "N", "States (10)");
  random.Number("--actions", a.random.actions, "N", "Action names (2)");
  random.Number("--choices", a.random.choices, "N", "Choices in each state (2)");
  random.Number("--support", a.random.support, "N", "Targets of each choice (2)");
  random.Number("--denominator", a.random.denominator, "N", "Of the probabilities (100)");
  random.Number("--labels", a.random.labels, "N", "Label names (1)");

  Options noise(generate, a, "noise", Noise, "A copy of a model, as if it had been measured",
                "  epsim generate noise m.pa --amount 1/200 --seed 7 -o noisy.pa");
  noise.Operand("A", "A model file, or - for standard input");
  noise.Text("--amount", a.amount, "E", "The most mass that moves in one choice (1/200)");
  noise.Number("--seed", a.random.seed, "K", "Equal seeds give equal noise (1)");

  Options sum(generate, a, "subset-sum", SubsetSum, "Subset sum, as a-priori simulation of s by t",
              "  epsim generate subset-sum --weights 3,5,9 --target 8 -o m.pa");
  sum.Number("--weights", a.weights, "W,W,...", "Positive whole numbers")
      ->delimiter(',')
      ->required();
  sum.Number("--target", a.target, "T", "The sum to reach")->required();

  for (Options* o : {&grid, &random, &noise, &sum}) {
    o->Output("Write the model")->required();
    o->Doubles();
    o->ForStorm();
    if (o == &noise) o->Reading();
    o->Running();
  }
}

std::string UsageAdvice(const CLI::App& app, const CLI::ParseError& error) {
  std::string command = "epsim";
  const CLI::App* innermost = &app;
  while (!innermost->get_subcommands().empty()) {
    innermost = innermost->get_subcommands().front();
    command += " " + innermost->get_name();
  }
  const std::vector<std::string> rest = innermost->remaining();
  const std::string cause = rest.empty() ? error.what() : "'" + rest[0] + "' is not expected here";
  return Printable(cause) + "; see `" + command + " --help`";
}

}  // namespace

std::variant<Arguments, Exit> ParseCommandLine(int argc, const char* const* argv) {
  Arguments arguments;
  CLI::App app("Says how far apart two probabilistic models are, exactly, and proves it.", "epsim");
  app.set_version_flag("--version", "epsim " + std::string(Version()));
  app.require_subcommand(1);
  app.get_formatter()->column_width(24);
  for (const auto add : {AddDistance, AddDiff, AddRelations, AddProofs, AddModelTools, AddCompose,
                         AddGenerate, AddCompare}) {
    add(app, arguments);
  }
  app.footer(
      "Examples:\n"
      "  epsim distance spec.tra measured.tra --explain\n"
      "  epsim diff spec.tra measured.tra\n"
      "  epsim check spec.tra measured.tra --epsilon 1/100 --certificate proof.json\n"
      "  epsim minimize learned.tra --epsilon 1/100 -o small.pa\n"
      "  epsim distance --help\n\n"
      "Exit status: 0 done or yes, 1 no, 2 bad usage or input, 3 out of time or memory.");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& done) {
    app.exit(done);
    return Exit::kYes;
  } catch (const CLI::ParseError& error) {
    RefuseUsage(UsageAdvice(app, error));
  }
  return arguments;
}

}  // namespace epsim::clients::cli
