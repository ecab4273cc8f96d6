// Whose file m2.srew is: the second of the model m, or the only one of m2.
//
// PRISM numbers a model's structures from 1 without a gap, and gives a lone one
// no number. That often decides, and where it does not the user is told.
#ifndef EPSIM_MODEL_IO_EXPLICIT_REWARD_OWNERS_H_
#define EPSIM_MODEL_IO_EXPLICIT_REWARD_OWNERS_H_

#include <set>
#include <string>
#include <vector>

namespace epsim::internal {

struct RewardClaim {
  // From weakest to strongest.
  enum class Strength {
    kStray,          // A number that PRISM would not have given.
    kNameBesideRun,  // The model's own name, though it has numbered files.
    kInRun,          // One of the numbers 1, 2, ... of the model.
    kName,           // The model's own name.
    kSecondOfRun,    // Number 2, without which the model's number 1 would stand alone.
  };

  std::string model;
  Strength strength;
};

// All names are without their endings.
struct RewardOwners {
  std::set<std::string> models;
  std::set<std::string> reward_files;

  // Of the models that `file` could belong to; the owner's comes first.
  std::vector<RewardClaim> ClaimsOn(const std::string& file) const;

 private:
  // Whether there are a first and a second file, and the first is no other model's.
  bool HasRun(const std::string& model) const;
  RewardClaim::Strength StrengthOf(const std::string& model, const std::string& number) const;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_EXPLICIT_REWARD_OWNERS_H_
