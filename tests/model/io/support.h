// What the tests and the fuzzers of the file formats share.
#ifndef EPSIM_TESTS_MODEL_IO_SUPPORT_H_
#define EPSIM_TESTS_MODEL_IO_SUPPORT_H_

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>

#include "base/text.h"
#include "epsim/model.h"

namespace epsim {

// An empty folder that is removed again.
class Folder {
 public:
  Folder() {
    std::string pattern = (std::filesystem::temp_directory_path() / "epsim-XXXXXX").string();
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a folder");
    path_ = pattern;
  }
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }

  std::filesystem::path Put(std::string_view name, std::string_view content) const {
    std::ofstream(path_ / name, std::ios::binary) << content;
    return path_ / name;
  }
  std::string Get(std::string_view name) const {
    std::ifstream in(path_ / name, std::ios::binary);
    return {std::istreambuf_iterator<char>(in), {}};
  }
  std::set<std::string> Names() const {
    std::set<std::string> names;
    for (const auto& file : std::filesystem::directory_iterator(path_)) {
      names.insert(file.path().filename().string());
    }
    return names;
  }

 private:
  std::filesystem::path path_;
};

inline std::string Describe(const Distribution& distribution) {
  std::string text;
  for (const auto& [target, probability] : distribution) {
    text += internal::Cat(" ", target, ":", probability.ToString());
  }
  return text;
}

inline std::string Describe(const Rewards& rewards) {
  std::string text;
  for (const auto& [name, value] : rewards) text += internal::Cat(" ", name, "=", value.ToString());
  return text;
}

// All that an answer can depend on, as "0 {goal} cost=2 <a> 0:1/2 1:1/2; 1; init 0:1".
// The labels "init" and "deadlock", and the names of states, are left out.
inline std::string Describe(const Model& model) {
  std::string text;
  for (StateId s = 0; s < model.state_count(); ++s) {
    text += internal::Cat(s == 0 ? "" : "; ", s);
    for (const std::string& label : model.Labels(s)) {
      if (label != "init" && label != "deadlock") text += " {" + label + "}";
    }
    text += Describe(model.StateRewards(s));
    for (const Choice& choice : model.Choices(s)) {
      text += " <" + choice.action + ">" + Describe(choice.distribution) + Describe(choice.rewards);
    }
  }
  std::set<std::string> initial;
  for (const Distribution& distribution : model.initial_distributions()) {
    initial.insert(Describe(distribution));
  }
  for (const std::string& distribution : initial) text += "; init" + distribution;
  return text;
}

inline std::vector<std::uint64_t> SamplesOf(const Model& model) {
  std::vector<std::uint64_t> samples;
  for (StateId s = 0; s < model.state_count(); ++s) {
    for (const Choice& choice : model.Choices(s)) samples.push_back(choice.samples);
  }
  return samples;
}

}  // namespace epsim

#endif  // EPSIM_TESTS_MODEL_IO_SUPPORT_H_
