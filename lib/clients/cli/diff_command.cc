// The list of places where two models differ.
#include <ostream>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "commands.h"
#include "job.h"

namespace epsim::clients::cli {
namespace {

void SetMismatchFields(Job& job, std::span<const Mismatch> shown) {
  std::vector<Fields> objects;
  for (const Mismatch& mismatch : shown) {
    const bool is_label = mismatch.kind == Difference::Kind::kLabel;
    const FieldValue name = mismatch.name;
    const FieldValue haver = SideWord(mismatch.in_first);
    objects.push_back({{"kind", Word(mismatch.kind)},
                       {"first", NameOf(job.models(), mismatch.at.first)},
                       {"second", NameOf(job.models(), mismatch.at.second)},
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
      objects.push_back({{"first", NamesOf(job.models(), targets.first)},
                         {"second", NamesOf(job.models(), targets.second)},
                         {"first_mass", targets.first_mass},
                         {"second_mass", targets.second_mass}});
    }
    job.report().SetObjects("differences", i, "targets", objects);
  }
}

void WriteMismatches(const Job& job, std::span<const Mismatch> all, std::ostream& out) {
  out << "first,second,kind,name,in,first_choice,second_choice,gap,visits,targets\n";
  for (const Mismatch& m : all) {
    std::vector<std::string> targets;
    targets.reserve(m.targets.size());
    for (const MatchedTargets& t : m.targets) {
      targets.push_back(absl::StrFormat(
          "{%s} %s against {%s} %s", absl::StrJoin(NamesOf(job.models(), t.first), " "),
          t.first_mass.ToString(), absl::StrJoin(NamesOf(job.models(), t.second), " "),
          t.second_mass.ToString()));
    }
    out << CsvField(NameOf(job.models(), m.at.first)) << ','
        << CsvField(NameOf(job.models(), m.at.second)) << ',' << Word(m.kind) << ','
        << CsvField(m.name) << ','
        << (m.kind == Difference::Kind::kMass ? "" : SideWord(m.in_first)) << ','
        << CellText(IndexOrNull(m.choices.first)) << ',' << CellText(IndexOrNull(m.choices.second))
        << ',' << m.gap << ',' << absl::StrFormat("%.6g", m.visits) << ','
        << CsvField(absl::StrJoin(targets, "; ")) << '\n';
  }
}

}  // namespace

Exit Diff(Job& job) {
  const Arguments& arguments = job.arguments();
  const auto order = EnumOf<DiffOptions::Order>("--by", arguments.by);
  job.ReadModels();
  const DiffOptions options = {.states = job.AskedStates(),
                               .order = order,
                               .most = arguments.output ? SIZE_MAX : arguments.top};
  Solver solver = job.MakeSolver();
  const auto [count, all] = solver.Diff(options, job.limits());
  const auto shown = std::span(all).first(std::min(all.size(), arguments.top));
  job.report().Set("count", std::uint64_t{count});
  if (arguments.json) {
    SetMismatchFields(job, shown);
  } else {
    SayDifferences(job.report(), job.models(), count, shown, order);
  }
  job.WriteIfAsked(arguments.output,
                   [&job, &list = all](std::ostream& out) { WriteMismatches(job, list, out); });
  job.ReportClosing(solver);
  return count == 0 ? Exit::kYes : Exit::kNo;
}

}  // namespace epsim::clients::cli
