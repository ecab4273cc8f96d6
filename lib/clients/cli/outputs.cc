#include "outputs.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "absl/strings/ascii.h"
#include "commands.h"
#include "report/wording.h"
#include "settings.h"

namespace epsim::clients::cli {
namespace {

std::filesystem::path Resolved(const std::string& path) {
  std::error_code failure;
  const std::filesystem::path resolved =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, failure), failure);
  return failure ? std::filesystem::path(path) : resolved;
}

// Whether it is the model's file, or named like one of its companions, in any case.
bool BelongsTo(const std::string& path, const std::string& model) {
  std::error_code absent;
  if (std::filesystem::equivalent(path, model, absent)) return true;
  const std::string file = absl::AsciiStrToLower(Resolved(path).string());
  const std::string main_file = absl::AsciiStrToLower(Resolved(model).string());
  const std::size_t stem = main_file.rfind(".tra");
  if (stem == std::string::npos || !file.starts_with(main_file.substr(0, stem))) return false;
  // A number may follow the stem, as in m2.srew.
  const std::size_t dot = file.find_first_not_of("0123456789", stem);
  if (dot == std::string::npos || file[dot] != '.') return false;
  constexpr std::array kEndings = {".lab", ".sta", ".choicelab", ".srew", ".trew", ".rew"};
  return std::ranges::any_of(kEndings, [&](const std::string& ending) {
    return file.ends_with(ending) || file.ends_with(ending + ".gz") ||
           file.ends_with(ending + ".xz");
  });
}

}  // namespace

void RequireSafeOutputs(const Arguments& a) {
  if (a.command == Eval || a.command == VerifyCertificate) return;  // Their files are read.
  const bool writes_table = a.all_pairs || a.same_names || a.command == ListRelation ||
                            a.command == Compare || a.command == Diff;
  std::set<std::filesystem::path> taken;
  for (const Arguments::Text* path :
       {&a.output, &a.certificate, &a.formula_file, &a.heatmap, &a.map}) {
    if (!*path) continue;
    if (*path == "-")
      RefuseUsage("an output needs a file name; '-' stands only for standard input");
    if (!taken.insert(Resolved(**path)).second)
      RefuseUsage(Quoted(**path) + " is given for two outputs; name another");
    // Writing a model over its own source may be meant. Writing a table or a proof there is a slip.
    if (path == &a.output && !writes_table) continue;
    if (path != &a.output && a.output && !writes_table && BelongsTo(**path, *a.output)) {
      RefuseUsage(Quoted(**path) + " would be part of the model " + Quoted(*a.output) +
                  "; name another file");
    }
    if (std::ranges::any_of(a.models,
                            [&](const std::string& model) { return BelongsTo(**path, model); })) {
      RefuseUsage(Quoted(**path) + " is part of one of the models; name another file");
    }
  }
  if (a.heatmap && !a.heatmap->ends_with(".svg"))
    RefuseUsage("--heatmap draws SVG; name a file that ends in .svg");
}

}  // namespace epsim::clients::cli
