// A host for the C API: a walk on the numbers from 0 to `last`.
#ifndef EPSIM_TESTS_CLIENTS_C_WALK_HOST_H_
#define EPSIM_TESTS_CLIENTS_C_WALK_HOST_H_

#include <algorithm>
#include <array>
#include <string>

#include "tests/clients/c/fixture.h"

namespace epsim::test {

struct WalkHost {
  explicit WalkHost(double up) : doubles{up, 1 - up} {
    rows.count = 1;
    rows.starts = starts.data();
    rows.entry_count = 2;
    rows.targets = targets.data();
    rows.doubles = doubles.data();
    description.labels = &zero;
    description.choices = &rows;
    host.explore = Explore;
    host.data = this;
    host.release = [](void* data) { ++static_cast<WalkHost*>(data)->releases; };
    host.initial_count = 1;
    host.initial_states = &initial;
  }

  static const epsim_description* Explore(void* data, std::uint32_t state) {
    WalkHost& walk = *static_cast<WalkHost*>(data);
    walk.targets = {std::min(state + 1, walk.last), state == 0 ? 0 : state - 1};
    walk.description.label_count = state == 0 ? 1 : 0;
    walk.description.error = state == walk.broken ? "it is broken" : nullptr;
    return &walk.description;
  }

  static const char* Name(void* data, std::uint32_t state) {
    WalkHost& walk = *static_cast<WalkHost*>(data);
    walk.name = "n" + std::to_string(state);
    return state == walk.nameless ? nullptr : walk.name.c_str();
  }

  std::uint32_t last = EPSIM_NONE - 1;
  std::uint32_t broken = EPSIM_NONE;
  std::uint32_t nameless = EPSIM_NONE;
  std::string name;
  int releases = 0;
  std::uint32_t initial = 0;
  const char* zero = "zero";
  std::array<std::uint64_t, 2> starts = {0, 2};
  std::array<std::uint32_t, 2> targets = {};
  std::array<double, 2> doubles;
  epsim_rows rows = Blank<epsim_rows>();
  epsim_description description = Blank<epsim_description>();
  epsim_host host = Blank<epsim_host>();
};

}  // namespace epsim::test

#endif  // EPSIM_TESTS_CLIENTS_C_WALK_HOST_H_
