// Listing and drawing many pairs, under either distance.
#ifndef EPSIM_CLIENTS_CLI_PAIR_TABLES_H_
#define EPSIM_CLIENTS_CLI_PAIR_TABLES_H_

#include <array>
#include <functional>
#include <ostream>

#include "heatmap.h"
#include "job.h"

namespace epsim::cli {

inline constexpr std::size_t kRowsShown = 20;

// Makes a long loop heed the job's time limit, and Ctrl-C.
class LimitWatch {
 public:
  LimitWatch(const Job& job, std::uint64_t steps_per_look)
      : limits_(job.limits()), steps_per_look_(steps_per_look) {}

  void Step();  // Throws Error at a limit.

 private:
  Limits limits_;
  Clock::time_point start_ = Clock::now();
  std::uint64_t steps_per_look_;
  std::uint64_t steps_ = 0;
};

// Writes the rows of a CSV file with two states in each, and heeds the limits.
class PairLister {
 public:
  PairLister(const Job& job, std::ostream& out, const std::string& more_columns);

  std::ostream& Row(State first, State second);

 private:
  std::vector<std::string>& FieldsOf(Side side) { return fields_[side == Side::kLeft ? 0 : 1]; }

  std::ostream& out_;
  LimitWatch watch_;
  std::array<std::vector<std::string>, 2> fields_;
};

std::vector<State> AllStates(const Job& job);
std::string NameWithModel(const Job& job, State state);  // "B: idle", if there are two models.
std::vector<StatePair> Namesakes(Job& job);

// The positions of the kRowsShown farthest, in that order.
std::vector<std::size_t> Farthest(std::span<const NamedDistance> states);

// `rows` has a heading, and the first of `count` rows.
void SayTable(Report& report, const std::vector<std::vector<std::string>>& rows, std::size_t count);

void WriteIfAsked(Job& job, const Arguments::Text& path,
                  const std::function<void(std::ostream&)>& write);
void DrawAllPairs(const Job& job, std::ostream& out,
                  const std::function<std::optional<Rational>(State, State)>& distance_of);
void DrawNamesakes(const Job& job, std::ostream& out, std::span<const NamedDistance> states);

}  // namespace epsim::cli

#endif  // EPSIM_CLIENTS_CLI_PAIR_TABLES_H_
