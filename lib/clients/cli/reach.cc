#include "reach.h"

namespace epsim::clients::cli {
namespace {

std::string IntervalText(const ReachBounds::Interval& interval) {
  const std::string lower = DecimalBound(interval.lower, 9, false);
  if (interval.lower == interval.upper) return "exactly " + lower;
  return "between " + lower + " and " + DecimalBound(interval.upper, 9, true);
}

}  // namespace

std::optional<ReachWidth> WidthOf(const Arguments& arguments) {
  if (!arguments.within) return std::nullopt;
  std::string text = *arguments.within;
  const bool relative = text.ends_with('%');
  if (relative) text.pop_back();
  const Rational value = NumberOf("--within", text);
  if (value <= 0) {
    RefuseUsage("--within takes a positive width, such as 0.01 or 10%, not " +
                Quoted(*arguments.within));
  }
  return ReachWidth{relative ? value / 100 : value, relative};
}

void ReportReach(Job& job, const Minimized& result) {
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
