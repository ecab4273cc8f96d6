#include "io/explicit/companions.h"

#include <algorithm>
#include <array>
#include <optional>
#include <set>

#include "io/reading.h"
#include "io/streams/packing.h"

namespace epsim::internal {
namespace {

namespace fs = std::filesystem;

// What may stand between the stem and the ending.
enum class Infix { kNothing, kNumber, kDotAndName };

struct Ending {
  std::string_view text;
  Part part;
  Infix infix;
};

constexpr auto kEndings = std::to_array<Ending>({
    {".lab", Part::kLabels, Infix::kNothing},
    {".sta", Part::kStateNames, Infix::kNothing},
    {".choicelab", Part::kChoiceLabels, Infix::kNothing},
    {".srew", Part::kStateRewards, Infix::kNumber},
    {".state.rew", Part::kStateRewards, Infix::kDotAndName},
    {".trew", Part::kTransitionRewards, Infix::kNumber},
    {".trans.rew", Part::kTransitionRewards, Infix::kDotAndName},
});

// What follows `stem` in the names of the folder's files.
std::set<std::string> TailsIn(const fs::path& folder, const std::string& stem) {
  std::set<std::string> tails;
  std::error_code failure;
  for (fs::directory_iterator file(folder.empty() ? "." : folder, failure);
       !failure && file != fs::directory_iterator(); file.increment(failure)) {
    const std::string name = file->path().filename().string();
    if (name.starts_with(stem)) {
      tails.emplace(WithoutCompressionSuffix(std::string_view(name).substr(stem.size())));
    }
  }
  // A folder that cannot be listed may still be searched.
  if (failure) {
    for (const Ending& ending : kEndings) tails.emplace(ending.text);
  }
  return tails;
}

std::optional<std::string> RewardName(std::string_view infix, Infix allowed) {
  if (infix.empty()) return UnnamedReward(0);
  if (allowed == Infix::kNumber && std::ranges::all_of(infix, IsDigit)) return std::string(infix);
  if (allowed == Infix::kDotAndName && infix.starts_with('.')) return std::string(infix.substr(1));
  return std::nullopt;
}

}  // namespace

std::optional<fs::path> FindInAnyCompression(const fs::path& plain, Compression preferred) {
  for (const Compression compression :
       {preferred, Compression::kPlain, Compression::kGzip, Compression::kXz}) {
    fs::path path = plain;
    path += SuffixOf(compression);
    if (std::error_code ignored; fs::is_regular_file(path, ignored)) return path;
  }
  return std::nullopt;
}

bool IsCombined(const fs::path& model) {
  return WithoutCompressionSuffix(model.string()).ends_with(".pexp");
}

Companions::Companions(const fs::path& model) {
  const std::string name = model.filename().string();
  const fs::path plain = WithoutCompressionSuffix(name);
  stem_ = plain.stem().string();
  if (IsCombined(model)) return;
  const fs::path folder = model.parent_path();
  const std::set<std::string> tails = TailsIn(folder, stem_);
  for (const Ending& ending : kEndings) {
    for (const std::string& tail : tails) {
      if (!tail.ends_with(ending.text)) continue;
      const std::string infix = tail.substr(0, tail.size() - ending.text.size());
      // m2.srew belongs to m2.tra, if there is one.
      if (!infix.empty() && tails.contains(infix + ".tra")) continue;
      const std::optional<std::string> reward = RewardName(infix, ending.infix);
      if (!reward) continue;
      const auto path = FindInAnyCompression(folder / (stem_ + tail), CompressionOf(name));
      if (path && path->filename() != name) {
        files_.push_back({ending.part, *path, *reward, ending.infix == Infix::kDotAndName});
      }
    }
  }
}

}  // namespace epsim::internal
