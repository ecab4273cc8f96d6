// From a file's name to the writer of its format.
#include <array>

#include "base/strings.h"
#include "epsim/io.h"
#include "model/io/writing.h"

namespace epsim {
namespace internal {
namespace {

constexpr auto kExtensions = std::to_array<std::pair<std::string_view, Format>>({
    {".pa", Format::kPa},
    {".tra", Format::kPrism},
    {".pexp", Format::kPrism},
    {".drn", Format::kDrn},
    {".aut", Format::kAut},
    {".umb", Format::kUmb},
    {".dot", Format::kDot},
    {".gv", Format::kDot},
});

Format FormatOfName(const std::filesystem::path& path) {
  const std::filesystem::path plain = WithoutCompressionSuffix(path.string());
  const std::string extension = Lowered(plain.extension().string());
  for (const auto& [known, format] : kExtensions) {
    if (extension == known) return format;
  }
  throw Error(ErrorKind::kInvalidArgument,
              "the name tells no format; end it in .pa, .tra, .pexp, .drn, .aut, .umb or .dot");
}

void Write(Format format, Writing& writing) {
  if (format > Format::kPa && writing.model().HasSamples())
    writing.Warn("the counts behind the probabilities are left out; a .pa file keeps them");
  switch (format) {
    case Format::kTable:
      throw Error(ErrorKind::kUnsupported,
                  "tables are only read; write a .pa file, which keeps their counts");
    case Format::kAuto:
      return Write(FormatOfName(writing.path()), writing);
    case Format::kPa:
      writing.LayOutDelays({.has_rates = true});
      writing.KeepExactNumbers();
      return WritePa(writing);
    case Format::kPrism:
      writing.LayOutDelays({.has_rates = true});
      writing.WarnOfRounding();
      return WritePrism(writing);
    case Format::kDrn:
      writing.LayOutDelays(
          {.has_rates = writing.IsCtmc(), .comes_first = true, .has_empty_rows = writing.IsCtmc()});
      writing.WarnOfRounding();
      return WriteDrn(writing);
    case Format::kAut:
      writing.KeepExactNumbers();
      return WriteAut(writing);
    case Format::kUmb:
      writing.LayOutDelays({.has_empty_rows = writing.IsCtmc()});
      writing.WarnOfRounding();
      return WriteUmb(writing);
    case Format::kDot:
      writing.LayOutDelays({.has_rates = true});
      writing.KeepExactNumbers();
      return WriteDot(writing);
    case Format::kStorm:
      writing.LayOutDelays({.has_rates = true, .comes_first = true});
      writing.WarnOfRounding();
      return WriteStorm(writing);
  }
  throw Error(ErrorKind::kInvalidArgument, "there is no such format");
}

}  // namespace
}  // namespace internal

void WriteModel(const Model& model, const std::filesystem::path& path, const WriteOptions& options,
                const Limits& limits) {
  internal::Guarded([&] {
    internal::Context context(limits);
    context.Enter("writing");
    // Storm reads no fractions in its explicit files.
    const bool doubles = options.doubles || options.format == Format::kStorm;
    internal::Writing writing(model, path, doubles, context);
    internal::Locating([&] { return Location{path.string()}; },
                       [&] { internal::Write(options.format, writing); });
    writing.files().Commit();
    if (!options.warn) return;
    for (const std::string& warning : writing.warnings()) {
      options.warn(internal::Cat(internal::Printable(path.string()), ": ", warning));
    }
  });
}

}  // namespace epsim
