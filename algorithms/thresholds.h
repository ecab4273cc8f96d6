// Every threshold of a heuristic, with the measurement behind it. None changes an answer.
//
// The search counts its work in arcs looked at, and refinement in about nanoseconds.
#ifndef EPSIM_ALGORITHMS_THRESHOLDS_H_
#define EPSIM_ALGORITHMS_THRESHOLDS_H_

#include <cstddef>
#include <cstdint>

namespace epsim::internal {

namespace threshold {

inline constexpr std::size_t kLeastArcsToKeepFlow = 64;
inline constexpr std::size_t kMostBytesOfKeptFlows = std::size_t{2} << 30U;
inline constexpr std::size_t kLeastSignaturesPerThread = 4096;
inline constexpr int kEnvelopePassesForShrinking = 4;
inline constexpr int kEnvelopePassesForAllPairs = 8;
inline constexpr int kEnvelopePassesForOnePair = 3;
inline constexpr std::size_t kCuttingPerEntry = 8;
inline constexpr std::uint32_t kLeastRemovalsToWakeWord = 24;
inline constexpr std::size_t kWordsSpreadPerTest = 2;
inline constexpr std::size_t kLeastPairsPerWordForKernels = 4;
inline constexpr std::size_t kLeastWorkForThreads = 100'000;
inline constexpr std::size_t kCostOfListedPair = 256;
inline constexpr std::size_t kMostBlockTestsPerPair = 16;
inline constexpr std::size_t kSparsestForSieve = 32;
inline constexpr std::size_t kLeastPercentOfNamesakes = 75;
inline constexpr std::size_t kLeastSizeForShortcut = 1 << 15;
inline constexpr std::size_t kEntriesPerArcOfShortcut = 2;
inline constexpr std::size_t kEntriesPerWastedArcOfShortcut = 64;
inline constexpr std::size_t kCandidatesPerLoneTest = 64;
inline constexpr std::size_t kFewAnswers = 16;
inline constexpr std::size_t kStatesPerExtraPartner = 8;
inline constexpr std::size_t kMostPairsInBatch = 4096;
inline constexpr std::size_t kLeastArcsInBatch = 16384;
inline constexpr std::size_t kMostArcsInBatch = 1 << 20;
inline constexpr std::size_t kVisitsPerArc = 2;
inline constexpr std::size_t kMostWastePerEntryInGuess = 16;
inline constexpr std::size_t kVisitsPerTest = 4;
inline constexpr std::size_t kEntriesOfEnvelopePerArc = 4;
inline constexpr std::size_t kMostExclusions = 16;
inline constexpr double kSlowdownWithoutKernel = 16;
inline constexpr double kEntriesInKernelPerArc = 256;
inline constexpr std::size_t kLeastWasteToHandOver = 512;
inline constexpr std::size_t kNanosecondsPerArc = 32;
inline constexpr std::size_t kMostPartnersInGuess = 4;
inline constexpr std::size_t kPatiencePerEntry = 8;
inline constexpr std::int64_t kFirstProbeDivisor = 1000;
inline constexpr std::size_t kSweepPerPair = 1 << 16;
inline constexpr std::size_t kMostKeptRefutations = 16;
// Evidence explains an envelope pair by pair while those pairs have at most this many entries, and
// one more for so many of the graph. On a long walk their number is the square of its length.
inline constexpr std::size_t kLeastEntriesExplainedByPairs = 16384;
inline constexpr std::size_t kEntriesPerEntryExplainedByPairs = 16;

// Bounds on reachability. These change how tight and how small, and never what is sound.
// Work is counted in edges looked at. A component gets some sweeps, then as much work for
// policies, and so on with four times the work, until it has had both of the last two.
inline constexpr std::size_t kFirstSweeps = 16;
inline constexpr std::size_t kLastSweeps = 1024;
inline constexpr std::size_t kLastWorkOnComponent = std::size_t{1} << 28U;
// Each round takes linear time, and a model can need one for each state.
inline constexpr int kMostRoundsForCertainty = 32;
// A search for epsilon then costs less than ten shrinks.
inline constexpr int kMostShrinksForWidth = 8;

}  // namespace threshold

}  // namespace epsim::internal

#endif  // EPSIM_ALGORITHMS_THRESHOLDS_H_
