// Listing and drawing many pairs, under either distance.
#ifndef EPSIM_CLIENTS_CLI_PAIR_TABLES_H_
#define EPSIM_CLIENTS_CLI_PAIR_TABLES_H_

#include <array>
#include <functional>
#include <ostream>

#include "job.h"

namespace epsim::clients::cli {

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

  std::ostream& BeginRow(State first, State second);

 private:
  std::vector<std::string>& FieldsOf(Side side) { return fields_[side == Side::kLeft ? 0 : 1]; }

  std::ostream& out_;
  LimitWatch watch_;
  std::array<std::vector<std::string>, 2> fields_;
};

std::vector<State> AllStates(const Job& job);
std::string NameWithModel(const Job& job, State state);  // "B: idle", if there are two models.

// `rows` has a heading, and the first of `count` rows.
void SayTable(Report& report, const std::vector<Row>& rows, std::size_t count);

// If a heat map is asked for. A pair that is left out has the distance NaN.
void DrawAllPairs(Job& job, const std::function<double(State, State)>& distance_of,
                  const std::function<Rational(State, State)>& exact_distance_of);

std::vector<StatePair> Namesakes(Job& job);
std::optional<Error> FirstInterruption(std::span<const Bounds> all);

struct BoundColumn {
  std::string heading;
  std::string field;  // Under --json.
  Rational Bounds::*bound;
};

using BoundText = std::function<std::string(const Rational&)>;

// `all` has the bounds of each pair.
void ReportNamesakes(Job& job, std::span<const StatePair> pairs, std::span<const Bounds> all,
                     const std::vector<BoundColumn>& columns, const BoundText& text_of);
// The list and the heat map, if they are asked for.
void WriteNamesakes(Job& job, std::span<const StatePair> pairs, std::span<const Bounds> all,
                    const std::vector<BoundColumn>& columns, const BoundText& text_of);

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_PAIR_TABLES_H_
