#include "reach.h"

#include "absl/strings/str_format.h"

namespace epsim::cli {
namespace {

// Nine digits, rounded so that it is still a bound.
std::string BoundAsDecimal(const Rational& bound, bool is_upper) {
  for (double value = bound.ToDouble();; value *= is_upper ? 1 + 4e-10 : 1 - 4e-10) {
    std::string text = absl::StrFormat("%.9g", value);
    const Rational shown = Rational::Parse(text);
    if (is_upper ? shown >= bound : shown <= bound) return text;
  }
}

std::string IntervalText(const ReachBounds::Interval& interval) {
  const std::string lower = BoundAsDecimal(interval.lower, false);
  if (interval.lower == interval.upper) return "exactly " + lower;
  return "between " + lower + " and " + BoundAsDecimal(interval.upper, true);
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

}  // namespace epsim::cli
