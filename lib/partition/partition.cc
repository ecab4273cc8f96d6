#include "partition/partition.h"

#include <bit>
#include <functional>
#include <numeric>

namespace epsim::internal {
namespace {

constexpr std::size_t kBytesPerElement = 48;  // With scratch space and blocks.

}  // namespace

Partition::Partition(std::uint32_t size, Context& context,
                     absl::FunctionRef<std::uint32_t(Element)> kind_of)
    : memory_(context, size * kBytesPerElement), order_(size), places_(size) {
  if (size == 0) return;
  // Untouched pages cost nothing, and growing would copy.
  blocks_.reserve(size);
  births_.reserve(size);
  signatures_.reserve(size);
  blocks_.push_back({0, 0, size});
  births_.push_back({0, 0});

  for (const Element x : Ids(size)) {
    const std::uint32_t kind = places_[x].position = kind_of(x);
    if (cuts_.size() <= kind) cuts_.resize(kind + 1);
    ++cuts_[kind];
  }
  std::exclusive_scan(cuts_.begin(), cuts_.end(), cuts_.begin(), 0U);
  for (const Element x : Ids(size)) order_[places_[x].position = cuts_[places_[x].position]++] = x;
  cuts_.erase(std::unique(cuts_.begin(), cuts_.end()), cuts_.end());
  std::erase_if(cuts_, [&](std::uint32_t cut) { return cut == 0 || cut == size; });
  Cut(0);
  EndRound();
}

void Partition::TouchAll() {
  for (const BlockId id : Ids(blocks_.size())) {
    Block& block = blocks_[id];
    if (block.end - block.begin == 1) continue;
    if (block.touched_end == block.begin) touched_.push_back(id);
    block.touched_end = block.end;
  }
}

void Partition::SplitBySignatures() {
  std::span<const std::uint64_t> rest = signatures_;
  for (const BlockId block : touched_) {
    const std::uint32_t count = Count(Touched(block));
    const std::span<const std::uint64_t> signatures = rest.first(count);
    rest = rest.subspan(count);
    cuts_.clear();
    if (std::ranges::adjacent_find(signatures, std::not_equal_to()) != signatures.end()) {
      Group(block, signatures);
    }
    if (count < members(block).size()) cuts_.push_back(count);
    Cut(block);
  }
  EndRound();
}

// A stable counting sort of the touched members by signature. Leaves the
// borders between the groups in `cuts_`.
void Partition::Group(BlockId block, std::span<const std::uint64_t> signatures) {
  const std::span<Element> touched = Touched(block);
  const std::size_t mask = std::bit_ceil(signatures.size() + signatures.size() / 2) - 1;
  table_.assign(mask + 1, kNone);  // Open addressing; holds the first index of each group.
  group_of_.resize(signatures.size());
  for (const std::uint32_t i : Ids(signatures.size())) {
    std::size_t slot = signatures[i] & mask;
    while (table_[slot] != kNone && signatures[table_[slot]] != signatures[i]) {
      slot = (slot + 1) & mask;
    }
    if (table_[slot] == kNone) {
      table_[slot] = i;
      group_of_[i] = Count(cuts_);
      cuts_.push_back(1);
    } else {
      group_of_[i] = group_of_[table_[slot]];
      ++cuts_[group_of_[i]];
    }
  }
  std::exclusive_scan(cuts_.begin(), cuts_.end(), cuts_.begin(), 0U);
  unsorted_.assign(touched.begin(), touched.end());
  for (const std::uint32_t i : Ids(unsorted_.size())) touched[cuts_[group_of_[i]]++] = unsorted_[i];
  cuts_.pop_back();
  Renumber(block);
}

void Partition::Renumber(BlockId block) {
  for (std::uint32_t i = blocks_[block].begin; i < blocks_[block].touched_end; ++i) {
    places_[order_[i]].position = i;
  }
}

void Partition::Cut(BlockId block) {
  const std::uint32_t begin = blocks_[block].begin;
  blocks_[block].touched_end = begin;
  if (cuts_.empty()) return;
  cuts_.push_back(blocks_[block].end - begin);
  std::uint32_t largest = 0;
  for (std::uint32_t from = 0; const std::uint32_t to : cuts_) {
    largest = std::max(largest, to - std::exchange(from, to));
  }
  for (std::uint32_t from = 0; const std::uint32_t to : cuts_) {
    const Block part = {begin + from, begin + from, begin + to};
    if (to - std::exchange(from, to) == largest) {
      blocks_[block] = part;
      largest = 0;
      continue;
    }
    for (std::uint32_t i = part.begin; i < part.end; ++i) places_[order_[i]].block = block_count();
    blocks_.push_back(part);
    births_.push_back({block, round_});
  }
}

void Partition::EndRound() {
  touched_.clear();
  ++round_;
}

SplitTree Partition::Tree() const {
  SplitTree tree = {std::vector<BlockId>(places_.size()), births_};
  for (const Element x : Ids(places_.size())) tree.block_of[x] = places_[x].block;
  return tree;
}

std::vector<std::uint32_t> Partition::Classes() const {
  return InOrderOfFirstUse(Tree().block_of, block_count());
}

}  // namespace epsim::internal
