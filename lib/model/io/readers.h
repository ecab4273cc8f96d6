// The reader of each format. Those for text expect Input::BeginText to have
// been called, and leave it to the caller to add the file and line to errors.
#ifndef EPSIM_MODEL_IO_READERS_H_
#define EPSIM_MODEL_IO_READERS_H_

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "model/io/explicit/companions.h"
#include "model/io/reading.h"
#include "model/io/streams/input.h"

namespace epsim::internal {

// Looks at the text without consuming it. Throws Error if it holds no model.
Format DetectFormat(Input& input);

// The first line of every .pa file that epsim writes, up to the version.
inline constexpr std::string_view kPaHeader = "# epsim model, format version ";
inline constexpr std::uint32_t kPaVersion = 2;  // Only a model that needs it is written so.

void ReadPa(Input& input, Reading& reading);
void ReadDrn(Input& input, Reading& reading);
void ReadAut(Input& input, Reading& reading);
void ReadDot(Input& input, Reading& reading);
void ReadTable(Input& input, Reading& reading);

// Whether an .aut label ends in CADP's "prob P" or "rate R", and so is more than an action.
bool HasCadpWeight(std::string_view label);

// An .aut label as mCRL2 understands it: with the parts of a|b sorted.
std::string SortedMultiAction(std::string_view label);

// Lines of PRISM's and Storm's files are nearly always sorted, and then go
// straight into the model. Otherwise all must be held first.
enum class LineOrder { kAssumeSorted, kAny };
// Thrown under kAssumeSorted: start again with kAny.
struct MaybeUnsorted {};

void ReadPrism(Input& input, const Companions& companions, LineOrder order, Reading& reading);
void ReadStorm(Input& input, const Companions& companions, LineOrder order, Reading& reading);

// The members of a tar archive, by name.
using Members = std::map<std::string, std::string, std::less<>>;
inline constexpr std::string_view kUmbIndex = "index.json";

void ReadUmb(const Members& members, Reading& reading);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_READERS_H_
