// gzip, xz and tar. Nothing is ever unpacked to disk.
#ifndef EPSIM_MODEL_IO_STREAMS_PACKING_H_
#define EPSIM_MODEL_IO_STREAMS_PACKING_H_

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "model/io/streams/input.h"

namespace epsim::internal {

// Runs `read` on the content of `raw`, which may be compressed, and blames its
// errors on the line last read. Checksums are verified even if `read` stops early.
void ReadUnpacked(std::unique_ptr<Input> raw, const std::function<void(Input&)>& read);

bool IsTar(Input& input);

// Calls `visit` with the name and content of each regular file, in order, and `visit_link` with
// the name of each hard or symbolic link and that of its target. Returns whether the archive has
// its closing mark, which is the only sign of a cut between two members.
bool ForEachTarMember(
    Input& tar, const std::function<void(const std::string&, Input&)>& visit,
    const std::function<void(const std::string&, const std::string&)>& visit_link = {});

enum class Compression { kPlain, kGzip, kXz };

// What the name ends with: ".gz", ".xz" or neither.
Compression CompressionOf(std::string_view file_name);
std::string_view SuffixOf(Compression compression);
std::string_view WithoutCompressionSuffix(std::string_view file_name);

// Takes the next bytes of a file, or throws.
using Sink = std::function<void(std::string_view)>;

// Passes what `produce` writes on to `sink`.
void WriteCompressed(Compression compression, const Sink& sink,
                     const std::function<void(const Sink&)>& produce);

using AddMember = std::function<void(const std::string& name, std::string_view content)>;
void WriteTar(const Sink& sink, const std::function<void(const AddMember&)>& produce);

// Holds no copy of the member. As its size comes first, `produce` is called
// twice, and must write the same bytes each time.
void WriteTarOfOne(const Sink& sink, const std::string& name,
                   const std::function<void(const Sink&)>& produce);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_STREAMS_PACKING_H_
