// Small input files, and what reading them gives.
#ifndef EPSIM_TESTS_MODEL_IO_INPUTS_H_
#define EPSIM_TESTS_MODEL_IO_INPUTS_H_

#include <bit>
#include <map>
#include <string>
#include <vector>

#include "absl/strings/str_replace.h"
#include "epsim/error.h"
#include "epsim/io.h"
#include "model/io/streams/little_endian.h"
#include "model/io/streams/packing.h"
#include "tests/model/io/support.h"

namespace epsim {

using Files = std::map<std::string, std::string>;

// Reads "m.tra", whatever its format, with the other files beside it.
inline Model Read(const std::string& text, const Files& beside = {},
                  const ReadOptions& options = {}, const Limits& limits = {}) {
  const Folder folder;
  for (const auto& [name, content] : beside) folder.Put(name, content);
  return ReadModel(folder.Put("m.tra", text), options, limits);
}

inline std::vector<std::string> Warnings(const std::string& text, const Files& beside = {}) {
  std::vector<std::string> warnings;
  Read(text, beside, {.warn = [&](const std::string& warning) { warnings.push_back(warning); }});
  return warnings;
}

inline Error Failure(const std::string& text, const Files& beside = {}, const Limits& limits = {}) {
  try {
    return {ErrorKind::kInvalidArgument, "accepted: " + Describe(Read(text, beside, {}, limits))};
  } catch (const Error& error) {
    return error;
  }
}

inline std::string Compressed(internal::Compression compression, const std::string& content) {
  std::string bytes;
  internal::WriteCompressed(
      compression, [&](std::string_view more) { bytes += more; },
      [&](const internal::Sink& sink) { sink(content); });
  return bytes;
}

// As UTF-16, or without surrogates as UTF-32.
inline std::string Widened(std::u16string_view text, std::size_t unit_bytes, bool is_big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    std::string little;
    internal::AppendUnsigned(unit, unit_bytes, little);
    bytes += is_big_endian ? std::string(little.rbegin(), little.rend()) : little;
  }
  return bytes;
}

inline std::string Tar(const Files& members) {
  std::string bytes;
  internal::WriteTar([&](std::string_view more) { bytes += more; },
                     [&](const internal::AddMember& add) {
                       for (const auto& [name, content] : members) add(name, content);
                     });
  return bytes;
}

inline std::string Drn(const std::string& body, const std::string& entries = "") {
  return internal::Cat("@type: MDP\n", entries, "@nr_states\n1\n@model\n", body);
}

inline std::string Words(std::initializer_list<std::uint64_t> words) {
  std::string bytes;
  for (const std::uint64_t word : words) internal::AppendUnsigned(word, sizeof(word), bytes);
  return bytes;
}

// A chain of two states, with `changes` made to its index.
inline std::string Umb(const Files& changes, Files members = {}) {
  const std::string index = R"({"format-version": 1, "transition-system": {"time": "discrete",
      "#players": 0, "#states": 2, "#initial-states": 1, "#choices": 2, "#choice-actions": 0,
      "#branches": 3, "#observations": 0, "branch-probability-type": {"type": "double"}},
      "annotations": {"aps": {"on": {"alias": "On", "applies-to": ["states"],
      "type": {"type": "bool"}}}, "rewards": {"r": {"applies-to": ["branches"],
      "type": {"type": "int"}}}}, "valuations": {"states": {"classes": [{"variables": [
      {"type": {"type": "int", "size": 3}, "offset": 1}, {"type": {"type": "bool"}},
      {"padding": 4}]}]}}})";
  const auto real = [](double value) { return std::bit_cast<std::uint64_t>(value); };
  members.insert({{"index.json", absl::StrReplaceAll(index, changes)},
                  {"README", "not for us"},
                  {"choice-to-branches.bin", Words({0, 2, 3})},
                  {"branch-to-target.bin", Words({1, 0, 1})},
                  {"branch-to-probability.bin", Words({real(1 - 0.9), real(0.9), real(1)})},
                  {"state-is-initial.bin", Words({1})},
                  {"annotations/aps/on/states/values.bin", Words({2})},
                  {"annotations/rewards/r/branches/values.bin", Words({30, UINT64_MAX, 0})},
                  {"valuations/states/valuations.bin", "\x05\x09"}});
  return Tar(members);
}

}  // namespace epsim

#endif  // EPSIM_TESTS_MODEL_IO_INPUTS_H_
