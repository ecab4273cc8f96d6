// The files that lie beside a .tra file and belong to its model.
#ifndef EPSIM_MODEL_IO_EXPLICIT_COMPANIONS_H_
#define EPSIM_MODEL_IO_EXPLICIT_COMPANIONS_H_

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "model/io/streams/packing.h"

namespace epsim::internal {

enum class Part { kLabels, kStateNames, kChoiceLabels, kStateRewards, kTransitionRewards };

struct Companion {
  Part part;
  std::filesystem::path path;
  std::string reward_name = {};  // What its name calls the structure.
  bool is_storms = false;        // A reward file that is named as Storm's are.
};

// `plain` with the suffix of some compression, or of none, if such a file exists.
std::optional<std::filesystem::path> FindInAnyCompression(const std::filesystem::path& plain,
                                                          Compression preferred);

// Whether this is a .pexp file, which holds its companions itself.
bool IsCombined(const std::filesystem::path& model);

// For m.tra: m.lab, m.sta, m.choicelab, m.srew, m.trew, m1.srew, ..., m.state.rew,
// m.trans.rew, m.tra.rew and m.NAME.state.rew, ...; each perhaps compressed, and
// with its ending in any case.
class Companions {
 public:
  Companions() = default;
  explicit Companions(const std::filesystem::path& model);

  // Sorted by part. Of one file in several compressions, only one is listed:
  // that which is compressed as the model is, if there is such.
  const std::vector<Companion>& files() const { return files_; }

  // A warning for each file that looks like a companion and is not listed, or
  // that is listed and could be another model's.
  const std::vector<std::string>& warnings() const { return warnings_; }

  // The name "m", without folder; empty for a stream.
  const std::string& stem() const { return stem_; }

 private:
  std::string stem_;
  std::vector<Companion> files_;
  std::vector<std::string> warnings_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_EXPLICIT_COMPANIONS_H_
