// The first step of every proof: the claimed classes hold only bisimilar states,
// so the rest may speak of one state for each.
#ifndef EPSIM_VERIFY_CLASSES_H_
#define EPSIM_VERIFY_CLASSES_H_

#include <exception>
#include <span>
#include <string>
#include <vector>

#include "model/union.h"
#include "verify/certificate_data.h"

namespace epsim::internal {

struct InvalidProof : std::exception {
  explicit InvalidProof(std::string why) : reason(std::move(why)) {}
  std::string reason;
};

template <class... Pieces>
void Require(bool condition, const Pieces&... reason) {
  if (!condition) throw InvalidProof(Cat(reason...));
}

// A choice whose targets have been replaced by the states that stand for them.
struct Move {
  struct Share {
    StateId target;
    Integer mass;

    friend auto operator<=>(const Share&, const Share&) = default;
  };

  ActionId action = 0;
  std::vector<Share> shares;  // Targets ascend.
  Integer mass;

  friend auto operator<=>(const Move&, const Move&) = default;
};

class Classes {
 public:
  // Throws InvalidProof unless all states of each class have the same labels and
  // the same set of moves.
  Classes(const Union& models, const Rows& claimed, Context& context);

  const Union& models() const { return models_; }
  StateId operator[](StateId state) const { return standing_for_[state]; }
  // Throws InvalidProof unless `state` exists and stands for its class.
  void RequireStanding(StateId state) const;

  // One for each choice of the state, in order. They live in `buffer`.
  std::span<Move> MovesOf(StateId state, std::vector<Move>& buffer) const;

 private:
  const Union& models_;
  Context& context_;
  std::vector<StateId> standing_for_;
  mutable std::vector<Entry> entries_;  // Scratch space.
};

}  // namespace epsim::internal

#endif  // EPSIM_VERIFY_CLASSES_H_
