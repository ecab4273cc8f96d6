// A model as a host holds it, in arrays of doubles.
#ifndef EPSIM_BENCH_HOST_ARRAYS_H_
#define EPSIM_BENCH_HOST_ARRAYS_H_

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "epsim/epsim.h"

namespace epsim::bench {

class HostArrays {
 public:
  explicit HostArrays(const Model& model)
      : action_names_(model.ActionNames()), initial_(model.initial_distributions()) {
    for (StateId state = 0; state < model.state_count(); ++state) {
      for (const std::string& label : model.Labels(state)) labels_[label].push_back(state);
      for (const Choice& choice : model.Choices(state)) {
        for (const auto& [target, mass] : choice.distribution)
          entries_.push_back({target, mass.ToDouble()});
        choice_starts_.push_back(entries_.size());
        actions_.push_back(static_cast<std::uint32_t>(
            std::ranges::lower_bound(action_names_, choice.action) - action_names_.begin()));
      }
      state_starts_.push_back(actions_.size());
    }
  }

  Model Build() const {
    return FromSparseRows({.state_starts = state_starts_,
                           .choice_starts = choice_starts_,
                           .actions = actions_,
                           .action_names = action_names_,
                           .labels = labels_,
                           .initial_distributions = initial_},
                          [&](std::size_t i) { return entries_[i]; });
  }

 private:
  std::vector<std::string> action_names_;
  std::vector<Distribution> initial_;
  std::map<std::string, std::vector<StateId>> labels_;
  std::vector<std::uint64_t> state_starts_ = {0};
  std::vector<std::uint64_t> choice_starts_ = {0};
  std::vector<std::uint32_t> actions_;
  std::vector<SparseEntry<double>> entries_;
};

}  // namespace epsim::bench

#endif  // EPSIM_BENCH_HOST_ARRAYS_H_
