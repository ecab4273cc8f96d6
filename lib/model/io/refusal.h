// How the readers refuse input, and the limits past which they do. A parser
// throws without a location; Locating adds it on the way out.
#ifndef EPSIM_MODEL_IO_REFUSAL_H_
#define EPSIM_MODEL_IO_REFUSAL_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "base/text.h"
#include "epsim/error.h"

namespace epsim::internal {

// docs/formats.md lists these.
inline constexpr std::size_t kLongestLine = std::size_t{64} << 20;
inline constexpr std::uint64_t kMostDecompressedBytes = std::uint64_t{64} << 30;
inline constexpr int kMostCompressionLayers = 2;
inline constexpr std::size_t kMostArchiveMembers = 100'000;
inline constexpr std::size_t kLargestUmbIndex = std::size_t{16} << 20;
inline constexpr int kDeepestUmbIndex = 32;
inline constexpr std::size_t kMostRewardStructures = 10'000;
// States and choices can be declared without being listed. There may be this
// many more of them than the file has bytes.
inline constexpr std::size_t kMostUnlisted = std::size_t{1} << 24;

template <class... Pieces>
[[noreturn, gnu::cold]] void Refuse(const Pieces&... cause) {
  throw Error(ErrorKind::kBadInput, Cat(cause...));
}

template <class... Pieces>
[[noreturn, gnu::cold]] void RefuseAndAdvise(Option helpful, const Pieces&... cause) {
  throw Error(ErrorKind::kBadInput, Cat(cause...), {}, {helpful});
}

[[noreturn]] void RefusePastLimit(std::string_view what, std::uint64_t limit);

// For compressed or archived bytes, which have no lines.
[[noreturn]] void RefuseAsDamaged(const std::string& file, std::string_view reason);

// Throws unless a file of `bytes` justifies `count` things.
void RequirePlausible(std::uint64_t count, std::string_view things, std::uint64_t bytes);

// The models that epsim recognises but cannot compare.
enum class ForeignModel {
  kCtmdp,
  kTimed,
  kInterval,
  kParametric,
  kPartiallyObservable,
  kGame,
};

// `evidence` says what gave the model away.
[[noreturn]] void RefuseModel(ForeignModel kind, std::string_view evidence);

// Throws if `type`, in any case, is a tool's name for a foreign model.
void RefuseIfForeignType(std::string_view type);

// Throws `error` with `where` for whatever part of its location it lacks.
// Running out of time or memory is no fault of a place, and gets none.
[[noreturn]] void RethrowAt(const Error& error, const Location& where);

// Runs `body`, and asks `where` for the location only if it throws.
template <class Where, class Body>
auto Locating(const Where& where, const Body& body) {
  try {
    return body();
  } catch (const Error& error) {
    RethrowAt(error, where());
  }
}

// For a fault that shows only after its line has gone by.
template <class Body>
auto AtLine(std::size_t line, const Body& body) {
  return Locating([line] { return Location{.line = line}; }, body);
}

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_REFUSAL_H_
