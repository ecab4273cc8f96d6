// The places where two models differ.
#include <ostream>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "commands.h"
#include "job.h"
#include "reach.h"
#include "report/diff_page.h"

namespace epsim::clients::cli {
namespace {

FieldValue NumberOrNull(const std::optional<double>& number) {
  return number ? FieldValue(*number) : nullptr;
}

FieldValue ByVariable(const Valuation& valuation) {
  return std::map<std::string, std::string>(valuation.begin(), valuation.end());
}

bool HasSamples(const Job& job) { return std::ranges::any_of(job.models(), &Model::HasSamples); }

// Of the second model, if both have some.
std::uint64_t SamplesOf(const Mismatch& mismatch) {
  return mismatch.second_samples != 0 ? mismatch.second_samples : mismatch.first_samples;
}

Fields MismatchFields(const Job& job, const Mismatch& mismatch, double visits,
                      const std::optional<double>& effect) {
  const bool is_label = mismatch.kind == Difference::Kind::kLabel;

  const FieldValue name = mismatch.name;
  Fields fields = {
      {"kind", Word(mismatch.kind)},
      {"first", NameOf(job.models(), mismatch.at.first)},
      {"second", NameOf(job.models(), mismatch.at.second)},
      {"action", is_label || mismatch.kind == Difference::Kind::kRate ? nullptr : name},
      {"label", is_label ? name : nullptr},
      {"in", IsLack(mismatch) ? FieldValue(SideWord(mismatch.in_first)) : nullptr},
      {"first_choice", IndexOrNull(mismatch.choices.first)},
      {"second_choice", IndexOrNull(mismatch.choices.second)},
      {"gap", mismatch.gap},
      {"visits", visits},
      {"first_valuation", ByVariable(ValuationOf(job.models(), mismatch.at.first))},
      {"second_valuation", ByVariable(ValuationOf(job.models(), mismatch.at.second))}};
  if (HasSamples(job)) {
    fields.insert(fields.end(), {{"samples", SamplesOf(mismatch)},
                                 {"first_samples", mismatch.first_samples},
                                 {"second_samples", mismatch.second_samples},
                                 {"p", NumberOrNull(mismatch.p)}});
  }
  if (!job.arguments().property) return fields;
  const bool is_reward = mismatch.kind == Difference::Kind::kReward;
  fields.emplace_back("effect", NumberOrNull(effect));
  fields.emplace_back("first_reward",
                      is_reward ? std::optional(mismatch.first_reward) : std::nullopt);
  fields.emplace_back("second_reward",
                      is_reward ? std::optional(mismatch.second_reward) : std::nullopt);
  return fields;
}

void SetTargets(Job& job, const std::string& list, std::size_t index, const Mismatch& mismatch) {
  std::vector<Fields> objects;
  objects.reserve(mismatch.targets.size());
  for (const MatchedTargets& targets : mismatch.targets) {
    objects.push_back({{"first", NamesOf(job.models(), targets.first)},
                       {"second", NamesOf(job.models(), targets.second)},
                       {"first_mass", targets.first_mass},
                       {"second_mass", targets.second_mass}});
    if (mismatch.kind == Difference::Kind::kRate)
      objects.back().insert(objects.back().end(), {{"first_rate", targets.first_rate},
                                                   {"second_rate", targets.second_rate}});
  }
  job.report().SetObjects(list, index, "targets", objects);
}

void SetDiffFields(Job& job, const DiffSummary& summary, std::span<const MismatchGroup> groups) {
  Report& report = job.report();
  report.Set("count", std::uint64_t{summary.places.count});
  report.Set("total_impact", summary.total_impact);
  report.Set("group_count", std::uint64_t{summary.group_count});
  report.SetObject("variables", {{"first", job.model(Side::kLeft).VariableNames()},
                                 {"second", job.model(Side::kRight).VariableNames()}});
  std::vector<Fields> objects;
  for (const MismatchGroup& group : groups) {
    Fields& fields =
        objects.emplace_back(MismatchFields(job, group.example, group.visits, group.effect));
    fields.insert(fields.begin(),
                  {{"count", std::uint64_t{group.count}}, {"shared", ByVariable(group.shared)}});
  }
  report.SetObjects("groups", objects);
  for (std::size_t i = 0; i < groups.size(); ++i) SetTargets(job, "groups", i, groups[i].example);

  const std::span all(summary.places.mismatches);
  const std::span shown = all.first(std::min(all.size(), job.arguments().top));
  objects.clear();
  for (const Mismatch& mismatch : shown)
    objects.push_back(MismatchFields(job, mismatch, mismatch.visits, mismatch.effect));
  report.SetObjects("differences", objects);
  for (std::size_t i = 0; i < shown.size(); ++i) SetTargets(job, "differences", i, shown[i]);
  if (const std::optional<SampleReview>& review = summary.review) {
    report.Set("tested", std::uint64_t{review->tested});
    report.SetObject("unnoticed", {{"choices", std::uint64_t{review->most_taken}},
                                   {"samples", review->least_samples},
                                   {"gap", review->most_taken == 0 ? FieldValue(nullptr)
                                                                   : review->unnoticed_gap}});
  }
  if (!summary.change) return;
  report.SetInner("values", "first", FieldsOf(summary.change->first));
  report.SetInner("values", "second", FieldsOf(summary.change->second));
  report.Set("total_effect", NumberOrNull(summary.change->total_effect));
  report.Set("remainder", NumberOrNull(summary.change->remainder));
}

void WriteMismatches(const Job& job, std::span<const Mismatch> all, std::ostream& out) {
  const bool has_samples = HasSamples(job);
  const bool has_effects = job.arguments().property.has_value();
  const bool has_variables = PlaceNamer(job.models()).has_variables();
  out << "first,second,kind,name,in,first_choice,second_choice,gap,visits,targets"
      << (has_effects ? ",effect" : "")
      << (has_variables ? ",first_valuation,second_valuation" : "")
      << (has_samples ? ",samples,p" : "") << '\n';
  for (const Mismatch& m : all) {
    std::vector<std::string> targets;
    targets.reserve(m.targets.size());
    for (const MatchedTargets& t : m.targets) {
      targets.push_back(absl::StrFormat(
          "{%s} %s against {%s} %s", absl::StrJoin(NamesOf(job.models(), t.first), " "),
          NumbersOf(t).first.ToString(), absl::StrJoin(NamesOf(job.models(), t.second), " "),
          NumbersOf(t).second.ToString()));
    }
    if (m.kind == Difference::Kind::kReward)
      targets = {"reward " + m.first_reward.ToString() + " against " + m.second_reward.ToString()};

    out << CsvField(NameOf(job.models(), m.at.first)) << ','
        << CsvField(NameOf(job.models(), m.at.second)) << ',' << Word(m.kind) << ','
        << CsvField(m.name) << ',' << (IsLack(m) ? SideWord(m.in_first) : "") << ','
        << CellText(IndexOrNull(m.choices.first)) << ',' << CellText(IndexOrNull(m.choices.second))
        << ',' << m.gap << ',' << absl::StrFormat("%.6g", m.visits) << ','
        << CsvField(absl::StrJoin(targets, "; "));
    if (has_effects) out << ',' << (m.effect ? absl::StrFormat("%.9g", *m.effect) : "");
    for (const StateOrRoot& state : {m.at.first, m.at.second}) {
      if (has_variables) out << ',' << CsvField(ValuationText(ValuationOf(job.models(), state)));
    }
    if (has_samples)
      out << ',' << SamplesOf(m) << ',' << (m.p ? absl::StrFormat("%.3g", *m.p) : "");
    out << '\n';
  }
}

// Only if the bounds prove it, or the models are bisimilar. A share is of the first value.
bool AreWithin(const DiffSummary& summary, const DiffOptions& options, const ReachWidth& width) {
  const PropertyChange change = summary.change.value_or(PropertyChange());
  const auto& [first_lower, first_upper] = change.first;
  const auto& [second_lower, second_upper] = change.second;
  if (!first_lower || !second_lower) return !first_lower && !second_lower;
  if (summary.places.count == 0 && options.epsilon == 0 && change.remainder == 0) return true;
  if (!first_upper || !second_upper) return false;
  const Rational unit = width.relative ? std::max({*first_lower, -*first_upper, Rational()}) : 1;
  return std::max(*second_upper - *first_lower, *first_upper - *second_lower) <= width.value * unit;
}

std::string NameForPage(const Job& job, bool is_first) {
  const Arguments& arguments = job.arguments();
  const std::string constants =
      ProgramOptionsOf(ReadingOf(arguments), is_first || !job.has_two_models()).constants;
  return (is_first ? arguments.models.front() : arguments.models.back()) +
         (constants.empty() ? "" : " with " + constants);
}

}  // namespace

Exit Diff(Job& job) {
  const Arguments& arguments = job.arguments();
  const std::string output = absl::AsciiStrToLower(arguments.output.value_or(""));
  const bool wants_page = output.ends_with(".html");
  DiffOptions options = {.order = EnumOf<DiffOptions::Order>("--by", arguments.by),
                         .most = arguments.output && !wants_page ? SIZE_MAX : arguments.top,
                         .epsilon = NumberOf("--epsilon", arguments.epsilon),
                         .property = arguments.property};
  if (arguments.confidence) {
    options.confidence = NumberOf("--confidence", *arguments.confidence);
    if (*options.confidence <= 0 || *options.confidence >= 1)
      RefuseUsage("--confidence lies between 0 and 1, as 0.95 does, and cannot be " +
                  Quoted(*arguments.confidence));
  }
  const std::optional<ReachWidth> width = WidthOf(arguments);
  job.ReadToCompare();
  options.states = job.AskedStates();
  Observation observation = job.observation();
  auto solver = SolverFor<Solver>(job.models(), SolverOptions{observation});
  if (!options.property) job.Warn(solver.warnings());
  const DiffSummary summary = solver.SummarizeDiff(options, job.limits());
  if (summary.review) job.Warn(summary.review->warnings);
  if (summary.change) {
    job.Warn(summary.change->warnings);
    observation.labels = summary.change->labels;
  }

  const DiffWriter writer(job.models(), summary, options, arguments.top);
  arguments.json ? SetDiffFields(job, summary, writer.shown()) : writer.SayAll(job.report());
  bool passes = summary.places.count == 0;
  Page premises;
  if (width) {
    const bool are_within = AreWithin(summary, options, *width);
    const std::string verdict = absl::StrFormat("The values are %s %s of each other.",
                                                are_within ? "within" : "not shown to be within",
                                                Printable(arguments.within.value_or("")));
    job.report().Set("within", are_within);
    job.report().Say(verdict);
    premises.Say(verdict);
    passes = are_within && (passes || !arguments.has_epsilon);
  }
  for (const std::string& sentence : SentencesOn(job.preparation())) premises.Say(sentence);
  premises.Say(job.ObservationText(observation));
  for (const std::string& warning : job.report().warnings()) premises.Say("Warning: " + warning);
  job.WriteIfAsked(arguments.output, [&](std::ostream& out) {
    if (!wants_page) return WriteMismatches(job, summary.places.mismatches, out);
    out << DiffPage(writer, NameForPage(job, true), NameForPage(job, false), premises);
  });
  job.ReportObservation(observation);
  job.ReportRounding(solver.rounding());
  job.ReportStatistics(solver.statistics());
  return passes ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::clients::cli
