// Every algorithm and variant on one question. Each run has a solver of its own.
#ifndef EPSIM_CLIENTS_REPORT_COMPARISON_H_
#define EPSIM_CLIENTS_REPORT_COMPARISON_H_

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "epsim/kantorovich.h"
#include "report/fields.h"
#include "report/models.h"
#include "report/page.h"

namespace epsim::clients {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

bool IsInterruption(const Error& error);

struct ComparisonPlan {
  SolverOptions solver = {};
  Question question = {};
  Method method = {};  // Its algorithm does not count.
  bool all_pairs = false;
  // By default all that bear on the question. Each switch is turned off in turn.
  std::optional<std::vector<Algorithm>> algorithms = {};
  std::optional<std::vector<std::string>> switches = {};
  // Asks for that distance of one pair. Its observation and its tuning do not count.
  std::optional<KantorovichOptions> kantorovich = {};
};

struct Run {
  Algorithm algorithm = Algorithm::kAuto;
  std::optional<std::string> without = {};  // The switch that was off.
  std::string status = "done";
  std::optional<Rational> lower = {};  // These two are for one pair.
  std::optional<Rational> upper = {};
  std::optional<Rational> precision = {};  // These two are for a finished table of all pairs.
  FieldValue distinct_values = nullptr;
  double seconds = 0;  // The median of the repeats.
  std::uint64_t repeats = 0;
  Statistics work = {};
};

struct Comparison {
  bool agree = true;
  std::uint64_t finished = 0;
  std::vector<Run> runs = {};
  std::vector<Fields> fields = {};  // Of each run, for a table.

  std::vector<Row> Table() const;
  std::string Conclusion() const;
};

// The time limit is that of each run, and 5 seconds by default.
Comparison RunComparison(Models models, const ComparisonPlan& plan, Limits limits);

// Collects answers, and notices when no true distance can fit them all.
class Consensus {
 public:
  bool agree() const { return agree_; }
  void Add(const Bounds& bounds);
  void Add(const DistanceTable& table);

 private:
  bool agree_ = true;
  std::optional<Bounds> common_;
  std::optional<DistanceTable> reference_;  // The most precise table so far.
};

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_COMPARISON_H_
