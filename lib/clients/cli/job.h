// What all commands share: the arguments, the budgets, the models and the report.
#ifndef EPSIM_CLIENTS_CLI_JOB_H_
#define EPSIM_CLIENTS_CLI_JOB_H_

#include <chrono>
#include <span>
#include <string>
#include <vector>

#include "preparation.h"
#include "report.h"
#include "report/answers.h"
#include "report/comparison.h"
#include "report/places.h"
#include "report/wording.h"
#include "settings.h"
#include "terminal.h"

namespace epsim::clients::cli {

class Job {
 public:
  Job(const Arguments& arguments, Terminal& terminal, Report& report, std::stop_token stop);

  const Arguments& arguments() const { return arguments_; }
  Report& report() { return report_; }
  void Warn(std::span<const std::string> warnings);

  // With what is left of the time.
  Limits limits() const;
  void ForgetTimeout() { timeout_.reset(); }

  std::span<const Model> ReadModels() { return ReadModels(ReadingOf(arguments_)); }
  std::span<const Model> ReadModels(const Certificate::Reading& reading);
  // Reads and prepares them: as the arguments say, or as they were for a certificate.
  void ReadToCompare();
  void ReadToVerify(const Certificate& certificate);
  const Preparation& preparation() const { return preparation_; }

  // The rest need the models.
  Models models() const { return models_; }
  const Model& model(Side side) const { return ModelOn(models_, side); }
  bool has_two_models() const { return models_.size() == 2; }
  Observation observation() const { return ObservationOf(arguments_, models_); }

  Solver MakeSolver();  // Passes on its warnings.
  State FindState(Side side, const std::string& name) const;
  std::optional<StatePair> AskedStates() const;
  std::string NameOf(State state) const { return model(state.side).StateName(state.id); }

  std::vector<std::string> ObservedLabels(const Observation& observation) const;

  void WriteModel(const Model& model);  // To the output, if there is one.
  void WriteCertificate(const Certificate& certificate);
  void WriteIfAsked(const Arguments::Text& path, const std::function<void(std::ostream&)>& write);

  // With the relation behind it, as "  [simulation, discount linear:20]".
  std::string Heading(const std::string& text) const;
  void SayHeading(const std::string& text) { report_.Say(Heading(text)); }

  // The closing lines of a report.
  std::string ObservationText(const Observation& observation,
                              std::size_t most_names = kNamesListed) const;
  void ReportObservation(const Observation& observation, std::size_t most_names = kNamesListed);
  void ReportRounding(const Rational& rounding);
  void ReportStatistics(const Statistics& statistics = {});
  void ReportClosing(const Solver& solver);

 private:
  // What reading one model has turned up.
  struct Arrival {
    std::vector<std::string> warnings;
    bool is_program = false;
  };

  std::vector<std::string> HiddenIn(const Observation& observation) const;
  void RequirePrograms(std::span<const Arrival> arrivals) const;
  Model ReadOne(std::size_t index, const Certificate::Reading& reading, const Limits& limits,
                Arrival& arrival) const;

  const Arguments& arguments_;
  Terminal& terminal_;
  Report& report_;
  Limits limits_;
  std::optional<Seconds> timeout_;
  Clock::time_point start_ = Clock::now();
  Seconds reading_time_ = {};
  std::vector<Model> models_;
  Preparation preparation_;
};

}  // namespace epsim::clients::cli

#endif  // EPSIM_CLIENTS_CLI_JOB_H_
