// Choices from formats that list single transitions with no choice to hold
// them: those of one state with one action are one distribution.
#ifndef EPSIM_MODEL_IO_EDGE_LIST_H_
#define EPSIM_MODEL_IO_EDGE_LIST_H_

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "model/io/reading.h"

namespace epsim::internal {

class EdgeList {
 public:
  struct Edge {
    StateId source;
    ActionId action;
    Entry entry;
    std::size_t line;
  };

  explicit EdgeList(Reading& reading) : reading_(reading), memory_(reading.context()) {}

  void Add(const Edge& edge);

  // Adds the choices to the model. `name_of` stands for a state in errors.
  void Close(const std::function<std::string(StateId)>& name_of);

  std::span<const Edge> edges() const { return edges_; }

 private:
  Reading& reading_;
  Reservation memory_;
  std::vector<Edge> edges_;
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_EDGE_LIST_H_
