#include "model/io/explicit/reward_owners.h"

#include <algorithm>
#include <functional>

#include "base/text.h"
#include "model/io/streams/fields.h"

namespace epsim::internal {

bool RewardOwners::HasRun(const std::string& model) const {
  return reward_files.contains(model + "1") && reward_files.contains(model + "2") &&
         !models.contains(model + "1");
}

RewardClaim::Strength RewardOwners::StrengthOf(const std::string& model,
                                               const std::string& number) const {
  using enum RewardClaim::Strength;
  if (number.empty()) return HasRun(model) ? kNameBesideRun : kName;
  if (HasRun(model) && number == "2") return kSecondOfRun;
  const bool has_lone_file = reward_files.contains(model) && !HasRun(model);
  if (has_lone_file || !reward_files.contains(model + "2")) return kStray;
  for (std::size_t n = 1; reward_files.contains(Cat(model, n)); ++n) {
    if (Cat(n) == number) return kInRun;
  }
  return kStray;
}

std::vector<RewardClaim> RewardOwners::ClaimsOn(const std::string& file) const {
  std::vector<RewardClaim> claims;
  for (std::size_t length = file.size();; --length) {
    if (const std::string model = file.substr(0, length); models.contains(model)) {
      claims.push_back({model, StrengthOf(model, file.substr(length))});
    }
    if (length == 0 || !IsDigit(file[length - 1])) break;
  }
  // Among equals, the longer name wins.
  std::ranges::stable_sort(claims, std::greater(), &RewardClaim::strength);
  return claims;
}

}  // namespace epsim::internal
