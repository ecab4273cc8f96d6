#include "programs/programs.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstdlib>
#include <fstream>
#include <system_error>
#include <thread>

#include "epsim/error.h"

namespace epsim::clients {
namespace {

using Clock = std::chrono::steady_clock;

// Python would first look for modules in the user's folder.
constexpr const char* kScript = "import sys; sys.path = [p for p in sys.path if p]\n"
#include "build_program.inc"
    ;

class TemporaryFolder {
 public:
  TemporaryFolder() {
    std::error_code failure;
    std::string name = std::filesystem::temp_directory_path(failure) / "epsim-XXXXXX";
    if (failure || mkdtemp(name.data()) == nullptr)
      throw Error(ErrorKind::kIo, "cannot make a temporary folder for Storm; check TMPDIR");
    path_ = name;
  }
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

// It is killed unless it has been waited for.
class Process {
 public:
  Process(std::vector<std::string> arguments, const std::filesystem::path& log) {
    std::vector<char*> pointers;
    pointers.reserve(arguments.size() + 1);
    for (std::string& argument : arguments) pointers.push_back(argument.data());
    pointers.push_back(nullptr);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    const int failure = posix_spawnp(&id_, pointers[0], &files, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&files);
    if (failure == 0) return;
    throw Error(ErrorKind::kIo, "a program needs Python with stormpy, but '" +
                                    Printable(arguments[0]) + "' does not start (" +
                                    std::generic_category().message(failure) +
                                    "); name another in EPSIM_PYTHON");
  }
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process() {
    if (id_ == 0) return;
    kill(id_, SIGKILL);
    while (waitpid(id_, nullptr, 0) < 0 && errno == EINTR) continue;
  }

  // Returns whether it has ended by itself, and without a fault.
  bool Wait(const Limits& limits, Clock::time_point start) {
    for (Clock::time_point last_report = start;;) {
      int status = 0;
      const bool has_ended = waitpid(id_, &status, WNOHANG) != 0;
      if (has_ended) id_ = 0;
      // Ctrl-C may be what ended it.
      if (limits.progress &&
          (has_ended || Clock::now() - last_report >= limits.progress_interval)) {
        limits.progress({"building with Storm", 0});
        last_report = Clock::now();
      }
      if (IsStopped(limits)) throw Error(ErrorKind::kStopped, "stopped on request");
      if (has_ended) return status == 0;
      if (limits.time && Clock::now() - start >= *limits.time)
        throw Error(ErrorKind::kTimedOut, "the time limit has passed");
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }

 private:
  static bool IsStopped(const Limits& limits) {
#ifdef __cpp_lib_jthread
    if (limits.stop.stop_requested()) return true;
#endif
    return limits.cancelled && limits.cancelled();
  }

  pid_t id_ = 0;
};

std::string PythonFor(const ProgramOptions& program) {
  const char* const named = std::getenv("EPSIM_PYTHON");  // NOLINT(concurrency-mt-unsafe)
  if (named != nullptr && *named != '\0') return named;
  return program.python.empty() ? "python3" : program.python;
}

void RequireNoRefusal(const std::filesystem::path& folder, bool has_ended_well,
                      const std::string& name) {
  std::string cause;
  if (std::ifstream refusal(folder / "refusal"); refusal) {
    std::size_t line = 0;
    std::string kind;
    std::getline(refusal >> line >> kind >> std::ws, cause, '\0');
    throw Error(kind == "storm" ? ErrorKind::kUnsupported : ErrorKind::kBadInput, Printable(cause),
                {name, line},
                kind == "constants" ? std::vector{Option::kConstants} : std::vector<Option>());
  }
  if (has_ended_well && std::ifstream(folder / "model.umb")) return;
  std::ifstream log(folder / "log");
  for (std::string line; std::getline(log, line);) {
    if (!line.empty()) cause = line.insert(0, ": ");
  }
  throw Error(ErrorKind::kIo,
              "Python ended without a model, perhaps for lack of memory" + Printable(cause),
              {name});
}

Model BuildProgram(const std::string& name, ReadOptions options, const ProgramOptions& program,
                   Limits limits) {
  const Clock::time_point start = Clock::now();
  const TemporaryFolder folder;
  std::vector<std::string> arguments = {PythonFor(program), "-c", kScript, name, folder.path(),
                                        program.constants};
  arguments.insert(arguments.end(), program.definitions.begin(), program.definitions.end());
  RequireNoRefusal(folder.path(),
                   Process(std::move(arguments), folder.path() / "log").Wait(limits, start), name);

  if (limits.time) *limits.time -= Clock::now() - start;
  const std::string exported = folder.path() / "model.umb";
  options.warn = [&, warn = options.warn](std::string warning) {
    if (warning.starts_with(exported)) warning.replace(0, exported.size(), Printable(name));
    if (warn) warn(warning);
  };
  try {
    return ReadModel(exported, options, limits);
  } catch (const Error& error) {
    throw Error(error.kind(), error.cause(), {error.location().file.empty() ? "" : name},
                error.options());
  }
}

}  // namespace

Model ReadModelOrProgram(const std::filesystem::path& path, const ReadOptions& options,
                         const ProgramOptions& program, const Limits& limits, bool& is_program) {
  try {
    return ReadModel(path, options, limits);
  } catch (const Error& error) {
    // A pipe could not be read a second time.
    std::error_code unknown;
    is_program = error.options() == std::vector{Option::kProgram} &&
                 std::filesystem::is_regular_file(path, unknown);
    if (!is_program) throw;
  }
  return BuildProgram(path, options, program, limits);
}

}  // namespace epsim::clients
