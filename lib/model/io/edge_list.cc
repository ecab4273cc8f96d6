#include "model/io/edge_list.h"

#include <algorithm>
#include <tuple>

namespace epsim::internal {

void EdgeList::Add(const Edge& edge) {
  memory_.Resize(2 * (edges_.size() + 1) * sizeof(Edge));
  edges_.push_back(edge);
}

void EdgeList::Close(const std::function<std::string(StateId)>& name_of) {
  std::ranges::sort(edges_, {}, [](const Edge& e) { return std::tie(e.source, e.action, e.line); });
  Draft& draft = reading_.draft();
  for (auto next = edges_.begin(); next != edges_.end();) {
    const Edge first = *next;
    for (; next != edges_.end() && next->source == first.source && next->action == first.action;
         ++next) {
      draft.AddEntry(next->entry.target, next->entry.value);
    }
    AtLine(first.line, [&] {
      reading_.CloseChoice(first.source, first.action, [&] { return name_of(first.source); });
    });
  }
}

}  // namespace epsim::internal
