#include "epsim/solver.h"

#include <algorithm>

#include "absl/cleanup/cleanup.h"
#include "algorithms/levels.h"
#include "api/algorithm_table.h"
#include "api/arguments.h"
#include "api/given_pairs.h"
#include "api/pair_table.h"
#include "base/out_of_memory.h"
#include "diff/mismatches.h"
#include "evidence/evidence.h"
#include "problem/observation_review.h"

namespace epsim {

using internal::IsDiscounted;
using internal::Pair;
using internal::RequireArgument;
using internal::StateContent;
using internal::Workspace;

namespace {

// A plain workspace is built from the models as edited, with no edits laid over them.
enum class Layout { kAny, kPlain };

// Runs `body`, and returns the limit that interrupted it, if any did.
template <class Body>
std::optional<Error> InterruptionOf(Body body) {
  try {
    body();
  } catch (const Error& error) {
    const ErrorKind kind = error.kind();
    if (kind != ErrorKind::kStopped && kind != ErrorKind::kTimedOut &&
        kind != ErrorKind::kOutOfMemory) {
      throw;
    }
    return error;
  }
  return std::nullopt;
}

std::optional<Explanation> ExplainAt(Workspace& workspace, const Question& question,
                                     const Rational& epsilon) {
  return Explain(workspace, question, workspace.problem().AtMost(epsilon), epsilon);
}

}  // namespace

class Solver::Impl {
 public:
  Impl(std::vector<Model> models, SolverOptions solver_options)
      : options(std::move(solver_options)),
        log(std::move(models)),
        warnings(internal::ReviewObservation(options.observation, log.originals())) {}

  void RequireStates(const std::optional<StatePair>& states) const {
    RequireArgument(states || log.originals().size() == 2,
                    "with only one model, say which two of its states to compare");
    if (!states) return;
    log.RequireState(states->first);
    log.RequireState(states->second);
  }

  void RequireIdle() const {
    RequireArgument(!is_busy_, "a solver cannot be asked or edited from its own callback");
  }

  // Calls body(workspace), with the workspace up to date. Only an Error other than
  // a failed allocation is known to leave it consistent. After anything else the
  // next question builds a new one from the log.
  template <class Body>
  auto Run(const Limits& limits, Body body, Layout layout = Layout::kAny) {
    RequireIdle();
    is_busy_ = true;
    const absl::Cleanup end = [&] {
      context.End();
      is_busy_ = false;
    };
    try {
      return internal::Guarded([&] {
        context.Begin(limits);
        Update(layout);
        return body(*workspace_);
      });
    } catch (const internal::AllocationError&) {
      workspace_.reset();
      throw;
    } catch (const Error&) {
      throw;
    } catch (...) {
      workspace_.reset();
      throw;
    }
  }

  // `decide` fills in the kind and the value of the claim.
  template <class Decide>
  Certificate Certify(const Question& question, const Limits& limits, Decide decide) {
    RequireStates(question.states);
    RequireArgument(!IsDiscounted(question), "there are no certificates under a discount");
    const auto certify = [&](Workspace& workspace) {
      Claim claim = {.relation = question.relation,
                     .states = question.states,
                     .observation = options.observation};
      decide(workspace, claim);
      return internal::Certify(workspace, models_, std::move(claim));
    };
    return Run(limits, certify, Layout::kPlain);
  }

  template <class Edit>
  void Change(State state, Edit edit) {
    internal::Guarded([&] {
      RequireIdle();
      StateContent content = log.Content(state);
      edit(content);
      log.Set(state, std::move(content));
    });
  }

  Choice Checked(State state, Choice choice) const {
    internal::RequireUnambiguousAction(options.observation, choice.action);
    choice.distribution =
        internal::Normalized(std::move(choice.distribution), log.state_count(state.side));
    std::erase_if(choice.rewards, [](const auto& reward) { return reward.second == 0; });
    return choice;
  }

  SolverOptions options;
  internal::EditLog log;
  std::vector<std::string> warnings;
  internal::Context context;

 private:
  void Update(Layout layout) {
    workspace_has_edits_ |= !log.pending().empty();
    if (layout == Layout::kPlain && workspace_has_edits_) workspace_.reset();
    if (workspace_ && (workspace_->IsWorn() || !workspace_->Follow(log, log.pending()))) {
      workspace_.reset();
    }
    if (!workspace_) Rebuild(layout);
    log.ClearPending();
  }

  // Laying the edits over the originals again is cheaper than writing out the
  // edited models, but numbers the states in a way that certificates cannot use.
  void Rebuild(Layout layout) {
    const bool plain =
        layout == Layout::kPlain || options.observation.missing == MissingAction::kZero;
    std::set<State> edited;
    if (plain) {
      models_ = log.Current(context);
    } else {
      models_.assign(log.originals().begin(), log.originals().end());
      for (const State state : log.edited() | std::views::keys) edited.insert(state);
    }
    workspace_.emplace(models_, options, context);
    absl::Cleanup unfinished = [&] { workspace_.reset(); };
    workspace_->Follow(log, edited);
    std::move(unfinished).Cancel();
    workspace_has_edits_ = !edited.empty();
  }

  std::vector<Model> models_;  // Those that the workspace was built from.
  std::optional<Workspace> workspace_;
  bool workspace_has_edits_ = false;
  bool is_busy_ = false;
};

Solver::Solver(const Model& model, const SolverOptions& options)
    : impl_(
          internal::Guarded([&] { return std::make_unique<Impl>(std::vector{model}, options); })) {}
Solver::Solver(const Model& left, const Model& right, const SolverOptions& options)
    : impl_(internal::Guarded([&] {
        return std::make_unique<Impl>(std::vector{left, right}, options);
      })) {}
Solver::Solver(Solver&&) noexcept = default;
Solver& Solver::operator=(Solver&&) noexcept = default;
Solver::~Solver() = default;

Verdict Solver::Check(const Rational& epsilon, const Question& question, const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  impl_->RequireStates(question.states);
  Verdict verdict;
  verdict.interruption = InterruptionOf([&] {
    const bool holds =
        impl_->Run(limits, [&](Workspace& w) { return Holds(w, question, epsilon); });
    verdict.outcome = holds ? Verdict::Outcome::kRelated : Verdict::Outcome::kUnrelated;
  });
  return verdict;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Bounds Solver::Distance(const Question& question, const Method& method, const Limits& limits) try {
  internal::RequireDistanceQuestion(question, method);
  impl_->RequireStates(question.states);
  Bounds bounds;
  bounds.interruption = InterruptionOf([&] {
    impl_->Run(limits, [&](Workspace& w) { FindDistance(w, question, method, bounds); });
  });
  return bounds;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::optional<Explanation> Solver::Explain(const Rational& epsilon, const Question& question,
                                           const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  impl_->RequireStates(question.states);
  RequireArgument(question.discount.kind() != Discount::Kind::kList,
                  "formulas have no meaning under a list of tolerances");
  return impl_->Run(limits, [&](Workspace& w) { return ExplainAt(w, question, epsilon); });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::optional<Explanation> Solver::ExplainDistance(const Question& question,
                                                   const Limits& limits) try {
  internal::RequireDistanceQuestion(question, {});
  impl_->RequireStates(question.states);
  return impl_->Run(limits, [&](Workspace& workspace) -> std::optional<Explanation> {
    Bounds bounds;
    FindDistance(workspace, question, {}, bounds);
    if (bounds.upper == 0) return std::nullopt;
    if (!IsDiscounted(question)) {
      return internal::Explain(workspace, question, workspace.problem().Below(bounds.upper),
                               JustBelow(bounds.upper, workspace.masses()));
    }
    if (!internal::IsLinearAtOwnDepth(question.discount)) {
      return ExplainAt(workspace, question, bounds.lower);
    }
    // The pair fell at the level whose tolerance is one step below its distance.
    const std::uint64_t steps = *question.discount.depth();
    const Rational epsilon = bounds.upper - question.discount.rate();
    Question at_that_level = question;
    at_that_level.discount = Discount::Linear(
        steps, static_cast<std::uint64_t>(internal::FloorTimes(1 - epsilon, steps).small()));
    return ExplainAt(workspace, at_that_level, epsilon);
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Mismatches Solver::Diff(const DiffOptions& options, const Limits& limits) try {
  impl_->RequireStates(options.states);
  RequireArgument(
      options.order == DiffOptions::Order::kImpact || options.order == DiffOptions::Order::kGap,
      "the order of differences is by impact or by gap");
  return impl_->Run(limits, [&](Workspace& w) {
    return FindMismatches(w.models(), w.StatesOf(options.states), options, impl_->context);
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Certificate Solver::Certify(const Rational& epsilon, const Question& question,
                            const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  return impl_->Certify(question, limits, [&](Workspace& workspace, Claim& claim) {
    claim.kind =
        Holds(workspace, question, epsilon) ? Claim::Kind::kRelated : Claim::Kind::kUnrelated;
    claim.value = epsilon;
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Certificate Solver::CertifyDistance(const Question& question, const Limits& limits) try {
  internal::RequireDistanceQuestion(question, {});
  return impl_->Certify(question, limits, [&](Workspace& workspace, Claim& claim) {
    Bounds bounds;
    FindDistance(workspace, question, {}, bounds);
    claim.kind = Claim::Kind::kDistance;
    claim.value = bounds.upper;
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

std::vector<Bounds> Solver::Distances(std::span<const StatePair> pairs, const Question& question,
                                      const Method& method, const Limits& limits) try {
  internal::RequireDistanceQuestion(question, method);
  for (const StatePair& pair : pairs) impl_->RequireStates(pair);
  std::vector<Bounds> all(pairs.size());
  const std::optional<Error> interruption = InterruptionOf([&] {
    impl_->Run(limits, [&](Workspace& workspace) {
      std::vector<Pair> classes;
      for (const StatePair& pair : pairs)
        classes.push_back(workspace.ClassesOf(workspace.StatesOf(pair)));
      FindDistances(workspace, classes, question, method, all);
    });
  });
  for (Bounds& bounds : all) {
    if (!bounds.exact()) bounds.interruption = interruption;
  }
  return all;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

RelatedPairs Solver::AllRelated(const Rational& epsilon, const Question& question,
                                const Limits& limits) try {
  internal::RequireRelationQuestion(question, epsilon);
  return impl_->Run(limits, [&](Workspace& w) {
    internal::ClassValues relation = WholeRelation(w.problem(), question, epsilon, std::nullopt);
    return RelatedPairs(std::make_shared<const internal::PairTable>(
        w.names(), w.quotient(), question.relation == Relation::kTwoWay, std::move(relation), 0));
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

DistanceTable Solver::AllDistances(const Rational& greatest, const Question& question,
                                   const Method& method, const Limits& limits) try {
  internal::RequireProbability(greatest, "the greatest distance");
  internal::RequireDistanceQuestion(question, method);
  RequireArgument(internal::RowOf(method.algorithm).all_pairs != nullptr,
                  "the local algorithm serves single pairs; for all pairs use sweep");
  return impl_->Run(limits, [&](Workspace& w) {
    internal::ClassValues distances =
        WholeDistances(w.problem(), question, method, greatest, std::nullopt);
    const std::optional<Error> interruption = distances.values.interruption;
    const Rational reached = distances.values.reached;
    DistanceTable table(std::make_shared<const internal::PairTable>(
        w.names(), w.quotient(), question.relation == Relation::kTwoWay, std::move(distances),
        greatest));
    if (interruption) throw UnfinishedSweep(*interruption, reached, table);
    return table;
  });
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

namespace {

std::vector<Choice>::iterator ChoiceAt(StateContent& content, std::size_t index) {
  RequireArgument(
      index < content.choices.size(),
      internal::Cat("there is no choice ", index, "; the state has ", content.choices.size()));
  return content.choices.begin() + static_cast<std::ptrdiff_t>(index);
}

}  // namespace

std::vector<Choice> Solver::Choices(State state) const try {
  return impl_->log.Content(state).choices;
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

void Solver::ReplaceChoice(State state, std::size_t index, const Choice& choice) {
  impl_->Change(state, [&](StateContent& content) {
    *ChoiceAt(content, index) = impl_->Checked(state, choice);
  });
}

void Solver::AddChoice(State state, const Choice& choice) {
  impl_->Change(state, [&](StateContent& content) {
    content.choices.push_back(impl_->Checked(state, choice));
  });
}

void Solver::RemoveChoice(State state, std::size_t index) {
  impl_->Change(state,
                [&](StateContent& content) { content.choices.erase(ChoiceAt(content, index)); });
}

State Solver::AddState(Side side) try {
  impl_->RequireIdle();
  return impl_->log.Add(side);
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

void Solver::SetLabel(State state, std::string_view label, bool holds) {
  impl_->Change(state, [&](StateContent& content) {
    if (holds) internal::RequireUnambiguousLabel(impl_->options.observation, label);
    std::erase(content.labels, label);
    if (holds) content.labels.emplace_back(label);
  });
}

void Solver::Push() try {
  impl_->RequireIdle();
  impl_->log.Push();
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

void Solver::Pop() try {
  impl_->RequireIdle();
  impl_->log.Pop();
} catch (const std::bad_alloc&) {
  internal::ThrowOutOfMemory();
}

Model Solver::model(Side side) const {
  impl_->log.RequireSide(side);
  return internal::Guarded([&] {
    internal::Context unlimited;
    return impl_->log.Current(unlimited)[internal::IndexOf(side)];
  });
}

const std::vector<std::string>& Solver::warnings() const { return impl_->warnings; }

// A deficit compares two distributions, which may both come from the worse model.
Rational Solver::rounding() const {
  Rational worst;
  for (const Model& model : impl_->log.originals()) worst = std::max(worst, model.rounding());
  return 2 * worst;
}

Statistics Solver::statistics() const {
  Statistics statistics = impl_->context.statistics();
  statistics.peak_memory = impl_->context.peak_memory();
  return statistics;
}

}  // namespace epsim
