// Every threshold of a heuristic, with its reason or measurement. None changes a distance or
// verdict.
//
// The search counts its work in arcs looked at, and refinement in about nanoseconds. "Entries" are
// the states, choices and transitions of the graph together. Times are CPU seconds with one thread,
// and vary by a fifth; "level" means that the values tried were that close. docs/performance.md
// says where the models come from.
#ifndef EPSIM_BASE_THRESHOLDS_H_
#define EPSIM_BASE_THRESHOLDS_H_

#include <cstddef>
#include <cstdint>

namespace epsim::internal::threshold {

// --- Flows.
// Smaller networks are solved as fast as they are looked up: on wlan, keeping none is level.
inline constexpr std::size_t kLeastArcsToKeepFlow = 64;
// Reuse saves a factor, not an order of growth, so it gets no more even on a large machine.
inline constexpr std::size_t kMostBytesOfKeptFlows = std::size_t{2} << 30U;

// --- Combined transitions.
// Trying all 31 sets of five targets still takes less than the smallest linear program.
inline constexpr std::size_t kMostTargetsForLoneSets = 5;
// About ten megabytes for each thread.
inline constexpr std::size_t kMostChallengesWithKeptSets = 1 << 16;

// --- Partitions.
// That many signatures take about as long as waking a thread.
inline constexpr std::size_t kLeastSignaturesPerThread = 4096;
// The share of states outside the core that pays for a copy of the core.
inline constexpr std::size_t kLeastPercentPeeled = 25;
// Passes end early once one splits nothing. One pass is level on zeroconf and on brp's all pairs.
inline constexpr int kEnvelopePassesForOnePair = 3;
inline constexpr int kEnvelopePassesForAllPairs = 8;
inline constexpr int kEnvelopePassesForShrinking = 4;
// Past this, shrinking halves its gap, as cutting one piece at a time could take quadratic time.
inline constexpr std::size_t kCuttingPerEntry = 8;

// --- The shortcut. Without it zeroconf takes 0.18 for 0.06; where it fails it adds about a tenth.
// Below this size the quotient takes about a millisecond, and serves later questions too.
inline constexpr std::size_t kLeastSizeForShortcut = 1 << 15;
// Enough to walk all of brp; twice as much settled no more of six models.
inline constexpr std::size_t kEntriesPerArcOfShortcut = 2;
// With 64 it gives up on crowds, which then takes 0.10 for 0.07.
inline constexpr std::size_t kEntriesPerWastedArcOfShortcut = 8;

// --- Guesses. Without namesakes a sampled chain takes 1.5 for 0.26, and without the shape brp
// against an estimate 0.60 for 0.28.
// Edited copies are near 100, and renumbered ones near 0.
inline constexpr std::size_t kLeastPercentOfNamesakes = 75;
// 16 is level on wlan against an estimate.
inline constexpr std::size_t kMostPartnersInGuess = 4;
// Unbounded, a wrong guess on a complete graph of 200 states took over 3.
inline constexpr std::size_t kMostWastePerEntryInGuess = 16;
// With more answers the first good one is taken, not the best. 1 is level on wlan.
inline constexpr std::size_t kFewAnswers = 16;

// --- The search.
// A guess counts as wrong once this share of the states has a second partner. 1 is level.
inline constexpr std::size_t kStatesPerExtraPartner = 8;
// A pass starts over once its tests have cost as much as its visits. 1 to 16 are level on brp.
inline constexpr std::size_t kVisitsPerTest = 4;
// Visits count as work, or a descent takes hundreds of passes that test nothing.
inline constexpr std::size_t kVisitsPerArc = 2;
// With two threads, batches take herman from 2.8 s to 2.5 s, but a narrow MDP from 1.4 s to 2.4 s.
inline constexpr std::size_t kLeastArcsPerTestInBatch = 4096;
// A batch is worth waking a thread for, and ends soon enough for the budget to be looked at.
inline constexpr std::size_t kLeastArcsInBatch = 1 << 14;
inline constexpr std::size_t kMostArcsInBatch = 1 << 20;
inline constexpr std::size_t kMostPairsInBatch = 4096;
// Of the first probes. 1 to 64 are level on a sampled chain.
inline constexpr std::size_t kPatiencePerEntry = 8;
// The first probe from below is at one over this. 50 is level on brp.
inline constexpr std::int64_t kFirstProbeDivisor = 1000;

// --- Remedies. Without the envelope wlan against an estimate takes over 3 for 0.44.
// With 4, consensus against an estimate takes 0.90 for 0.53, and zeroconf 1.05 for 0.85.
inline constexpr std::size_t kEntriesOfEnvelopePerArc = 1;
// Each costs 12 bytes for each class, and time in every refutation.
inline constexpr std::size_t kMostExclusions = 16;
// With 2048, nand against an estimate takes 1.05 for 1.30 at 256. But with 1024 a sampled MDP is
// handed over needlessly, and takes 33 for 1.5.
inline constexpr double kEntriesInKernelPerArc = 128;
// With 128, a complete graph of 200 states takes 1.29 for 0.86.
inline constexpr double kSlowdownWithoutKernel = 16;
// About the cost of setting up the smallest refinement.
inline constexpr std::size_t kLeastWasteToHandOver = 512;
// Only compares the two engines' work, to balance descents and splits.
inline constexpr std::size_t kNanosecondsPerArc = 32;
// Untransposed, two queues of 10,000 states made 10^8 lone tests in 15 and had not finished.
inline constexpr std::size_t kCandidatesPerLoneTest = 64;

// --- The scout.
// Nobody presses Ctrl-C much sooner, so most calls never pay for it.
inline constexpr double kSecondsBeforeScout = 1;
inline constexpr double kShareOfScout = 0.1;
// About a millisecond.
inline constexpr std::size_t kFirstPatienceOfScout = 1 << 14;

// --- Refinement. Without kernels brp's all pairs take over 3 for 0.36.
// Sparser rows would leave most lanes empty.
inline constexpr std::size_t kLeastPairsPerWordForKernels = 4;
// With 1, all pairs of a sampled chain take 0.38 for 0.31; 8 is level on nand.
inline constexpr std::size_t kWordsSpreadPerTest = 8;
// From here on all the sources of a word are queued. Never doing so takes 0.46 for 0.36 on brp.
inline constexpr std::uint32_t kLeastRemovalsToWakeWord = 24;
// About twice the time that it takes to wake a thread.
inline constexpr std::size_t kLeastWorkForThreads = 100'000;
// Against one in a row of bits. With 16, simulation on stabilising2 takes 0.40 for 0.13.
inline constexpr std::size_t kCostOfListedPair = 256;
// Of the most pairs that the block relation may hold, so that giving up wastes little.
inline constexpr std::size_t kMostBlockTestsPerPair = 16;
// The sieve works on all pairs, so one in this many must be a candidate. Without it stabilising2
// takes 0.40 for 0.13.
inline constexpr std::size_t kSparsestForSieve = 32;
// Up to this many pairs of classes for each that is asked about, one sweep replaces the searches.
inline constexpr std::size_t kSweepPerPair = 1 << 16;

// --- Edits. Each kept refutation is tested again after every edit.
inline constexpr std::size_t kMostKeptRefutations = 16;
// After an edit, the kept work may take about as many steps as the cheapest fresh start that needs
// a quotient, and a share of what the last one took. With 2 steps for each entry, the worst edit of
// wlan costs 3.4 fresh starts.
inline constexpr std::uint64_t kLeastStepsBeforeRestart = 1 << 16;
inline constexpr std::uint64_t kStepsBeforeRestartPerEntry = 1;
inline constexpr std::uint64_t kFreshStepsPerStepBeforeRestart = 8;
// Up to this size, looking for classes to merge takes some tens of microseconds.
inline constexpr std::size_t kLargestQuotientAlwaysMerged = 2048;
// Each takes a pass over the classes.
inline constexpr std::size_t kMostAddedStatesMerged = 16;
// With more of the states edited at once, rewriting the model is quicker than an edit for each.
inline constexpr std::size_t kStatesPerEditInBulk = 32;
inline constexpr std::size_t kLeastEditsInBulk = 4;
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

// --- The Kantorovich distance. These change the time, and the bounds only within delta.
// A product's weight is its expanded pairs and their cells. The first takes about a millisecond.
inline constexpr std::size_t kFirstWeightOfProduct = 1 << 15;
// All rounds but the last then add about a third.
inline constexpr std::size_t kGrowthOfProduct = 4;
inline constexpr std::size_t kWeightPerWeightOfBand = 8;
// Sets the first quantum. A finer one costs a few sweeps, and one too coarse a second pass.
inline constexpr double kMostStepsExpected = 1 << 14;
// About twice the time that it takes to wake a thread.
inline constexpr std::size_t kLeastCellsForThreads = 1 << 14;
inline constexpr std::size_t kLeastPairsOfCyclesForThreads = 128;
// A batch sees none of its own values, so a sweep needs many.
inline constexpr std::size_t kLeastPairsOfSharedCycle = 1 << 14;
inline constexpr std::size_t kBatchesPerSweep = 16;
inline constexpr std::size_t kMostPairsInSweepBatch = 1 << 14;
// Work on a cycle is counted in terms of a policy.
inline constexpr std::size_t kTermsPerCell = 4;
inline constexpr std::size_t kTermsPerStepOfElimination = 4;
inline constexpr std::size_t kSweepsBeforePolicies = 3;
inline constexpr std::size_t kWorkOfPoliciesPerSweep = 16;
inline constexpr std::size_t kFirstRoundsOfPolicies = 128;
// A policy is soon replaced, so it is solved only to this share of its residual.
inline constexpr std::int64_t kGainOfPolicy = 1024;
// A residual of this many quanta can be that of the bias alone.
inline constexpr std::int64_t kQuantaBeforePinning = 1 << 16;
inline constexpr std::size_t kFirstSweepsOfPolicy = 32;
// Elimination is tried if, after the first of these, sweeps would need more than the second.
inline constexpr std::size_t kSweepsBeforeElimination = 8;
inline constexpr int kSweepsPerElimination = 128;
inline constexpr std::size_t kGrowthOfElimination = 4;

}  // namespace epsim::internal::threshold

#endif  // EPSIM_BASE_THRESHOLDS_H_
