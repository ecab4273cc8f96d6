#include "model/io/explicit/companions.h"

#include <algorithm>
#include <array>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "base/strings.h"
#include "model/io/explicit/reward_owners.h"
#include "model/io/reading.h"
#include "model/io/streams/folder.h"
#include "model/io/streams/packing.h"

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
    {".tra.rew", Part::kTransitionRewards, Infix::kDotAndName},
});

// A file looks like a companion if one of these stands between dots in its name.
constexpr auto kTellingWords = std::to_array<std::string_view>(
    {"lab", "label", "labels", "sta", "states", "choicelab", "chlab", "rew", "reward", "rewards",
     "srew", "trew", "srewi", "trewi"});

// A name in the model's folder, taken apart.
struct Neighbour {
  explicit Neighbour(std::string file_name)
      : name(std::move(file_name)), compression(CompressionOf(Lowered(name))) {
    const std::string plain(WithoutCompressionSuffix(Lowered(name)));
    const auto* const known =
        std::ranges::find_if(kEndings, [&](const Ending& e) { return plain.ends_with(e.text); });
    ending = known == kEndings.end() ? nullptr : known;
    is_model = plain.ends_with(".tra");
    base =
        name.substr(0, ending != nullptr ? plain.size() - ending->text.size() : plain.rfind('.'));
  }

  std::string name;
  Compression compression;
  const Ending* ending;  // Null if it has none of a companion's.
  bool is_model;
  std::string base;  // Without ending and compression.
};

// The files whose names begin as `stem` does, leaving aside its case and its last digits.
std::vector<Neighbour> NeighboursOf(const fs::path& folder, const std::string& stem) {
  const std::string root = stem.substr(0, stem.find_last_not_of("0123456789") + 1);
  std::set<std::string> names;
  const bool is_listed = ForEachNameIn(folder, [&](std::string_view name) {
    if (StartsWithIgnoringCase(name, root)) names.emplace(name);
  });
  // A folder that cannot be listed may still be searched.
  for (const Ending& ending : kEndings) {
    if (is_listed) break;
    for (const char* const suffix : {"", ".gz", ".xz"})
      names.insert(Cat(stem, ending.text, suffix));
  }
  std::vector<Neighbour> neighbours;
  for (const std::string& name : names) {
    std::error_code ignored;
    if (fs::is_regular_file(folder / name, ignored)) neighbours.emplace_back(name);
  }
  return neighbours;
}

class CompanionSearch {
 public:
  CompanionSearch(const fs::path& model, const std::string& stem)
      : folder_(model.parent_path()),
        model_(model.filename().string()),
        stem_(stem),
        neighbours_(NeighboursOf(folder_, stem)) {
    std::erase_if(neighbours_, [&](const Neighbour& file) { return file.name == model_.name; });
    // Of two files for one purpose, the first is read.
    std::ranges::sort(neighbours_, {}, [&](const Neighbour& file) {
      const bool is_lower_case =
          file.ending != nullptr && file.name.starts_with(Cat(file.base, file.ending->text));
      return std::tuple(file.ending == nullptr ? kEndings.end() : file.ending,
                        std::string_view(file.base), file.compression != model_.compression,
                        file.compression, !is_lower_case, std::string_view(file.name));
    });
    owners_.models.insert(stem);
    for (const Neighbour& file : neighbours_) {
      if (file.is_model) owners_.models.insert(file.base);
      if (file.is_model && file.base == stem) other_compressions_.insert(file.compression);
      if (IsNumbered(file)) owners_.reward_files.insert(file.base);
    }
    for (const Neighbour& file : neighbours_) Judge(file);
  }

  std::vector<Companion> files;
  std::vector<std::string> warnings;

 private:
  static bool IsNumbered(const Neighbour& file) {
    return file.ending != nullptr && file.ending->infix == Infix::kNumber;
  }

  void Judge(const Neighbour& file) {
    if (file.is_model) return;
    if (const std::optional<std::string> infix = InfixOf(file)) {
      if (!IsNumbered(file) || OwnsNumbered(file)) Take(file, *infix);
    } else if (LooksLikeCompanion(file)) {
      warnings.push_back(Cat(Mention(file.name),
                             " is not read; if it belongs to the model, name it ", Printable(stem_),
                             ".lab, .sta, .srew, .trew, .state.rew or .trans.rew"));
    }
  }

  // The number or name between the stem and the ending, if the file is named as a companion.
  std::optional<std::string> InfixOf(const Neighbour& file) const {
    if (file.ending == nullptr || !file.base.starts_with(stem_)) return std::nullopt;
    const std::string infix = file.base.substr(stem_.size());
    if (infix.empty() || (IsNumbered(file) && std::ranges::all_of(infix, IsDigit))) return infix;
    const bool is_named = file.ending->infix == Infix::kDotAndName && infix.starts_with('.');
    return is_named && !IsOfOtherModel(file) ? std::optional(infix.substr(1)) : std::nullopt;
  }

  // As m.big.lab is, beside m.big.tra.
  bool IsOfOtherModel(const Neighbour& file) const {
    for (std::size_t length = stem_.size(); length < file.name.size(); ++length) {
      if (file.name[length] != '.' && !IsDigit(file.name[length])) continue;
      const std::string model = file.name.substr(0, length);
      if (model != stem_ && owners_.models.contains(model)) return true;
    }
    return false;
  }

  bool OwnsNumbered(const Neighbour& file) {
    using enum RewardClaim::Strength;
    const std::vector<RewardClaim> claims = owners_.ClaimsOn(file.base);
    const auto model_of = [](const RewardClaim& claim) { return Mention(claim.model + ".tra"); };
    const std::string_view remedy = "; keep the two models in separate folders";
    const auto ours = std::ranges::find(claims, stem_, &RewardClaim::model);
    if (ours == claims.begin() && claims.size() > 1 && claims[1].strength >= kInRun) {
      warnings.push_back(Cat(Mention(file.name), " is read as this model's, but could belong to ",
                             model_of(claims[1]), remedy));
    } else if (ours != claims.begin() && ours->strength != kStray) {
      warnings.push_back(Cat(Mention(file.name), " is not read, as it seems to belong to ",
                             model_of(claims[0]), remedy));
    }
    return ours == claims.begin();
  }

  void Take(const Neighbour& file, const std::string& infix) {
    if (taken_ != nullptr && taken_->ending == file.ending && taken_->base == file.base) {
      if (other_compressions_.contains(file.compression)) return;  // m.lab.gz is m.tra.gz's.
      return warnings.push_back(Cat(Mention(file.name), " is not read, but ", Mention(taken_->name),
                                    " is; remove the one that is out of date"));
    }
    taken_ = &file;
    files.push_back({file.ending->part, folder_ / file.name,
                     infix.empty() ? UnnamedReward(0) : infix,
                     file.ending->infix == Infix::kDotAndName});
  }

  bool LooksLikeCompanion(const Neighbour& file) const {
    if (!StartsWithIgnoringCase(file.name, stem_) || IsOfOtherModel(file)) return false;
    const std::string tail = Lowered(file.name.substr(stem_.size())) + ".";
    // After a number only rewards are this model's: m2.lab is plainly another's.
    const std::string_view ending =
        std::string_view(tail).substr(tail.find_first_not_of("0123456789"));
    const bool is_reward = ending.starts_with(".srew") || ending.starts_with(".trew");
    if (!tail.starts_with('.') && !is_reward) return false;
    const bool is_backup = std::ranges::any_of(files, [&](const Companion& companion) {
      return file.name.starts_with(companion.path.filename().string() + ".");
    });
    return !is_backup && std::ranges::any_of(kTellingWords, [&](std::string_view word) {
      return HasSubstring(tail, Cat(".", word, "."));
    });
  }

  fs::path folder_;
  Neighbour model_;
  const std::string& stem_;
  std::vector<Neighbour> neighbours_;
  RewardOwners owners_;
  std::set<Compression> other_compressions_;  // In which the model lies there too.
  const Neighbour* taken_ = nullptr;          // The last of `files`.
};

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
  return WithoutCompressionSuffix(Lowered(model.string())).ends_with(".pexp");
}

Companions::Companions(const fs::path& model) {
  const std::string name = model.filename().string();
  stem_ = fs::path(name.substr(0, WithoutCompressionSuffix(Lowered(name)).size())).stem().string();
  if (IsCombined(model)) return;
  CompanionSearch search(model, stem_);
  files_ = std::move(search.files);
  warnings_ = std::move(search.warnings);
}

}  // namespace epsim::internal
