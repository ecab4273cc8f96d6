// Model files. These functions live in the library epsim::io; docs/formats.md
// says what each format holds, and the limits.
//
//   const Model model = ReadModel("brp.tra.xz");  // With brp.lab and brp.sta.
//   WriteModel(model, "brp.pa");
#ifndef EPSIM_IO_H_
#define EPSIM_IO_H_

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <map>
#include <string>
#include <string_view>

#include "epsim/limits.h"
#include "epsim/model.h"
#include "epsim/rational.h"

namespace epsim {

enum class Format {
  kAuto,  // By content when reading, by the file's name when writing.
  kPa,
  kPrism,
  kStorm,
  kDrn,
  kAut,
  kUmb,
  kDot,    // Graphviz: AALpy's models are read, and drawings are written.
  kTable,  // CSV: a log of runs, a table of steps, or a matrix. Only read.
};

// What becomes of a state without choices.
enum class Deadlocks {
  kByFormat,  // kLoop for PRISM's and Storm's explicit files, no change elsewhere.
  kLoop,      // It gets a self-loop, and the label "deadlock".
  kStuck,     // It stays stuck, and states labelled "deadlock" lose their self-loops.
};

struct ReadOptions {
  Format format = Format::kAuto;
  NumberRule numbers = NumberRule::kSimplest;
  Deadlocks deadlocks = Deadlocks::kByFormat;
  // Accept rows that sum to less than 1 in PRISM's and Storm's formats, where
  // they more often mean a continuous-time model.
  bool subdistributions = false;
  // Told of anything that was assumed or left out, such as a missing .lab file.
  std::function<void(const std::string&)> warn = {};
  // Scale every row that has any mass to sum to 1, as for probabilities that were
  // rounded to two digits. Model::rounding() includes the change.
  bool normalize = false;
  // A table's own names for the columns "run", "state", "action", "next", "count", "label" and
  // "reward", as in {{"run", "case"}}. An empty name leaves the column out.
  std::map<std::string, std::string> columns = {};
  // The numbers of a .tra file that does not say its type are rates. Other files go by what they
  // say.
  bool ctmc = false;
};

// Reads a file, which may be compressed, and the companions that lie beside
// it. Throws Error for bad input, with file and line, and at a limit.
Model ReadModel(const std::filesystem::path& path, const ReadOptions& options = {},
                const Limits& limits = {});

// Reads a format that needs no companions. `name` stands for it in errors.
// No limit can end a wait inside the stream; for a pipe, give its path instead.
Model ReadModel(std::istream& in, std::string_view name, const ReadOptions& options = {},
                const Limits& limits = {});

struct WriteOptions {
  Format format = Format::kAuto;
  // Told of anything that the format holds only in another form, or not at
  // all although no answer depends on it, such as the names of states; and of
  // what PRISM or Storm would refuse or misread.
  std::function<void(const std::string&)> warn = {};
  // Write each probability and reward as the nearest double, never as a
  // fraction, as PRISM's numeric engines need. For PRISM's files, DRN and UMB.
  // There is a warning if the file then reads back as another model.
  bool doubles = false;
};

// Writes the file and its companions, all or none. Throws Error, naming a
// format that would do, if this one cannot hold the model.
void WriteModel(const Model& model, const std::filesystem::path& path,
                const WriteOptions& options = {}, const Limits& limits = {});

// Writes any file whole or not at all: if `write` throws or the disk fills up,
// a file already at `path` is unharmed. A device, a pipe or an open descriptor
// such as /dev/stdout is written at once, and what it holds already stays.
void WriteFile(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);

}  // namespace epsim

#endif  // EPSIM_IO_H_
