// The list of places where two models differ.
#include <ostream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "commands.h"
#include "places.h"

namespace epsim::cli {
namespace {

constexpr std::size_t kMostTargetsShown = 6;

std::string KindWord(const Mismatch& mismatch) {
  return kDifferenceWords.at(static_cast<std::size_t>(mismatch.kind));
}

Rational Apart(const MatchedTargets& targets) {
  return std::max(targets.first_mass - targets.second_mass,
                  targets.second_mass - targets.first_mass);
}

// A short decimal is easier to set against another than a fraction is.
std::string Probability(const Rational& value) {
  const std::string decimal = absl::StrFormat("%.6g", value.ToDouble());
  return Rational::Parse(decimal) == value ? decimal : WithDecimal(value);
}

void SayTargets(Report& report, const PlaceNamer& namer, const Mismatch& mismatch) {
  std::vector<MatchedTargets> unequal = mismatch.targets;
  std::erase_if(unequal, [](const MatchedTargets& targets) { return Apart(targets) == 0; });
  const std::size_t count = unequal.size();
  if (count > kMostTargetsShown) {
    std::ranges::stable_sort(unequal, std::greater(), Apart);
    unequal.resize(kMostTargetsShown);
  }
  std::vector<std::vector<std::string>> rows;
  for (const MatchedTargets& targets : unequal) {
    const std::string first = namer.Of(targets.first, mismatch.at.first);
    const std::string second = namer.Of(targets.second, mismatch.at.second);
    rows.push_back(
        {targets.first.empty() ? "nothing" : Probability(targets.first_mass) + " to " + first,
         "against",
         targets.second.empty() ? "nothing" : Probability(targets.second_mass) + " to " + second});
  }
  for (const std::string& line : Tabulated(rows)) report.Say("  " + line);
  if (count > unequal.size()) {
    report.Say("    and " + Counted(count - unequal.size(), "more target"));
  }
}

void SayMismatch(Job& job, const PlaceNamer& namer, const Mismatch& mismatch) {
  const std::string first = namer.Of(mismatch.at.first);
  const std::string second = namer.Of(mismatch.at.second);
  const std::string place = first == second ? first : first + " against " + second;
  if (mismatch.kind != Difference::Kind::kMass) {
    return job.report().Say(absl::StrFormat(
        "  %s: %s; visits %.3g", place, LackPhrase(mismatch.kind, mismatch.name, mismatch.in_first),
        mismatch.visits));
  }
  job.report().Say(absl::StrFormat("  %s%s: gap %s, visits %.3g", place,
                                   mismatch.name.empty() ? "" : ", " + ActionPhrase(mismatch.name),
                                   WithDecimal(mismatch.gap), mismatch.visits));
  SayTargets(job.report(), namer, mismatch);
}

void SayMismatches(Job& job, std::size_t count, std::span<const Mismatch> shown) {
  if (count == 0) return job.report().Say("no differences: they are bisimilar");
  std::string heading = Counted(count, "difference");
  if (shown.size() < count && !shown.empty()) {
    heading += absl::StrFormat("; the first %d", shown.size());
  }
  if (count > 1 && !shown.empty()) {
    heading += job.arguments().by == "gap" ? " by gap" : " by impact (gap times visits)";
  }
  job.report().Say(heading + (shown.empty() ? "" : ":"));
  const PlaceNamer namer(job);
  for (const Mismatch& mismatch : shown) SayMismatch(job, namer, mismatch);
  if (namer.has_variables() && !shown.empty()) {
    job.report().Say(
        "A state shows the variables that have changed since the start, and a target "
        "those of its step.");
  }
}

void SetMismatchFields(Job& job, std::span<const Mismatch> shown) {
  std::vector<Report::Object> objects;
  for (const Mismatch& mismatch : shown) {
    const bool is_label = mismatch.kind == Difference::Kind::kLabel;
    const Report::Value name = mismatch.name;
    const Report::Value haver = std::string(mismatch.in_first ? "first" : "second");
    objects.push_back({{"kind", KindWord(mismatch)},
                       {"first", NameOrRoot(job, mismatch.at.first)},
                       {"second", NameOrRoot(job, mismatch.at.second)},
                       {"action", is_label ? nullptr : name},
                       {"label", is_label ? name : nullptr},
                       {"in", mismatch.kind == Difference::Kind::kMass ? nullptr : haver},
                       {"first_choice", IndexOrNull(mismatch.choices.first)},
                       {"second_choice", IndexOrNull(mismatch.choices.second)},
                       {"gap", mismatch.gap},
                       {"visits", mismatch.visits}});
  }
  job.report().SetObjects("differences", objects);
  for (std::size_t i = 0; i < shown.size(); ++i) {
    objects.clear();
    for (const MatchedTargets& targets : shown[i].targets) {
      objects.push_back({{"first", NamesOf(job, targets.first)},
                         {"second", NamesOf(job, targets.second)},
                         {"first_mass", targets.first_mass},
                         {"second_mass", targets.second_mass}});
    }
    job.report().SetObjects("differences", i, "targets", objects);
  }
}

void WriteMismatches(const Job& job, std::span<const Mismatch> all, std::ostream& out) {
  const auto index = [](const std::optional<std::size_t>& i) {
    return i ? std::to_string(*i) : "";
  };
  out << "first,second,kind,name,in,first_choice,second_choice,gap,visits,targets\n";
  for (const Mismatch& m : all) {
    std::vector<std::string> targets;
    targets.reserve(m.targets.size());
    for (const MatchedTargets& t : m.targets) {
      targets.push_back(
          absl::StrFormat("{%s} %s against {%s} %s", absl::StrJoin(NamesOf(job, t.first), " "),
                          t.first_mass.ToString(), absl::StrJoin(NamesOf(job, t.second), " "),
                          t.second_mass.ToString()));
    }
    const char* const haver = m.in_first ? "first" : "second";
    out << CsvField(NameOrRoot(job, m.at.first)) << ',' << CsvField(NameOrRoot(job, m.at.second))
        << ',' << KindWord(m) << ',' << CsvField(m.name) << ','
        << (m.kind == Difference::Kind::kMass ? "" : haver) << ',' << index(m.choices.first) << ','
        << index(m.choices.second) << ',' << m.gap << ',' << absl::StrFormat("%.6g", m.visits)
        << ',' << CsvField(absl::StrJoin(targets, "; ")) << '\n';
  }
}

}  // namespace

Exit Diff(Job& job) {
  const Arguments& arguments = job.arguments();
  if (arguments.by != "impact" && arguments.by != "gap") {
    RefuseUsage("--by takes impact or gap, not " + Quoted(arguments.by));
  }
  job.ReadModels();
  const DiffOptions options = {
      .states = job.AskedStates(),
      .order = arguments.by == "gap" ? DiffOptions::Order::kGap : DiffOptions::Order::kImpact,
      .most = arguments.output ? SIZE_MAX : arguments.top};
  Solver solver = job.MakeSolver();
  const auto [count, all] = solver.Diff(options, job.limits());
  const auto shown = std::span(all).first(std::min(all.size(), arguments.top));
  job.report().Set("count", std::uint64_t{count});
  if (arguments.json) {
    SetMismatchFields(job, shown);
  } else {
    SayMismatches(job, count, shown);
  }
  if (arguments.output) {
    WriteFile(*arguments.output,
              [&job, &list = all](std::ostream& out) { WriteMismatches(job, list, out); });
    job.report().Say("Written to " + Printable(*arguments.output) + ".");
  }
  job.ReportClosing(solver);
  return count == 0 ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::cli
