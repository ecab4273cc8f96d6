#include "analysis/kantorovich/schedule.h"

#include <algorithm>
#include <numeric>

namespace epsim::internal::kantorovich {
namespace {

// A mark is 0 before the visit, then the pair's place on the stack, and at last this bit with the
// number of levels up to its own.
constexpr std::uint32_t kDone = 1U << 31U;

}  // namespace

// Tarjan's algorithm, with its own stack.
class Schedule::Finder {
 public:
  Finder(const Product& product, Schedule& schedule, Context& context)
      : product_(product),
        schedule_(schedule),
        context_(context),
        marks_(LargeVector<std::uint32_t>(product.size(), 0)) {
    for (const PairId id : Ids(product.size())) {
      if (product.IsFrontier(id) || product.lower()[id] == product.upper()[id]) marks_[id] = kDone;
    }
  }

  // Starting from the last pair, a product without cycles mostly takes no descent at all.
  std::vector<std::uint32_t> Run() && {
    for (PairId id = product_.size(); id-- > 0;) {
      if (marks_[id] != 0) continue;
      for (Enter(id); !path_.empty();) Advance();
    }
    return std::move(marks_);
  }

 private:
  struct Frame {
    PairId id;
    std::uint32_t next_cell = 0;
    std::uint32_t low = kNone;  // The least place on the stack that it leads to.
    std::uint32_t level = 0;
  };

  void Enter(PairId id) {
    stack_.push_back(id);
    marks_[id] = static_cast<std::uint32_t>(stack_.size());
    path_.push_back({id});
    context_.Poll(1 + product_.cells(id).size());
  }

  void Advance() {
    Frame& frame = path_.back();
    for (const std::span<const PairId> cells = product_.cells(frame.id);
         frame.next_cell < cells.size(); ++frame.next_cell) {
      const std::uint32_t mark = marks_[cells[frame.next_cell]];
      if (mark == 0) return Enter(cells[frame.next_cell]);
      if (mark >= kDone) frame.level = std::max(frame.level, mark - kDone);
      frame.low = std::min(frame.low, mark);
    }
    const Frame done = frame;
    path_.pop_back();
    if (done.low >= marks_[done.id]) return Close(done);
    path_.back().low = std::min(path_.back().low, done.low);
    path_.back().level = std::max(path_.back().level, done.level);
  }

  void Close(const Frame& root) {
    const std::uint32_t place = marks_[root.id];
    const std::span<PairId> members = std::span(stack_).subspan(place - 1);
    if (root.low == place) {
      std::ranges::sort(members, std::greater());
      schedule_.components_.push_back({root.level,
                                       static_cast<std::uint32_t>(schedule_.members_.size()),
                                       static_cast<std::uint32_t>(members.size())});
      schedule_.members_.insert(schedule_.members_.end(), members.begin(), members.end());
    }
    for (const PairId id : members) marks_[id] = kDone + root.level + 1;
    stack_.resize(place - 1);
  }

  const Product& product_;
  Schedule& schedule_;
  Context& context_;
  std::vector<std::uint32_t> marks_;
  std::vector<PairId> stack_;
  std::vector<Frame> path_;
};

Schedule::Schedule(const Product& product, Context& context) {
  context.Enter("components");
  std::vector<std::uint32_t> marks = Finder(product, *this, context).Run();
  std::ranges::stable_sort(components_, {}, &Component::level);
  const std::uint32_t levels = std::ranges::max(marks) - kDone;
  for (const PairId id : members_) marks[id] = kDone;

  // A counting sort, in which each entry ends as the start of the next level.
  first_single_.resize(levels + 2);
  for (const std::uint32_t mark : marks) {
    if (mark != kDone) ++first_single_[mark - kDone + 1];
  }
  std::partial_sum(first_single_.begin(), first_single_.end(), first_single_.begin());
  singles_ = LargeVector<PairId>(first_single_.back(), 0, context);
  for (const PairId id : Ids(marks.size())) {
    if (marks[id] != kDone) singles_[first_single_[marks[id] - kDone]++] = id;
  }
  first_single_.pop_back();

  places_ = std::move(marks);
  std::ranges::fill(places_, kNone);
  for (const std::uint32_t place : Ids(members_.size())) places_[members_[place]] = place;
}

std::vector<Cycle> Schedule::cycles(std::size_t level) const {
  std::vector<Cycle> cycles;
  for (const Component& component :
       std::ranges::equal_range(components_, level, {}, &Component::level)) {
    cycles.push_back(
        {std::span(members_).subspan(component.first, component.size), places_, component.first});
  }
  return cycles;
}

}  // namespace epsim::internal::kantorovich
