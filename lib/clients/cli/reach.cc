#include "reach.h"

#include "report/differences.h"

namespace epsim::clients::cli {
namespace {

std::string IntervalText(const ReachBounds::Interval& interval) {
  return ValueText({interval.lower, interval.upper});
}

void ReportValue(Job& job, const ValueBounds& value, const std::optional<Rational>& loss) {
  Report& report = job.report();
  report.SetObject("value", FieldsOf(value));
  report.Set("loss", loss);
  report.Say(Printable(job.arguments().property.value_or("")) +
             ", in the original and in this model:");
  report.Say("  " + ValueText(value));
  if (loss)
    report.Say("This model's best scheduler loses at most " + DecimalBound(*loss, 2, true) +
               " in the original.");
}

}  // namespace

Fields FieldsOf(const ValueBounds& value) {
  Fields fields;
  for (const auto& [name, end] :
       {std::pair<std::string, std::optional<Rational>>("lower", value.lower),
        {"upper", value.upper}}) {
    fields.emplace_back(name, end ? FieldValue(*end) : std::string("inf"));
    if (!end) fields.emplace_back(name + "_decimal", nullptr);
  }
  return fields;
}

void ReportReach(Job& job, const Minimized& result) {
  if (result.value) return ReportValue(job, *result.value, result.loss);
  Report& report = job.report();
  if (!result.reach) {
    if (result.distance == 0) return;
    report.Say("Probabilities of properties may have changed without limit. To find out, add");
    report.Say("--reach LABEL; to keep one close, use --reach LABEL --within W.");
    return;
  }
  const auto& [least, greatest] = *result.reach;
  report.SetInner("reach", "min", {{"lower", least.lower}, {"upper", least.upper}});
  report.SetInner("reach", "max", {{"lower", greatest.lower}, {"upper", greatest.upper}});
  report.Say("The probability of ever reaching " + Quoted(*job.arguments().reach) +
             ", in the original and in this model:");
  if (IntervalText(least) == IntervalText(greatest)) {
    report.Say("  " + IntervalText(least));
  } else {
    report.Say("  the least is " + IntervalText(least));
    report.Say("  the greatest is " + IntervalText(greatest));
  }
}

}  // namespace epsim::clients::cli
