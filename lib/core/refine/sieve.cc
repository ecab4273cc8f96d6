#include "core/refine/sieve.h"

#include <array>

#include "base/large.h"
#include "base/tables.h"

namespace epsim::internal {
namespace {

// The sieve works on all pairs, so one in this many must be a candidate.
constexpr std::size_t kSparsestForSieve = 32;
// A tile is the answering states that are handled at once, one bit for each.
constexpr std::size_t kTileWords = 2;
constexpr std::size_t kTileStates = 64 * kTileWords;
using Lanes = std::uint64_t __attribute__((vector_size(8 * kTileWords)));

// Further targets share the last slot, and a state with further choices is spared.
constexpr std::size_t kMostSlots = 4;
constexpr std::size_t kMostLayers = 32;

bool IsEmpty(Lanes lanes) { return (lanes[0] | lanes[1]) == 0; }
void AddLane(Lanes& lanes, std::size_t lane) { lanes[lane / 64] |= BitOf(lane); }

// Transposes a square of 64 by 64 bits in each word of the lanes, by swapping
// ever smaller quarters.
template <unsigned kHalf = 32, std::uint64_t kMask = 0xFFFFFFFF>
void Transpose(Lanes* rows) {
  for (unsigned first = 0; first < 64; first += 2 * kHalf) {
    for (unsigned i = first; i < first + kHalf; ++i) {
      const Lanes swapped = ((rows[i] >> kHalf) ^ rows[i + kHalf]) & kMask;
      rows[i] ^= swapped << kHalf;
      rows[i + kHalf] ^= swapped;
    }
  }
  if constexpr (kHalf > 1) Transpose<kHalf / 2, kMask ^ (kMask << (kHalf / 2))>(rows);
}

// The relation, as a row of bits for each second state.
struct Square {
  Square(std::size_t states, Context& context)
      : words(WordsFor(states)), bits(LargeVector<std::uint64_t>(states * words, 0, context)) {}
  std::span<std::uint64_t> row(std::size_t t) { return std::span(bits).subspan(t * words, words); }

  std::size_t words;
  Bits bits;
};

// Layer i holds the i-th choice of each state of a tile.
struct Layer {
  std::vector<Lanes> with_action;  // By action.
  std::size_t slots = 0;
  std::array<Lanes, kMostSlots> vital = {};  // Where the slot's target must have a partner.
  // By slot and by u: the states whose target in that slot is a partner of u.
  std::array<std::vector<Lanes>, kMostSlots> partners;
};

// What the conditions need to know of the masses.
struct HeavyAndFull {
  HeavyAndFull(const Problem& problem, const Tolerance& tolerance) {
    const Graph& graph = problem.graph;
    for (const ValueId id : Ids(problem.masses.size()))
      is_heavy.push_back(problem.masses[id] > tolerance.units() ? 1 : 0);
    for (const ChoiceId choice : Ids(graph.choice_count())) {
      is_full.push_back(
          problem.masses.all_rows_full() || IsFull(graph.entries(choice), problem.masses) ? 1 : 0);
      action_count = std::max<std::size_t>(action_count, graph.action(choice) + 1);
    }
  }

  std::vector<std::uint8_t> is_heavy;  // By value.
  std::vector<std::uint8_t> is_full;   // By choice.
  std::size_t action_count = 0;
};

class TileSieve {
 public:
  TileSieve(const Graph& graph, const HeavyAndFull& weights) : graph_(graph), weights_(weights) {}

  // Reads the relation, and keeps the tile's new rows until Store.
  void Sift(Square& relation, std::size_t tile) {
    first_ = static_cast<StateId>(tile * kTileStates);
    count_ = std::min<StateId>(kTileStates, graph_.state_count() - first_);
    words_ = relation.words;
    related_.resize(words_ * 64);
    merged_.resize((kTileStates + 1) * words_);
    TileRows rows = NoRows();
    for (const StateId lane : Ids(count_)) rows[lane] = relation.row(first_ + lane).data();
    Gather(rows, related_.data());
    LayOut(relation);
    for (const StateId s : graph_.states()) {
      for (const ChoiceId choice : graph_.choices(s)) {
        if (IsEmpty(related_[s])) break;
        related_[s] &= Answering(choice);
      }
    }
  }

  void Store(Square& relation) {
    for (std::size_t w = 0; w < relation.words; ++w) {
      Transpose(&related_[w * 64]);
      for (const StateId lane : Ids(count_))
        relation.row(first_ + lane)[w] = related_[w * 64 + lane % 64][lane / 64];
    }
  }

 private:
  using TileRows = std::array<const std::uint64_t*, kTileStates>;

  TileRows NoRows() const {
    TileRows rows;
    rows.fill(&merged_[kTileStates * words_]);
    return rows;
  }

  // Turns a row of bits for each lane into lanes for each first state.
  void Gather(const TileRows& rows, Lanes* out) const {
    for (std::size_t w = 0; w < words_; ++w, out += 64) {
      for (std::size_t i = 0; i < 64; ++i) out[i] = Lanes{rows[i][w], rows[i + 64][w]};
      Transpose(out);
    }
  }

  // The partners of any of `entries`.
  const std::uint64_t* RowOf(Entries entries, StateId lane, Square& relation) {
    if (entries.size() == 1) return relation.row(entries[0].target).data();
    const std::span<std::uint64_t> row = std::span(merged_).subspan(lane * words_, words_);
    std::ranges::fill(row, 0);
    for (const Entry entry : entries)
      std::ranges::transform(row, relation.row(entry.target), row.begin(), std::bit_or());
    return row.data();
  }

  void LayOut(Square& relation) {
    spared_ = Lanes{};
    std::size_t depth = 0;
    for (const StateId lane : Ids(count_)) {
      const std::size_t choices = graph_.choices(first_ + lane).size();
      if (choices > kMostLayers) AddLane(spared_, lane);
      if (choices <= kMostLayers) depth = std::max(depth, choices);
    }
    if (layers_.size() < depth) layers_.resize(depth);
    depth_ = depth;
    for (const std::uint32_t i : Ids(depth)) Fill(layers_[i], i, relation);
  }

  void Fill(Layer& layer, std::uint32_t index, Square& relation) {
    layer.with_action.assign(weights_.action_count, Lanes{});
    layer.slots = 1;
    layer.vital = {};
    std::array<Entries, kTileStates> targets;
    for (const StateId lane : Ids(count_)) {
      const IdRange choices = graph_.choices(first_ + lane);
      if (index >= choices.size()) continue;
      const Entries entries = targets[lane] = graph_.entries(choices[index]);
      AddLane(layer.with_action[graph_.action(choices[index])], lane);
      layer.slots = std::clamp(entries.size(), layer.slots, kMostSlots);
      for (const std::size_t j : Ids(std::min(entries.size(), kMostSlots))) {
        if (weights_.is_heavy[entries[j].value] != 0) AddLane(layer.vital[j], lane);
      }
    }
    for (std::size_t j = 0; j < layer.slots; ++j) {
      TileRows rows = NoRows();
      for (const StateId lane : Ids(count_)) {
        if (j >= targets[lane].size()) continue;
        rows[lane] = RowOf(targets[lane].subspan(j, j + 1 < kMostSlots ? 1 : std::dynamic_extent),
                           lane, relation);
      }
      layer.partners[j].resize(words_ * 64);
      Gather(rows, layer.partners[j].data());
    }
  }

  template <std::size_t kSlots>
  Lanes Answering(ChoiceId choice, const Layer& layer, Lanes possible) const {
    std::array<Lanes, kSlots> reached = {};
    for (const auto [target, value] : graph_.entries(choice)) {
      Lanes any = {};
      for (std::size_t j = 0; j < kSlots; ++j) {
        const Lanes partners = layer.partners[j][target];
        reached[j] |= partners;
        any |= partners;
      }
      if (weights_.is_heavy[value] != 0) possible &= any;
    }
    if (weights_.is_full[choice] == 0) return possible;
    for (std::size_t j = 0; j < kSlots; ++j) possible &= reached[j] | ~layer.vital[j];
    return possible;
  }

  // The states of the tile that may be able to answer `choice`.
  Lanes Answering(ChoiceId choice) const {
    Lanes answering = spared_;
    for (const Layer& layer : std::span(layers_).first(depth_)) {
      const Lanes possible = layer.with_action[graph_.action(choice)];
      if (IsEmpty(possible)) continue;
      if (layer.slots <= 2) {
        answering |= layer.slots == 1 ? Answering<1>(choice, layer, possible)
                                      : Answering<2>(choice, layer, possible);
      } else {
        answering |= layer.slots == 3 ? Answering<3>(choice, layer, possible)
                                      : Answering<4>(choice, layer, possible);
      }
    }
    return answering;
  }

  const Graph& graph_;
  const HeavyAndFull& weights_;
  StateId first_ = 0;
  StateId count_ = 0;
  std::size_t words_ = 0;
  Bits merged_;                 // A row for each lane, and an empty one.
  std::vector<Lanes> related_;  // By first state.
  Lanes spared_ = {};
  std::vector<Layer> layers_;  // The first `depth_` are in use; the rest keep their memory.
  std::size_t depth_ = 0;
};

Square EqualLabelsIn(const Graph& graph, Context& context) {
  Square relation(graph.state_count(), context);
  HashMap<LabelSetId, StateId> first_with;
  for (const StateId s : graph.states()) {
    relation.row(first_with.try_emplace(graph.label(s), s).first->second)[s / 64] |= BitOf(s);
  }
  for (const StateId t : graph.states()) {
    if (const StateId first = first_with[graph.label(t)]; first != t)
      std::ranges::copy(relation.row(first), relation.row(t).begin());
    context.Poll(relation.words);
  }
  return relation;
}

}  // namespace

std::optional<Bits> Sift(const Problem& problem, TestKind kind, const PairLayout& candidates,
                         const Tolerance& tolerance) {
  Context& context = problem.context;
  const std::size_t states = problem.graph.state_count();
  const std::size_t tiles = (states + kTileStates - 1) / kTileStates;
  const std::size_t workers = std::min(tiles, context.threads());
  const std::size_t bytes =
      states * states / 4 + workers * states * sizeof(Lanes) * kMostSlots * kMostLayers;
  if (kind.symmetric || !kind.filters().sieve || !problem.tuning.sieve ||
      candidates.pair_count() < states * states / kSparsestForSieve || !context.CanSpare(bytes)) {
    return std::nullopt;
  }
  context.Enter("sieve");
  ++context.statistics().sieves;
  const Reservation memory(context, bytes);
  const HeavyAndFull weights(problem, tolerance);
  std::vector sieves(workers, TileSieve(problem.graph, weights));
  Square relation = EqualLabelsIn(problem.graph, context);

  // A round costs about as much as the exact tests of this many pairs.
  const std::size_t price = states * states / kTileStates;
  for (std::size_t before = states * states, left = 0;; before = left) {
    for (std::size_t tile = 0; tile < tiles; tile += workers) {
      const std::size_t count = std::min(workers, tiles - tile);
      context.Parallel(count, [&](std::size_t i) { sieves[i].Sift(relation, tile + i); });
      for (std::size_t i = 0; i < count; ++i) sieves[i].Store(relation);
      context.Poll(count * problem.graph.Size());
    }
    left = 0;
    for (const StateId t : problem.graph.states()) {
      for (const std::uint64_t word : relation.row(t)) left += CountBits(word);
      context.Poll(relation.words);
    }
    if (left <= price || before <= left + price) break;
  }

  Bits possible = LargeVector<std::uint64_t>(candidates.word_count(), 0, context);
  for (const StateId t : problem.graph.states()) {
    ForEachBit(relation.row(t), [&](std::size_t s) {
      const auto [word, bit] = candidates.Find({static_cast<StateId>(s), t});
      if (word != kNoWord) possible[word] |= bit;
    });
    context.Poll(states);
  }
  return possible;
}

}  // namespace epsim::internal
