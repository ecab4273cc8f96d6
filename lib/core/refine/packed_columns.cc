#include "core/refine/packed_columns.h"

#include <map>

#include "core/step/combined.h"

namespace epsim::internal {
namespace {

// A layer holds each column's n-th choice with one action.
using LayerKey = std::pair<ActionId, std::uint32_t>;

template <class Visit>
void ForEachLayerOf(const Graph& graph, StateId column, Visit visit) {
  LayerKey key = {kNone, 0};
  for (const ChoiceId choice : graph.choices(column)) {
    key = {graph.action(choice), key.first == graph.action(choice) ? key.second + 1 : 0};
    visit(key, graph.entries(choice));
  }
}

// `rows` has 64 columns and their masses. Where a lane has no target, its column must count for
// nothing, whatever it is. That of a neighbour keeps the reads of a kernel close together.
void FillGaps(std::span<std::int32_t> rows) {
  for (std::size_t lane = 63; lane-- > 0;) {
    if (rows[lane] == 0 && rows[64 + lane] == 0 && lane % 8 != 7) rows[lane] = rows[lane + 1];
  }
  for (std::size_t lane = 1; lane < 64; ++lane) {
    if (rows[lane] == 0 && rows[64 + lane] == 0) rows[lane] = rows[lane - 1];
  }
}

}  // namespace

std::vector<const Kernel*> UsableKernels() {
  std::vector<const Kernel*> kernels = {PortableKernel()};
#ifdef __x86_64__
  // NOLINTBEGIN(*-bool-conversion): one compiler gives an int, and the other a bool.
  if (__builtin_cpu_supports("avx2")) kernels.push_back(Avx2Kernel());
  if (__builtin_cpu_supports("avx512bw")) kernels.push_back(Avx512Kernel());
    // NOLINTEND(*-bool-conversion)
#endif
  std::erase(kernels, nullptr);
  return kernels;
}

bool PackedColumns::Fits(const Graph& graph, StateId state) {
  const auto is_narrow = [&](ChoiceId c) { return graph.entries(c).size() <= kWidestInKernel; };
  return !graph.IsWildcard(state) && graph.choices(state).size() <= kMostChoicesInKernel &&
         std::ranges::all_of(graph.choices(state), is_narrow);
}

PackedColumns::PackedColumns(const BitRows& rows, const Problem& problem, CoarseScale scale)
    : memory_(problem.context), words_(WordsFor(rows.column_count())) {
  masses_.reserve(problem.masses.size());
  for (const ValueId id : Ids(problem.masses.size()))
    masses_.push_back(scale.Floor(problem.masses[id]));
  for (const std::uint32_t w : Ids(words_.size())) {
    Word word = Pack(rows.graph(), IdsBetween(64 * w, std::min(64 * w + 64, rows.column_count())));
    const std::size_t bytes = BytesOf(word.layers, word.data, word.target_words);
    if (!problem.context.CanSpare(bytes)) return;
    memory_.Resize(memory_.bytes() + bytes);
    words_[w] = std::move(word);
  }
}

auto PackedColumns::Pack(const Graph& graph, IdRange columns) const -> Word {
  struct Plan {
    std::uint32_t width = 1;
    std::uint64_t lanes = 0;
    std::size_t offset = 0;
  };
  Word word;
  std::map<LayerKey, Plan> plans;
  for (const StateId column : columns) {
    if (!Fits(graph, column)) continue;
    std::size_t layers = plans.size();
    ForEachLayerOf(graph, column, [&](LayerKey key, Entries) { layers += 1 - plans.count(key); });
    if (layers > kMostChoicesInKernel) continue;
    word.lanes |= BitOf(column);
    word.plain_lanes |= CanMix(graph, column) ? 0 : BitOf(column);
    ForEachLayerOf(graph, column, [&](LayerKey key, Entries entries) {
      Plan& plan = plans[key];
      plan.width = std::max(plan.width, static_cast<std::uint32_t>(entries.size()));
      plan.lanes |= BitOf(column);
    });
  }
  for (Plan& plan : plans | std::views::values) {
    plan.offset = word.data.size();
    word.data.resize(plan.offset + 64, -1);
    word.data.resize(word.data.size() + std::size_t{128} * plan.width);
  }
  for (const auto& [key, plan] : plans) {
    word.layers.push_back({key.first, plan.width, plan.lanes, &word.data[plan.offset]});
  }
  for (const StateId column : columns) {
    if ((word.lanes & BitOf(column)) == 0) continue;
    ForEachLayerOf(graph, column, [&](LayerKey key, Entries entries) {
      std::int32_t* const lane = &word.data[plans[key].offset + column % 64];
      lane[0] = 0;
      for (std::size_t j = 0; j < entries.size(); ++j) {
        lane[64 * (2 * j + 1)] = static_cast<std::int32_t>(entries[j].target);
        lane[0] += lane[64 * (2 * j + 2)] = masses_[entries[j].value];
        word.target_words.push_back(entries[j].target / 64);
      }
    });
  }
  for (const Plan& plan : plans | std::views::values) {
    for (const std::size_t j : Ids(plan.width)) {
      FillGaps(std::span(word.data).subspan(plan.offset + 64 * (2 * j + 1), 128));
    }
  }
  std::ranges::sort(word.target_words);
  word.target_words.erase(std::unique(word.target_words.begin(), word.target_words.end()),
                          word.target_words.end());
  return word;
}

}  // namespace epsim::internal
