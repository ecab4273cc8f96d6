#include "core/partition/quotient_editor.h"

#include <algorithm>

namespace epsim::internal {
namespace {

// Each takes a pass over the classes.
constexpr std::size_t kMostAddedStatesMerged = 16;

void CopyChoices(const Graph& from, StateId source, Graph& to, StateId target) {
  const ChoiceId first = to.choice_count();
  for (const ChoiceId c : from.choices(source)) to.AddChoice(from.heading(c), from.entries(c));
  to.SetChoices(target, first, to.choice_count());
}

}  // namespace

QuotientEditor::QuotientEditor(const Graph& graph, MassTable& masses, Quotient& quotient,
                               Context& context)
    : graph_(graph),
      context_(context),
      quotient_(quotient),
      row_(masses),
      sizes_(quotient.graph.state_count()) {
  for (const StateId id : quotient.class_of) ++sizes_[id];
}

void QuotientEditor::NoteSources(StateId state) {
  for (const ChoiceId choice : graph_.choices(state)) {
    for (const Entry entry : graph_.entries(choice)) {
      if (entry.target < sources_->state_count() &&
          std::ranges::binary_search((*sources_)[entry.target], state)) {
        continue;
      }
      std::vector<StateId>& sources = new_sources_[entry.target];
      if (std::ranges::find(sources, state) == sources.end()) sources.push_back(state);
    }
  }
}

StateId QuotientEditor::AddClass(StateId origin, LabelSetId label, Changes& changes) {
  changes.origins.push_back(origin);
  sizes_.push_back(0);
  return quotient_.graph.AddState(label, 0, 0);
}

// For the first state that has no class yet. Giving it one of its own would split the classes of
// all states that lead to it.
StateId QuotientEditor::EqualClass(StateId state) {
  const auto is_placed = [&](Entry entry) { return entry.target < state; };
  if (!std::ranges::all_of(graph_.entries_of_state(state), is_placed)) return kNone;
  Lift(state);
  for (const StateId id : quotient_.graph.states()) {
    if (quotient_.graph.label(id) == graph_.label(state) && row_.Equals(quotient_.graph, id))
      return id;
  }
  return kNone;
}

// Leaves out the members that still fit their class.
auto QuotientEditor::GroupByRow(std::span<const StateId> members, Graph& rows)
    -> std::vector<Group> {
  const StateId old_class = quotient_.class_of[members[0]];
  std::vector<Group> groups;
  HashMap<std::uint64_t, std::vector<std::size_t>> by_hash;
  for (const StateId state : members) {
    Lift(state);
    const auto fits = [&](const Graph& graph, StateId id) {
      return graph.label(id) == graph_.label(state) && row_.Equals(graph, id);
    };
    if (fits(quotient_.graph, old_class)) continue;
    std::vector<std::size_t>& candidates = by_hash[row_.Hash(0)];
    auto found =
        std::ranges::find_if(candidates, [&](auto i) { return fits(rows, groups[i].row); });
    if (found == candidates.end()) {
      found = candidates.insert(found, groups.size());
      groups.push_back({{}, rows.AddState(graph_.label(state), 0, 0)});
      row_.WriteTo(rows, groups.back().row);
    }
    groups[*found].members.push_back(state);
  }
  return groups;
}

// `members` are those of one class whose rows may have changed.
void QuotientEditor::Split(std::span<const StateId> members,
                           std::vector<std::pair<StateId, StateId>>& moves, Changes& changes) {
  const StateId old_class = quotient_.class_of[members[0]];
  Graph rows;
  std::vector<Group> groups = GroupByRow(members, rows);
  std::ranges::stable_sort(groups, std::greater(), [](const Group& g) { return g.members.size(); });
  std::size_t staying = sizes_[old_class];
  for (const Group& group : groups) staying -= group.members.size();

  for (const Group& group : groups) {
    const LabelSetId label = rows.label(group.row);
    if (staying == 0 && label == quotient_.graph.label(old_class)) {
      staying = group.members.size();
      CopyChoices(rows, group.row, quotient_.graph, old_class);
      changes.rewritten.push_back(old_class);
      continue;
    }
    const StateId new_class = AddClass(old_class, label, changes);
    CopyChoices(rows, group.row, quotient_.graph, new_class);
    for (const StateId state : group.members) moves.emplace_back(state, new_class);
  }
}

std::optional<QuotientEditor::Changes> QuotientEditor::Follow(std::span<const StateId> edited) {
  if (!sources_) sources_.emplace(SourcesOf(graph_, context_));
  Changes changes;
  std::vector<StateId>& class_of = quotient_.class_of;
  for (std::size_t searches = 0; class_of.size() < graph_.state_count();) {
    const auto state = static_cast<StateId>(class_of.size());
    const StateId equal = searches++ < kMostAddedStatesMerged ? EqualClass(state) : kNone;
    class_of.push_back(equal != kNone ? equal : AddClass(kNone, graph_.label(state), changes));
    ++sizes_[class_of.back()];
  }
  for (const StateId state : edited) NoteSources(state);

  const std::size_t budget = 1024 + graph_.state_count() / 8;
  std::vector<StateId> dirty(edited.begin(), edited.end());
  for (std::size_t work = 0; !dirty.empty();) {
    std::ranges::sort(dirty, {}, [&](StateId state) { return std::pair(class_of[state], state); });
    dirty.erase(std::unique(dirty.begin(), dirty.end()), dirty.end());
    work += dirty.size();
    if (work > budget) return std::nullopt;
    // All rows of a round are lifted before any state moves.
    std::vector<std::pair<StateId, StateId>> moves;
    for (std::size_t first = 0, last = 0; first < dirty.size(); first = last) {
      while (last < dirty.size() && class_of[dirty[last]] == class_of[dirty[first]]) ++last;
      Split(std::span(dirty).subspan(first, last - first), moves, changes);
    }
    dirty.clear();
    for (const auto& [state, new_class] : moves) {
      --sizes_[std::exchange(class_of[state], new_class)];
      ++sizes_[new_class];
      if (state < sources_->state_count())
        std::ranges::copy((*sources_)[state], std::back_inserter(dirty));
      if (const auto more = new_sources_.find(state); more != new_sources_.end()) {
        dirty.insert(dirty.end(), more->second.begin(), more->second.end());
      }
    }
  }
  return changes;
}

bool QuotientEditor::IsValid() {
  std::vector<std::uint32_t> sizes(sizes_.size());
  for (const StateId state : graph_.states()) {
    const StateId id = quotient_.class_of[state];
    ++sizes[id];
    Lift(state);
    if (graph_.label(state) != quotient_.graph.label(id) || !row_.Equals(quotient_.graph, id))
      return false;
  }
  return sizes == sizes_;
}

std::optional<QuotientEditor::Changes> QuotientEditor::FollowAll() {
  if (quotient_.class_of.size() != graph_.state_count()) return std::nullopt;
  const Graph& old = quotient_.graph;
  Graph classes;
  classes.Reserve(old.state_count(), old.choice_count(), old.entry_count());
  for (const StateId id : old.states()) classes.AddState(old.label(id), 0, 0);
  Changes changes = {.rewritten = {}, .origins = {}, .is_rebuilt = true};
  std::vector<bool> is_written(old.state_count());
  for (const StateId state : graph_.states()) {
    const StateId id = quotient_.class_of[state];
    Lift(state);
    if (graph_.label(state) != old.label(id) || (is_written[id] && !row_.Equals(classes, id)))
      return std::nullopt;
    if (is_written[id]) continue;
    is_written[id] = true;
    row_.WriteTo(classes, id);
    if (!row_.Equals(old, id)) changes.rewritten.push_back(id);
    context_.Poll(1 + row_.size());
  }
  for (const StateId id : old.states()) {
    if (!is_written[id]) changes.rewritten.push_back(id);
  }
  quotient_.graph = std::move(classes);
  sources_.reset();
  new_sources_.clear();
  return changes;
}

StateId QuotientEditor::class_count() const {
  return static_cast<StateId>(std::ssize(sizes_) - std::ranges::count(sizes_, 0U));
}

}  // namespace epsim::internal
