// The order in which a pass visits its pairs, once some pair has failed.
//
// A choice that has refuted one pair is likely to refute the next pair with that state: in games it
// is called a killer move. Pairs come in the order of how often the way to them leaves those moves.
// So the search follows a likely refutation to its end before it looks at anything else.
#ifndef EPSIM_CORE_SEARCH_AGENDA_H_
#define EPSIM_CORE_SEARCH_AGENDA_H_

#include <algorithm>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/context.h"
#include "base/ids.h"

namespace epsim::internal {

// A pair goes by its place: the order in which the pass has reached it.
class Agenda {
 public:
  void Clear() {
    entries_.clear();
    for (Level& level : levels_) {
      level.places.clear();
      level.next = 0;
    }
    lowest_ = 0;
  }

  std::uint32_t detours(std::uint32_t place) const { return entries_[place].detours; }

  // Does nothing if the pair has been taken, or offered with no more detours.
  void Offer(std::uint32_t place, std::uint32_t detours) {
    if (entries_.size() <= place) entries_.resize(place + 1);
    if (entries_[place].is_taken || entries_[place].detours <= detours) return;
    entries_[place].detours = detours;
    if (levels_.size() <= detours) levels_.resize(detours + 1);
    levels_[detours].places.push_back(place);
    lowest_ = std::min<std::size_t>(lowest_, detours);
  }

  std::optional<std::uint32_t> Take() {
    for (; lowest_ < levels_.size(); ++lowest_) {
      for (Level& level = levels_[lowest_]; level.next < level.places.size();) {
        const std::uint32_t place = level.places[level.next++];
        if (!std::exchange(entries_[place].is_taken, true)) return place;
      }
    }
    return std::nullopt;
  }

  std::size_t Bytes() const { return 2 * BytesOf(entries_) + BytesOf(levels_); }

 private:
  struct Place {
    std::uint32_t detours = kNone;
    bool is_taken = false;
  };
  struct Level {
    std::vector<std::uint32_t> places;
    std::size_t next = 0;
  };

  std::vector<Place> entries_;
  std::vector<Level> levels_;  // By detours.
  std::size_t lowest_ = 0;
};

}  // namespace epsim::internal

#endif  // EPSIM_CORE_SEARCH_AGENDA_H_
