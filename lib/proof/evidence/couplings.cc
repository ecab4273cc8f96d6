#include "proof/evidence/couplings.h"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <tuple>

#include "analysis/kantorovich/exact_plan.h"
#include "base/interner.h"
#include "proof/evidence/class_rows.h"

namespace epsim::internal::kantorovich {
namespace {

// A certificate names a choice of a class by a position in the class's first state.
class ChoicePositions {
 public:
  ChoicePositions(const Metric& metric, const std::string* structure,
                  std::span<const StateId> first_of_class, Context& context)
      : metric_(metric),
        structure_(structure),
        first_of_class_(first_of_class),
        context_(context),
        positions_(metric.graph().choice_count(), kNone) {}

  std::uint32_t Of(StateId of_class, ChoiceId choice) {
    if (metric_.graph().choices(of_class).size() == 1) return 0;
    if (positions_[choice] == kNone) Find(of_class);
    return positions_[choice];
  }

 private:
  using Masses = std::map<StateId, Rational>;  // By class.

  void Find(StateId of_class) {
    const Union& models = metric_.models();
    const StateId state = first_of_class_[of_class];
    std::map<std::tuple<ActionId, Rational, Masses>, std::uint32_t> own;
    std::uint32_t position = 0;
    for (const ChoiceId choice : models.graph().choices(state)) {
      Masses masses;
      for (const auto [target, value] : models.graph().entries(choice)) {
        Rational& sum = masses[metric_.quotient().class_of[target]];
        sum = sum + metric_.masses().exact(value);
      }
      context_.Poll(8 * (1 + masses.size()));
      own.emplace(std::tuple(models.graph().action(choice),
                             RewardOf(models, structure_, state, choice), std::move(masses)),
                  position++);
    }
    const Graph& graph = metric_.graph();
    for (const ChoiceId choice : graph.choices(of_class)) {
      Masses masses;
      for (const auto [target, value] : graph.entries(choice))
        masses[target] = metric_.masses().exact(value);
      positions_[choice] =
          own.at({graph.action(choice), metric_.reward(metric_.row(choice)), std::move(masses)});
    }
  }

  const Metric& metric_;
  const std::string* structure_;
  std::span<const StateId> first_of_class_;
  Context& context_;
  std::vector<std::uint32_t> positions_;  // By choice of the quotient.
};

class CouplingWriter {
 public:
  CouplingWriter(const Metric& metric, const Product& product, const std::string* structure,
                 CertificateData& data, Context& context)
      : metric_(metric),
        product_(product),
        data_(data),
        context_(context),
        memory_(context),
        pulse_(context),
        planner_(metric, pulse_),
        first_of_class_(WriteClasses(metric.quotient(), data.classes)),
        positions_(metric, structure, first_of_class_, context),
        is_listed_(product.size()),
        has_drift_(metric.graph().state_count()) {}

  void Write(std::span<const PairId> roots) && {
    for (const PairId id : roots) List(id);
    for (row_ = 0; row_ < listed_.size(); ++row_) {
      WritePair();
      if (row_ % 1024 == 0) Account();
    }
    WriteDrifts();
    data_.masses = std::move(masses_).Take();
  }

 private:
  // The choices of both states with one action.
  struct Block {
    IdRange mine;
    IdRange theirs;
    const PairId* cells;
  };

  void Account() {
    memory_.Resize(data_.classes.Bytes() +
                   2 * (data_.pairs.Bytes() + data_.flows.Bytes() + BytesOf(data_.values, listed_) +
                        masses_.size() * MassTable::kBytesPerValue));
  }

  // Returns whether mass is better moved along the pair than dropped.
  bool List(PairId id) {
    if (product_.ExactUpper(id) >= metric_.top_cost()) return false;
    if (id == Product::kEqual) return true;
    if (product_.state_bounds().Upper(product_[id]) <= product_.ExactUpper(id)) {
      ListDrift(product_[id].s);
      ListDrift(product_[id].t);
    } else if (!is_listed_[id]) {
      is_listed_[id] = true;
      listed_.push_back(id);
    }
    return true;
  }

  void ListDrift(StateId of_class) {
    if (has_drift_[of_class] || product_.state_bounds().drift(of_class) >= metric_.top_cost())
      return;
    has_drift_[of_class] = true;
    drifting_.push_back(of_class);
  }

  // A drift rests on those of the targets in its sort.
  void WriteDrifts() {
    while (!drifting_.empty()) {
      const StateId id = drifting_.back();
      drifting_.pop_back();
      data_.drifting.push_back(first_of_class_[id]);
      data_.drifts.push_back(Ratio(product_.state_bounds().drift(id), metric_.top_cost()));
      data_.version = kDriftVersion;
      for (const Entry entry : metric_.graph().entries_of_state(id)) {
        if (!metric_.AreApart({id, entry.target})) ListDrift(entry.target);
      }
      context_.Poll(metric_.graph().Width(id));
    }
  }

  void WritePair() {
    const PairId id = listed_[row_];
    pair_ = product_[id];
    bound_ = product_.ExactUpper(id);
    is_exact_ = product_.HasExactUpper(id);
    data_.pairs.Add({first_of_class_[pair_.s], first_of_class_[pair_.t]});
    data_.pairs.EndRow();
    data_.values.push_back(bound_ / metric_.top_cost());
    const PairId* cells = product_.cells(id).data();
    ForEachAction(metric_.graph(), pair_, [&](IdRange mine, IdRange theirs) {
      WriteBlock({mine, theirs, cells});
      cells += metric_.EntriesOf(mine) * metric_.EntriesOf(theirs);
      return true;
    });
  }

  void WriteBlock(const Block& block) {
    is_answered_.assign(block.theirs.size(), false);
    for (std::size_t i = 0; i < block.mine.size(); ++i) Answer(block, i, false);
    for (std::size_t j = 0; metric_.kind().symmetric && j < block.theirs.size(); ++j) {
      if (!is_answered_[j]) Answer(block, j, true);
    }
  }

  // Takes the first answer that is good enough, starting with that of the same rank.
  void Answer(const Block& block, std::size_t index, bool by_second) {
    const std::size_t answers = by_second ? block.mine.size() : block.theirs.size();
    for (std::size_t k = 0; k < answers; ++k) {
      const std::size_t answer = (index + k) % answers;
      if (TryMatch(block, by_second ? answer : index, by_second ? index : answer, by_second))
        return;
    }
    throw std::logic_error("a step raises an upper bound on the Kantorovich distance");
  }

  bool TryMatch(const Block& block, std::size_t i, std::size_t j, bool by_second) {
    const auto c = static_cast<ChoiceId>(block.mine.front() + i);
    const auto d = static_cast<ChoiceId>(block.theirs.front() + j);
    const Metric::Row& from = metric_.row(c);
    const Metric::Row& to = metric_.row(d);
    const PairId* cells = product_.CellsOf(block.cells, block.mine, block.theirs, c, d);
    context_.Poll(16 * (1 + std::size_t{from.size} * to.size));
    const Rational allowed = AllowedCost(from, to);
    if (allowed < 0) return false;
    const ExactPlan& plan =
        is_exact_ ? planner_.Solve(c, d, cells, [&](PairId id) { return product_.ExactUpper(id); })
                  : planner_.Solve(c, d, cells, product_.upper().data());
    if (plan.CostFor(by_second) > allowed) return false;
    if (plan.cost_for_second <= allowed) is_answered_[j] = true;

    data_.flows.Add({row_, positions_.Of(pair_.s, c), positions_.Of(pair_.t, d)});
    for (const auto& [source, sink, mass] : plan.arcs) {
      if (!List(cells[source * to.size + sink])) continue;
      data_.flows.Add({first_of_class_[metric_.graph().entries(c)[source].target],
                       first_of_class_[metric_.graph().entries(d)[sink].target],
                       masses_.Intern(mass)});
    }
    data_.flows.EndRow();
    return true;
  }

  // What a plan between the two may cost, before the discount.
  Rational AllowedCost(const Metric::Row& from, const Metric::Row& to) const {
    const Rational allowed = bound_ - metric_.ExactRewardGap(from, to);
    return metric_.IsRoot(pair_.s) ? allowed : allowed / metric_.gamma();
  }

  const Metric& metric_;
  const Product& product_;
  CertificateData& data_;
  Context& context_;
  Reservation memory_;
  Pulse pulse_;
  ExactPlanner planner_;
  std::vector<StateId> first_of_class_;
  ChoicePositions positions_;
  std::vector<bool> is_listed_;
  std::vector<PairId> listed_;
  std::vector<bool> has_drift_;    // By class.
  std::vector<StateId> drifting_;  // Those that are still to be written.
  Interner<Rational> masses_;

  // Of the current pair.
  std::uint32_t row_ = 0;
  Pair pair_ = {};
  Rational bound_;
  bool is_exact_ = false;
  std::vector<bool> is_answered_;  // By choice of the second state in the current block.
};

}  // namespace

void WriteCouplings(const Metric& metric, const Product& product, const std::string* structure,
                    std::span<const PairId> roots, CertificateData& data, Context& context) {
  context.Enter("certificate");
  CouplingWriter(metric, product, structure, data, context).Write(roots);
}

}  // namespace epsim::internal::kantorovich
