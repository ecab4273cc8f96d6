// The command line, as it was typed.
#ifndef EPSIM_CLIENTS_CLI_ARGUMENTS_H_
#define EPSIM_CLIENTS_CLI_ARGUMENTS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "epsim/generate.h"
#include "epsim/question.h"

namespace epsim::clients::cli {

enum class Exit { kYes = 0, kNo = 1, kBadInput = 2, kInterrupted = 3 };

class Job;

struct Arguments {
  using Text = std::optional<std::string>;
  using Texts = std::vector<std::string>;

  Exit (*command)(Job&) = nullptr;
  Texts models;
  Text output;
  bool doubles = false;
  bool for_storm = false;

  // Reading.
  Text format, numbers, deadlocks;
  bool subdistributions = false;
  bool normalize = false;
  bool ctmc = false;
  Texts constants, first_constants, second_constants, definitions, columns;
  bool complete = false;
  Text reward_tolerance;

  // Observing.
  Texts labels, rewards, rename, hide;
  bool weak = false;
  bool uniformize = false;
  bool no_labels = false;
  bool ignore_actions = false;
  std::string missing = "fail";

  // Asking.
  Texts states;
  std::string relation = "bisimulation";
  std::string epsilon = "0";
  bool has_epsilon = false;
  std::string metric = "epsilon";
  Text discount, gamma, max, time;
  std::optional<std::uint64_t> depth, horizon;
  bool combined = false;
  bool all_pairs = false;
  bool same_names = false;

  // Computing.
  std::string algorithm = "auto";
  std::optional<std::uint64_t> steps;
  Text delta;
  Tuning tuning;
  std::uint32_t threads = 0;
  Text timeout, memory;

  // Answering.
  bool json = false;
  bool stats = false;
  bool csv = false;
  bool explain = false;
  Text certificate, formula_file, heatmap, map;

  // Of single commands.
  Text formula, state;
  bool root = false;
  bool reachable = false;
  Text reach, within, property, confidence;
  std::size_t top = 10;
  std::string by = "impact";
  Texts choice_steps, deleted;
  std::uint32_t size = 0;
  std::vector<std::uint64_t> weights;
  std::uint64_t target = 0;
  RandomOptions random;
  std::string amount = "1/200";
};

// Gives an exit status once it has printed help or the version. Throws Error
// for bad usage.
std::variant<Arguments, Exit> ParseCommandLine(int argc, const char* const* argv);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_ARGUMENTS_H_
