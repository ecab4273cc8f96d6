// A context, two small models and their solver, all through the C API.
#ifndef EPSIM_TESTS_CLIENTS_C_FIXTURE_H_
#define EPSIM_TESTS_CLIENTS_C_FIXTURE_H_

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

#include "epsim/c.h"

namespace epsim::test {

using Ids = std::vector<std::uint32_t>;
using Offsets = std::vector<std::uint64_t>;
using Texts = std::vector<const char*>;

template <class T>
T Blank() {
  T blank = {};
  blank.size = sizeof(T);
  return blank;
}

// A handle or a result, freed at the end or when the next one takes its place.
template <class T>
class Held {
 public:
  Held() = default;
  Held(const Held&) = delete;
  Held& operator=(const Held&) = delete;
  ~Held() { epsim_free(object_); }

  T** Out() {
    epsim_free(object_);
    object_ = nullptr;
    return &object_;
  }
  T* operator->() const { return object_; }
  operator T*() const { return object_; }  // NOLINT(*-explicit-*): it stands for the pointer.

 private:
  T* object_ = nullptr;
};

// A link that sends in state 0, has arrived in state 1, and has lost its message in state 2.
struct LinkArrays {
  Offsets state_starts = {0, 1, 2, 3};
  Offsets starts = {0, 2, 3, 4};
  Ids targets = {1, 2, 1, 0};
  std::vector<double> doubles = {0.9, 1 - 0.9, 1, 1};
  Offsets counts = {90, 10, 7, 1};
  Texts fractions = {"9/10", "0.1", "1", "1"};
  Ids actions = {0, 1, 1};
  Texts action_names = {"send", "wait"};
  Ids initial = {0};
  Texts label_names = {"ok"};
  Offsets label_starts = {0, 1};
  Ids label_states = {1};
  Texts reward_names = {"cost"};
  std::vector<double> costs = {0.5, 0, 0};
  Texts state_costs = {"0", "0", "1/3"};

  epsim_rewards choice_rewards = {sizeof(epsim_rewards), 1, reward_names.data(), costs.data(),
                                  nullptr};
  epsim_rewards state_rewards = {sizeof(epsim_rewards), 1, reward_names.data(), nullptr,
                                 state_costs.data()};
  epsim_rows rows = {sizeof(epsim_rows), 0,       3,       starts.data(),  4, targets.data(),
                     doubles.data(),     nullptr, nullptr, actions.data(), 2, action_names.data(),
                     &choice_rewards,    nullptr};
  epsim_arrays arrays = {sizeof(epsim_arrays),
                         3,
                         state_starts.data(),
                         &rows,
                         1,
                         initial.data(),
                         nullptr,
                         1,
                         label_names.data(),
                         label_starts.data(),
                         1,
                         label_states.data(),
                         &state_rewards};

  void UseCounts() {
    rows.doubles = nullptr;
    rows.counts = counts.data();
  }
  void UseFractions() {
    rows.doubles = nullptr;
    rows.fractions = fractions.data();
  }
};

constexpr std::string_view kSpecified =
    "state s a l\ninit s\nlabel ok: a\ns send -> a: 0.9, l: 0.1\na wait -> a\nl wait -> s\n";
constexpr std::string_view kMeasured =
    "state s a l\ninit s\nlabel ok: a\ns send -> a: 0.8, l: 0.2\na wait -> a\nl wait -> s\n";

class CTest : public testing::Test {
 protected:
  CTest() {
    std::filesystem::create_directories(folder_);
    EXPECT_EQ(epsim_context_new(context_.Out()), EPSIM_OK);
    Read(kSpecified, left_);
    Read(kMeasured, right_);
    Restart();
  }
  ~CTest() override { std::filesystem::remove_all(folder_); }

  const epsim_report& report() const { return *epsim_last_report(context_); }
  void Ok(epsim_status status) const { EXPECT_EQ(status, EPSIM_OK) << report().message; }
  std::string Path(const std::string& name) const { return folder_ / name; }
  std::string File(const std::string& name, std::string_view text) const {
    std::ofstream(Path(name)) << text;
    return Path(name);
  }
  static std::string Content(const std::string& path) {
    std::ifstream in(path);
    return {std::istreambuf_iterator<char>(in), {}};
  }

  void Read(std::string_view text, Held<epsim_model>& model) {
    Ok(epsim_model_read(context_, File("in.pa", text).c_str(), nullptr, model.Out()));
  }
  void Restart(const epsim_observation* observation = nullptr) {
    Ok(epsim_solver_new(context_, left_, right_, observation, solver_.Out()));
  }
  std::string TextOf(const epsim_model* model) {
    Ok(epsim_model_write(context_, model, Path("out.pa").c_str(), nullptr));
    return Content(Path("out.pa"));
  }
  // As good for comparing, and far quicker than a file.
  std::string Dump(const epsim_model* model) {
    Held<const epsim_arrays> arrays;
    Ok(epsim_model_to_arrays(context_, model, 0, arrays.Out()));
    if (arrays == nullptr) return "";
    std::ostringstream out;
    const auto list = [&](const auto* values, std::size_t count) {
      for (std::size_t i = 0; i < count; ++i) out << values[i] << " ";
      out << "\n";
    };
    const epsim_rows& choices = *arrays->choices;
    list(arrays->state_starts, arrays->state_count + 1);
    for (const epsim_rows* rows : {&choices, arrays->initial_distributions}) {
      list(rows->starts, rows->count + 1);
      list(rows->targets, rows->entry_count);
      list(rows->fractions, rows->entry_count);
    }
    list(choices.actions, choices.count);
    list(choices.action_names, choices.action_count);
    list(choices.rewards->fractions, choices.rewards->count * choices.count);
    list(arrays->state_rewards->fractions, arrays->state_rewards->count * arrays->state_count);
    list(arrays->label_names, arrays->label_count);
    list(arrays->label_states, arrays->label_state_count);
    return out.str();
  }
  std::string Edited() {
    Held<epsim_model> model;
    Ok(epsim_edited_model(context_, solver_, EPSIM_RIGHT, model.Out()));
    return Dump(model);
  }
  std::string Distance(const epsim_question* question = nullptr) {
    Held<const epsim_bounds> bounds;
    Ok(epsim_distance(context_, solver_, question, bounds.Out()));
    return bounds != nullptr && bounds->exact != 0 ? bounds->upper.text : "unknown";
  }

  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("epsim-c-" + std::to_string(getpid()));
  Held<epsim_context> context_;
  Held<epsim_model> left_;
  Held<epsim_model> right_;
  Held<epsim_solver> solver_;
};

}  // namespace epsim::test

#endif  // EPSIM_TESTS_CLIENTS_C_FIXTURE_H_
