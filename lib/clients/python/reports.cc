// The wording, the pictures and the comparison that the command line has too.
#include "module.h"
#include "report/advice.h"
#include "report/answers.h"
#include "report/heatmap.h"
#include "report/techniques.h"
#include "report/wording.h"
#include "report/words.h"

namespace epsim::clients::python {
namespace {

std::map<std::string, std::vector<std::string>> WordsByKeyword() {
  const auto list = [](const auto& words) {
    return std::vector<std::string>(words.begin(), words.end());
  };
  std::vector<std::string> switches;
  switches.reserve(kSwitches.size());
  for (const Switch& each : kSwitches) switches.emplace_back(each.name);
  return {{"relation", list(kWords<Relation>)},     {"algorithm", list(kWords<Algorithm>)},
          {"format", list(kWords<Format>)},         {"missing", list(kWords<MissingAction>)},
          {"numbers", list(kWords<NumberRule>)},    {"deadlocks", list(kWords<Deadlocks>)},
          {"by", list(kWords<DiffOptions::Order>)}, {"without", switches}};
}

std::string ModelHtml(const Model& model) {
  Page page;
  page.Say("A model of " + SizeOf(model) + ".");
  SayOverview(page, model);
  SayFirstStates(page, model);
  return page.Html();
}

nb::object Compare(const std::vector<Model>& models, const nb::dict& given) {
  ComparisonPlan plan = {
      {ObservationOf(given), TuningOf(given)}, QuestionOf(given), MethodOf(given)};
  Take(given, "all_pairs", plan.all_pairs);
  if (nb::cast<bool>(given["kantorovich"])) plan.kantorovich = KantorovichOptionsOf(given);
  Take(given, "switches", plan.switches);
  if (given.contains("algorithms")) {
    for (plan.algorithms.emplace(); const nb::handle position : given["algorithms"])
      plan.algorithms->push_back(static_cast<Algorithm>(nb::cast<int>(position)));
  }
  return ToPython(Call(given).Run(RunComparison, models, plan));
}

}  // namespace

void BindReports(nb::module_& module) {
  module.def("words", &WordsByKeyword);
  module.def("with_advice", [](const std::string& warning) {
    return WithAdvice(warning, OptionsAdvisedBy(warning), &Spelling::python);
  });
  module.def("counted", &Counted);
  module.def("brief", &Brief);
  module.def("decimal", [](const Rational& value) { return Decimal(value); });
  module.def("decimal_bound", &DecimalBound);
  module.def("model_html", &ModelHtml);
  module.def("draw_names",
             [](const std::vector<NamedDistance>& states) { return DrawNames(states, {}); });
  module.def("compare", &Compare);
}

}  // namespace epsim::clients::python
