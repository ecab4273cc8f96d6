// What the fuzzers of the model formats share. Any input must give a sound
// model or an Error: never a crash, a hang or another exception.
#ifndef EPSIM_TESTS_FUZZ_HARNESS_H_
#define EPSIM_TESTS_FUZZ_HARNESS_H_

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <optional>
#include <sstream>
#include <string>
#include <string_view>

#include "epsim/error.h"
#include "epsim/io.h"
#include "model/model_data.h"
#include "tests/model/io/support.h"

namespace epsim {

inline std::string_view BytesOf(const std::uint8_t* data, std::size_t size) {
  return {reinterpret_cast<const char*>(data), size};
}

inline void Require(bool holds) {
  if (!holds) std::abort();
}

inline Limits TightLimits() { return {.time = std::chrono::seconds(2), .memory = 4 << 20}; }

// The length of the input picks the options, so that all get their turn.
inline ReadOptions OptionsFor(std::string_view bytes, Format format) {
  return {.format = format,
          .numbers = bytes.size() % 5 == 0 ? NumberRule::kLiteral : NumberRule::kSimplest,
          .deadlocks = static_cast<Deadlocks>(bytes.size() % 3),
          .subdistributions = bytes.size() % 2 == 0,
          .warn = [](const std::string& text) { Require(internal::Printable(text) == text); },
          .normalize = bytes.size() % 7 == 0};
}

inline void RequireSound(const Model& model) {
  constexpr StateId kMostStatesChecked = 100;
  for (StateId s = 0; s < model.state_count() && s < kMostStatesChecked; ++s) {
    for (const Choice& choice : model.Choices(s)) {
      Require(internal::Normalized(choice.distribution, model.state_count()) ==
              choice.distribution);
    }
  }
}

template <class Read>
std::optional<Model> ReadOrRefuse(const Read& read) {
  std::optional<Model> model;
  try {
    model = read();
  } catch (const Error& error) {
    Require(internal::Printable(error.cause()) == error.cause());
  }
  if (model) RequireSound(*model);
  return model;
}

inline std::optional<Model> FuzzStream(std::string_view bytes, Format format) {
  std::istringstream in{std::string(bytes)};
  return ReadOrRefuse(
      [&] { return ReadModel(in, "input", OptionsFor(bytes, format), TightLimits()); });
}

// Several files in one input: a line "==> NAME" begins each but the first.
inline std::map<std::string, std::string, std::less<>> Unbundle(std::string_view bytes,
                                                                std::string_view name) {
  constexpr std::string_view kMarker = "\n==> ";
  std::map<std::string, std::string, std::less<>> files;
  for (;;) {
    const std::size_t end = bytes.find(kMarker);
    files.emplace(name, bytes.substr(0, end));
    const std::size_t line_end = end == std::string_view::npos ? end : bytes.find('\n', end + 1);
    if (line_end == std::string_view::npos) return files;
    name = bytes.substr(end + kMarker.size(), line_end - end - kMarker.size());
    bytes.remove_prefix(line_end + 1);
  }
}

inline void FuzzWithCompanions(std::string_view bytes, Format format) {
  const Folder folder;
  for (const auto& [name, content] : Unbundle(bytes, "m.tra")) {
    if (name.starts_with('m') && name.find('/') == std::string::npos &&
        internal::Printable(name) == name) {
      folder.Put(name, content);
    }
  }
  ReadOrRefuse(
      [&] { return ReadModel(folder / "m.tra", OptionsFor(bytes, format), TightLimits()); });
}

}  // namespace epsim

#endif  // EPSIM_TESTS_FUZZ_HARNESS_H_
