#include <cstdio>
#include <iostream>
#include <new>

#include "fields.h"
#include "job.h"
#include "report/advice.h"

namespace epsim::clients::cli {
namespace {

Exit Fail(const Error& error, Terminal& terminal, Report& report) {
  const std::string message = WithAdvice(error.what(), error.options(), &Spelling::command_line);
  if (!IsInterruption(error)) {
    terminal.Tell("error", message);
    return Exit::kBadInput;
  }
  terminal.Tell("interrupted", message);
  report.SetText("interrupted", error.cause());
  return Exit::kInterrupted;
}

Exit Main(int argc, const char* const* argv) {
  Terminal terminal;
  Report report;
  Exit status = Exit::kYes;
  bool as_json = false;
  try {
    const std::variant<Arguments, Exit> parsed = ParseCommandLine(argc, argv);
    const auto* const arguments = std::get_if<Arguments>(&parsed);
    if (arguments == nullptr) return std::get<Exit>(parsed);
    as_json = arguments->json;
    DeclareFields(*arguments, report);
    Job job(*arguments, terminal, report, StopOnInterrupt());
    status = arguments->command(job);
  } catch (const Error& error) {
    status = Fail(error, terminal, report);
  } catch (const std::bad_alloc&) {
    status = Fail({ErrorKind::kOutOfMemory, "out of memory"}, terminal, report);
  }
  terminal.ClearProgress();
  // An answer that was found is printed even if a file then could not be written.
  if (status != Exit::kBadInput || !report.empty()) report.Print(std::cout, as_json);
  if (std::cout.flush()) return status;
  return Fail({ErrorKind::kIo, "cannot write to standard output"}, terminal, report);
}

}  // namespace
}  // namespace epsim::clients::cli

int main(int argc, char** argv) {
  try {
    std::ios::sync_with_stdio(false);
    return static_cast<int>(epsim::clients::cli::Main(argc, argv));
  } catch (const std::bad_alloc&) {
    std::fputs("interrupted: out of memory\n", stderr);
    return static_cast<int>(epsim::clients::cli::Exit::kInterrupted);
  } catch (const std::exception& bug) {
    std::cerr << "internal error: " << bug.what() << "; please report it, with the models\n";
    return static_cast<int>(epsim::clients::cli::Exit::kBadInput);
  }
}
