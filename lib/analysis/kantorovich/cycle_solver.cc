#include "analysis/kantorovich/cycle_solver.h"

#include <bit>

#include "absl/cleanup/cleanup.h"
#include "analysis/kantorovich/exact_cycle.h"
#include "analysis/kantorovich/share_out.h"

namespace epsim::internal::kantorovich {
namespace {

// A batch sees none of its own values, so a sweep needs many.
constexpr std::size_t kBatchesPerSweep = 16;
constexpr std::size_t kMostPairsInSweepBatch = 1 << 14;
// Work is counted in terms of a policy.
constexpr std::size_t kTermsPerCell = 4;
constexpr std::size_t kSweepsBeforePolicies = 3;
constexpr std::size_t kWorkOfPoliciesPerSweep = 16;
constexpr std::size_t kFirstRoundsOfPolicies = 128;
// A policy is soon replaced, so it is solved only to this share of its residual.
constexpr std::int64_t kGainOfPolicy = 1024;
// A residual of this many quanta can be that of the bias alone.
constexpr std::int64_t kQuantaBeforePinning = 1 << 16;
constexpr std::size_t kFirstSweepsOfPolicy = 32;
constexpr std::size_t kBytesPerMember = 48;
constexpr int kMostSweepsToConfirm = 4;
constexpr double kQuantaOfMargin = 3;
constexpr std::size_t kSweepsBeforeDoubling = 512;
constexpr std::size_t kSweepsPerDoubling = 64;
// Cycles that sweeps and guesses can settle take far fewer.
constexpr std::size_t kSweepsBeforeFractions = 256;

}  // namespace

CycleSolver::CycleSolver(const Metric& metric, Product& product, const Cycle& cycle, Cost quantum,
                         std::span<Step* const> steps, Context& context)
    : metric_(metric),
      product_(product),
      cycle_(cycle),
      quantum_(quantum),
      steps_(steps),
      context_(context),
      memory_(context, cycle.members.size() * kBytesPerMember),
      first_basis_(1, 0) {
  for (const PairId id : cycle.members) {
    first_basis_.push_back(first_basis_.back() + steps[0]->BasisSize(id));
    work_of_sweep_ += kTermsPerCell * (4 + product.cells(id).size());
  }
  const std::size_t bytes = first_basis_.back() * sizeof(std::uint32_t);
  if (bytes == 0 || !context.CanSpare(bytes)) {
    first_basis_.clear();
    return;
  }
  memory_.Resize(memory_.bytes() + bytes);
  bases_ = LargeVector(first_basis_.back(), kNoBasis, context);
}

std::vector<Cost> CycleSolver::Read() {
  std::vector<Cost> values;
  values.reserve(cycle_.members.size());
  for (const PairId id : cycle_.members) values.push_back(table()[id]);
  return values;
}

void CycleSolver::Write(std::span<const Cost> values) {
  for (std::size_t i = 0; i < values.size(); ++i) table()[cycle_.members[i]] = values[i];
}

std::uint32_t* CycleSolver::BasesOf(std::size_t member) {
  if (first_basis_.empty() || first_basis_[member] == first_basis_[member + 1]) return nullptr;
  return &bases_[first_basis_[member]];
}

// Gives each member new_value(step, member, its value), and returns the largest change. A large
// component goes in batches that see only earlier batches, so the outcome does not depend on
// threads.
template <class NewValue>
Cost CycleSolver::Sweep(NewValue new_value) {
  const std::span<const PairId> members = cycle_.members;
  std::vector<Cost>& values = table();
  Cost change = 0;
  const auto store = [&](std::size_t member, Cost value) {
    change = std::max(change, std::abs(value - std::exchange(values[members[member]], value)));
  };
  if (members.size() < kLeastPairsOfSharedCycle) {
    for (std::size_t i = 0; i < members.size(); ++i)
      store(i, new_value(*steps_[0], i, values[members[i]]));
    return change;
  }
  std::vector<Cost> batch(std::min(members.size() / kBatchesPerSweep, kMostPairsInSweepBatch));
  for (std::size_t first = 0; first < members.size(); first += batch.size()) {
    const std::size_t count = std::min(batch.size(), members.size() - first);
    ShareOut(count, steps_, context_, [&](Step& step, std::size_t i) {
      batch[i] = new_value(step, first + i, values[members[first + i]]);
    });
    for (std::size_t i = 0; i < count; ++i) store(first + i, batch[i]);
  }
  return change;
}

// Returns whether any value rose.
bool CycleSolver::Raise() {
  const Cost slack = rounding_ == Rounding::kUp ? quantum_ - 1 : 0;
  return Sweep([&](Step& step, std::size_t member, Cost old) {
           if (old == metric_.top_cost()) return old;
           const Cost value =
               step.Evaluate(cycle_.members[member], table(), rounding_, old, BasesOf(member));
           return value == old ? old : std::max(old, (value + slack) & -quantum_);
         }) > 0;
}

// One round of policy iteration, for the step with one quantum less or more. Its solution so has
// room for all errors of rounding. Returns whether the table holds that solution, nearly enough.
bool CycleSolver::Improve(Guess& guess, std::span<const Cost> sound) {
  ++context_.statistics().policies;
  const bool is_upper = rounding_ == Rounding::kUp;
  const Cost bias = is_upper ? quantum_ : -quantum_;
  // No value may fall below its sound one. Early on, holding it there would keep others from
  // rising.
  const bool pins = guess.residual / kQuantaBeforePinning <= quantum_;
  const Cost residual = guess.residual = Sweep([&](Step& step, std::size_t member, Cost) {
    const Cost value = step.Linearize(cycle_.members[member], table(), BasesOf(member));
    // A bound from values of states can be well above what a step gives. It is held from the start.
    if ((pins && value + bias <= sound[member]) || value + quantum_ < sound[member]) {
      policy_->Fix(member, sound[member]);
    } else {
      policy_->Set(member, step.linear(), table(), bias);
    }
    return std::clamp(value + bias, sound[member], metric_.top_cost());
  });
  work_of_guesses_ += 2 * work_of_sweep_;
  // Where a challenger can stay for ever, more in each step has no solution.
  guess.rounds_near_end += is_upper && residual <= 16 * quantum_ ? 1U : 0U;
  if (residual <= quantum_ / 2 || guess.rounds_near_end > 3) return true;

  policy_->FixClosedMembers(is_upper ? Read() : std::vector(sound.begin(), sound.end()));
  const std::size_t sweeps = kFirstSweepsOfPolicy << std::min<std::size_t>(guess.rounds, 8);
  work_of_guesses_ += policy_->Approach(
      table(), static_cast<double>(std::max(quantum_ / 8, residual / kGainOfPolicy)), sweeps);
  for (std::size_t i = 0; i < sound.size(); ++i) {
    Cost& value = table()[cycle_.members[i]];
    value = std::max(value, sound[i]);
  }
  return false;
}

// Lowers the values that a step does not raise. Returns whether a sweep has found none.
bool CycleSolver::ConfirmLower(std::span<const Cost> sound) {
  for (int sweep = 0; sweep < kMostSweepsToConfirm; ++sweep) {
    const Cost change = Sweep([&](Step& step, std::size_t member, Cost old) {
      if (old == sound[member]) return old;
      const Cost value = step.Evaluate(cycle_.members[member], table(), Rounding::kDown,
                                       sound[member], BasesOf(member));
      return value > old ? old : std::max(sound[member], value - quantum_);
    });
    if (change == 0) return true;
  }
  return false;
}

// Returns whether the table has taken the guess. If not, it is as it was.
bool CycleSolver::TryGuess(Guess& guess) {
  if (!policy_) policy_.emplace(metric_, product_, cycle_, context_);
  const std::vector<Cost> sound = Read();
  absl::Cleanup restore = [&] { Write(sound); };
  // The policies of two players can go round in a circle, so each start gets only so many rounds.
  if (guess.rounds == guess.most_rounds) {
    guess = {sound, 0, std::max(kFirstRoundsOfPolicies, 2 * guess.most_rounds)};
  }
  Write(guess.values);
  const bool has_ended = Improve(guess, sound);
  ++guess.rounds;
  if (has_ended && (rounding_ == Rounding::kUp || ConfirmLower(sound))) {
    std::move(restore).Cancel();
    return true;
  }
  if (has_ended) guess.rounds = guess.most_rounds;
  guess.values = Read();
  return false;
}

bool CycleSolver::TryFractions(std::size_t sweeps) {
  const std::vector<Cost> rising = Read();
  if (rounding_ == Rounding::kUp) Write(upper_);
  const auto budget = static_cast<std::int64_t>(sweeps * work_of_sweep_ + work_of_guesses_);
  const bool is_solved = SolveCycleExactly(metric_, product_, cycle_, budget, context_);
  if (!is_solved && rounding_ == Rounding::kUp) Write(rising);
  return is_solved;
}

// Sweeps get a fixed share of the work, so tries that lead nowhere cost only a factor. Returns
// whether fractions have settled both bounds.
bool CycleSolver::Converge() {
  Guess guess;
  bool guesses = metric_.tuning().policies;
  work_of_guesses_ = 0;
  std::size_t unguided = 0;
  for (std::size_t sweeps = 1; Raise(); ++sweeps) {
    if (metric_.tuning().exact_cycles && sweeps >= kSweepsBeforeFractions &&
        std::has_single_bit(sweeps) && TryFractions(sweeps)) {
      return true;
    }
    while (guesses && sweeps >= kSweepsBeforePolicies &&
           work_of_guesses_ < kWorkOfPoliciesPerSweep * sweeps * work_of_sweep_) {
      guesses = !TryGuess(guess);
      if (!guesses && rounding_ == Rounding::kDown) return false;
    }
    // A leak too rare for a word raises upper bounds by a quantum in each sweep, up to the top.
    // Coarser steps get there sooner, and are as sound.
    if (guesses || rounding_ == Rounding::kDown) continue;
    if (++unguided >= kSweepsBeforeDoubling && unguided % kSweepsPerDoubling == 0)
      quantum_ = std::min(2 * quantum_, metric_.top_cost());
  }
  return false;
}

// Under a discount a step shrinks a common margin, by more than the lower bounds can still rise. So
// if the exits have no wider gap, the first sweep from there confirms the upper bounds.
Cost CycleSolver::MarginForUpper() const {
  if (!metric_.tuning().policies || metric_.gamma() == 1) return 0;
  const double margin =
      kQuantaOfMargin * static_cast<double>(quantum_) / (1 - metric_.gamma()).ToDouble();
  const auto is_within = [&](PairId next) {
    return static_cast<double>(product_.upper()[next] - product_.lower()[next]) <= margin;
  };
  const bool serves =
      margin < static_cast<double>(metric_.top_cost()) && cycle_.AllExits(product_, is_within);
  return serves ? static_cast<Cost>(margin) : 0;
}

void CycleSolver::Run() {
  if (Converge()) return;
  std::vector<Cost> start = Read();
  const Cost margin = MarginForUpper();
  // A distance of 0 stays exact.
  for (Cost& value : start) value = value == 0 ? 0 : std::min(metric_.top_cost(), value + margin);
  rounding_ = Rounding::kUp;
  upper_ = Read();
  const absl::Cleanup write_back = [&] { Write(upper_); };
  Write(start);
  Converge();
  for (std::size_t i = 0; i < upper_.size(); ++i)
    upper_[i] = std::min(upper_[i], table()[cycle_.members[i]]);
}

}  // namespace epsim::internal::kantorovich
