#include "solver/cut_sequence.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kStatesOfFirstCut = 16;
// Each cut costs a pass over the ordinary model beside it.
constexpr std::size_t kOrdinaryStatesPerStateOfFirstCut = 8;
// A smaller cut is solved at once, and its answers never depend on the clock.
constexpr std::size_t kLeastStatesToLookAhead = 200;
// A host that is as quick as this is asked for several times as long as a cut takes.
constexpr std::chrono::microseconds kFreeTimePerStateAhead(1);
constexpr std::size_t kMostStatesAheadPerStateOfCut = 32;
constexpr std::size_t kStatesPerAccounting = 64;

}  // namespace

CutSequence::CutSequence(const EditLog& log, const CutPlan& plan, Context& context)
    : log_(log),
      plan_(plan),
      context_(context),
      memory_(context),
      order_(log, plan.pairs, plan.gamma, context) {}

const ModelCut& CutSequence::cut() {
  if (!cut_) {
    cut_.emplace(log_, order_, count_, plan_.pairs, context_);
    ++context_.statistics().cuts;
  }
  return *cut_;
}

void CutSequence::Advance() {
  if (order_.states().size() >= most_states()) {
    throw Error(ErrorKind::kTooManyStates,
                Cat("the answer needs more than the limit of ", most_states(), " states"));
  }
  if (fault_ahead_) std::rethrow_exception(std::exchange(fault_ahead_, nullptr));
  context_.Enter("exploration");
  if (order_.states().size() % kStatesPerAccounting == 0) memory_.Resize(order_.Bytes());
  // A host may be slow, and the clock is to be looked at often.
  context_.Poll(128 + order_.Advance());
}

void CutSequence::Start() {
  fault_ahead_ = nullptr;  // Each question tries again.
  if (count_ > 0) return;
  if (plan_.depth == kAnyDepth) return GrowTo(SIZE_MAX);
  std::size_t ordinary = 0;
  for (const Side side : log_.sides()) ordinary += log_.base(side).state_count();
  GrowTo(std::max(kStatesOfFirstCut, ordinary / kOrdinaryStatesPerStateOfFirstCut));
}

void CutSequence::Grow(std::size_t factor) { GrowTo(factor * count_); }

void CutSequence::GrowTo(std::size_t count) {
  const auto size = [&] { return order_.states().size(); };
  // What the limit allows still makes a cut, if that is a new one.
  const auto is_last = [&] {
    return size() >= most_states() && size() > count_ && plan_.depth != kAnyDepth;
  };
  while (!IsAtEnd() && !order_.EndOfLayer(count) && !is_last()) Advance();
  cut_.reset();
  count_ = IsAtEnd() ? size() : order_.EndOfLayer(count).value_or(size());
}

bool CutSequence::TryToFinish() {
  while (!IsAtEnd() && order_.states().size() < kMostStatesAheadPerStateOfCut * count_) Advance();
  return IsAtEnd();
}

bool CutSequence::IsWorthLookingAhead() const {
  return !is_exact() && !plan_.depth && count_ >= kLeastStatesToLookAhead;
}

void CutSequence::LookAhead(std::chrono::duration<double> spent) {
  const std::size_t most = std::min(most_states(), kMostStatesAheadPerStateOfCut * count_);
  auto end = context_.elapsed() + spent - time_overdrawn_;
  const auto has_room = [&] {
    return order_.states().size() % kStatesPerAccounting != 0 ||
           (context_.CanSpare(order_.Bytes()) && !context_.Expired());
  };
  try {
    for (; !order_.is_complete() && !fault_ahead_ && order_.states().size() < most &&
           context_.elapsed() < end && has_room();
         end += kFreeTimePerStateAhead) {
      order_.Advance();
      ++context_.statistics().states_ahead;
    }
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::kBadInput) throw;
    fault_ahead_ = std::current_exception();
  }
  time_overdrawn_ = std::max(context_.elapsed(), end) - end;
  if (order_.is_complete()) throw WholeIsKnown();
}

Model WholeOf(const EditLog& log, Context& context) {
  CutSequence cuts(log, {.depth = kAnyDepth}, context);
  cuts.Start();
  ModelData whole = DataOf(cuts.cut().models()[0]);
  whole.frontier.reset();
  Interner<std::string> names;
  for (std::string& name : whole.state_names) AddUnusedName(names, std::move(name));
  whole.state_names = std::move(names).Take();
  return ModelAccess::Wrap(std::move(whole));
}

}  // namespace epsim::internal
