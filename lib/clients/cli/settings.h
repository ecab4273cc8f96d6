// From what was typed to the library's options. Each throws Error, naming the option.
#ifndef EPSIM_CLIENTS_CLI_SETTINGS_H_
#define EPSIM_CLIENTS_CLI_SETTINGS_H_

#include <span>
#include <string>
#include <string_view>

#include "arguments.h"
#include "programs/programs.h"
#include "report/words.h"

namespace epsim::clients::cli {

[[noreturn]] void RefuseUsage(const std::string& cause);

Rational NumberOf(std::string_view option, const std::string& text);
std::uint64_t WholeNumberOf(std::string_view option, std::string_view text);
std::size_t PositionOf(std::string_view option, std::string_view word,
                       std::span<const char* const> words);

template <class Enum>
Enum EnumOf(std::string_view option, std::string_view word) {
  return static_cast<Enum>(PositionOf(option, word, kWords<Enum>));
}

// Without the time, which depends on when a call starts.
Limits LimitsOf(const Arguments& arguments);
std::optional<std::chrono::duration<double>> TimeoutOf(const Arguments& arguments);

// The options for reading, in the form that a certificate records.
Certificate::Reading ReadingOf(const Arguments& arguments);
// Notes in `in_force` each setting that it used, be it given or a default.
ReadOptions ReadOptionsOf(const Certificate::Reading& reading, bool is_first_model,
                          Certificate::Reading* in_force = nullptr);

ProgramOptions ProgramOptionsOf(const Certificate::Reading& reading, bool is_first_model,
                                Certificate::Reading* in_force = nullptr);

std::optional<ReachWidth> WidthOf(const Arguments& arguments);

// Names may hold "," and "=", so the models settle where a list is to be split.
Observation ObservationOf(const Arguments& arguments, std::span<const Model> models);

Question QuestionOf(const Arguments& arguments);  // Without its states.
Method MethodOf(const Arguments& arguments);

bool AsksForWeak(const Arguments& arguments);
void RequireFitForWeak(const Arguments& arguments);

bool AsksForKantorovich(const Arguments& arguments);
KantorovichOptions KantorovichOptionsOf(const Arguments& arguments);  // Without its observation.

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_SETTINGS_H_
