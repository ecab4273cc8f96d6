#include "arguments.h"

#include "report/techniques.h"

namespace epsim::clients::python {

Tuning TuningOf(const nb::dict& options) {
  std::vector<std::string> off;
  Take(options, "without", off);
  Tuning tuning;
  for (const std::string& name : off) tuning.*SwitchNamed(name).is_on = false;
  return tuning;
}

Observation ObservationOf(const nb::dict& options) {
  Observation observation;
  Take(options, "labels", observation.labels);
  Take(options, "rewards", observation.rewards);
  Take(options, "rename", observation.rename);
  Take(options, "ignore_actions", observation.ignore_actions);
  Take(options, "missing", observation.missing);
  Take(options, "weak", observation.weak);
  Take(options, "hide", observation.hide);
  Take(options, "uniformize", observation.uniformize);
  return observation;
}

Discount DiscountOf(const nb::dict& options) {
  std::optional<std::uint64_t> steps;
  std::optional<Rational> factor;
  std::optional<std::vector<Rational>> tolerances;
  std::optional<std::uint64_t> depth;
  Take(options, "discount_steps", steps);
  Take(options, "discount_factor", factor);
  Take(options, "discount_tolerances", tolerances);
  Take(options, "depth", depth);
  if (steps) return Discount::Linear(*steps, depth);
  if (factor) return Discount::Exponential(*factor, depth);
  return tolerances ? Discount::List(*std::move(tolerances)) : Discount();
}

Question QuestionOf(const nb::dict& options) {
  Question question = {.discount = DiscountOf(options)};
  Take(options, "relation", question.relation);
  Take(options, "states", question.states);
  Take(options, "combined", question.combined);
  return question;
}

KantorovichOptions KantorovichOptionsOf(const nb::dict& given) {
  KantorovichOptions options = {.observation = ObservationOf(given), .tuning = TuningOf(given)};
  Take(given, "relation", options.relation);
  Take(given, "gamma", options.gamma);
  Take(given, "delta", options.delta);
  Take(given, "relative", options.relative);
  return options;
}

Method MethodOf(const nb::dict& options) {
  Method method;
  Take(options, "algorithm", method.algorithm);
  Take(options, "steps", method.steps);
  Take(options, "delta", method.delta);
  return method;
}

Distribution DistributionOf(nb::handle pairs) {
  Distribution distribution;
  for (const nb::handle pair : pairs)
    distribution.push_back({nb::cast<StateId>(pair[0]), RationalOf(pair[1])});
  return distribution;
}

Choice ChoiceOf(nb::handle parts) {
  return {nb::cast<std::string>(parts[0]), DistributionOf(parts[1]), nb::cast<Rewards>(parts[2]),
          nb::cast<std::uint64_t>(parts[3]), RationalOf(parts[4])};
}

Call::Call(const nb::dict& options) : progress_(options.attr("get")("progress")) {
  std::optional<double> seconds;
  limits_.threads = 0;
  Take(options, "timeout", seconds);
  Take(options, "memory", limits_.memory);
  Take(options, "threads", limits_.threads);
  Take(options, "max_states", limits_.states);
  if (seconds) limits_.time = std::chrono::duration<double>(*seconds);
  limits_.cancelled = [this] { return has_raised_.load(); };
}

void Call::Report(const Progress& progress) {
  const Locked locked;
  try {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    if (!progress_.is_none()) Invoke(progress_, progress.phase, progress.steps);
  } catch (const std::exception&) {
    raised_ = std::current_exception();
    has_raised_ = true;
  }
}

}  // namespace epsim::clients::python
