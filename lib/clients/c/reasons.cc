// Explanations, witnesses and classes.
#include "arguments.h"
#include "results.h"

namespace epsim::c {
namespace {

static_assert(EPSIM_DIFFERENT_RATE == static_cast<int>(Difference::Kind::kRate));

epsim_step StepToC(const PathStep& step, Storage& storage) {
  return {.action = storage.Text(step.action),
          .is_delay = step.is_delay ? 1U : 0U,
          .first_choice = IndexToC(step.choices.first),
          .second_choice = IndexToC(step.choices.second),
          .first = StateToC(step.reached.first),
          .second = StateToC(step.reached.second)};
}

epsim_weighted_choice PartToC(const WeightedChoice& part, Storage& storage) {
  return {IndexToC(part.index), storage.Number(part.weight)};
}

epsim_cause CauseToC(const Difference& cause, Storage& storage) {
  return {.kind = static_cast<std::uint32_t>(cause.kind),
          .in_first = cause.in_first ? 1U : 0U,
          .name = storage.Text(cause.name),
          .first_choice = IndexToC(cause.choices.first),
          .second_choice = IndexToC(cause.choices.second),
          .state_count = cause.states.size(),
          .states = StatesToC(cause.states, storage),
          .mass = storage.Number(cause.mass),
          .answering_count = cause.answering.size(),
          .answering = StatesToC(cause.answering, storage),
          .answered = storage.Number(cause.answered),
          .mixture_count = cause.mixture.size(),
          .mixture = ListToC(cause.mixture, PartToC, storage),
          .exit_rate = storage.Number(cause.exit_rate),
          .answering_exit_rate = storage.Number(cause.answering_exit_rate)};
}

epsim_explanation ExplanationToC(const Explanation& why, Storage& storage) {
  return {.formula = storage.Text(why.formula.ToString()),
          .epsilon = storage.Number(why.epsilon),
          .holds_in_first = why.holds_in_first ? 1U : 0U,
          .first = StateToC(why.start.first),
          .second = StateToC(why.start.second),
          .step_count = why.path.size(),
          .steps = ListToC(why.path, StepToC, storage),
          .cause = storage.Keep(CauseToC(why.difference, storage)),
          .distance = why.distance ? storage.Keep(storage.Number(*why.distance)) : nullptr};
}

epsim_flow FlowToC(const Witness::Flow& flow, Storage& storage) {
  return {StateToC(flow.first), StateToC(flow.second), storage.Number(flow.mass)};
}

epsim_match MatchToC(const Witness::Match& match, Storage& storage) {
  return {.first_challenges = match.first_challenges ? 1U : 0U,
          .first_choice = IndexToC(match.choices.first),
          .second_choice = IndexToC(match.choices.second),
          .flow_count = match.flows.size(),
          .flows = ListToC(match.flows, FlowToC, storage),
          .mixture_count = match.mixture.size(),
          .mixture = ListToC(match.mixture, PartToC, storage)};
}

epsim_related_pair PairToC(const Witness::Pair& pair, Storage& storage) {
  return {StateToC(pair.states.first), StateToC(pair.states.second), pair.matches.size(),
          ListToC(pair.matches, MatchToC, storage)};
}

}  // namespace
}  // namespace epsim::c

namespace c = epsim::c;

epsim_status epsim_explain(epsim_context* context, epsim_solver* solver,
                           const epsim_question* question, const char* epsilon,
                           const epsim_explanation** explanation) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(explanation, "explanation");
    epsim::Solver& asked = c::SolverOf(solver);
    const std::optional<epsim::Explanation> why = c::WithNewWarnings(call, asked, [&] {
      return epsilon == nullptr ? asked.ExplainDistance(c::QuestionOf(question), call.limits())
                                : asked.Explain(epsim::Rational::Parse(epsilon),
                                                c::QuestionOf(question), call.limits());
    });
    c::Storage storage;
    *explanation =
        why ? c::MakeResult(c::ExplanationToC(*why, storage), storage).release() : nullptr;
  });
}

epsim_status epsim_find_witness(epsim_context* context, epsim_solver* solver,
                                const epsim_question* question, const char* epsilon,
                                const epsim_witness** witness) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(witness, "witness");
    epsim::Solver& asked = c::SolverOf(solver);
    const std::optional<epsim::Witness> why = c::WithNewWarnings(call, asked, [&] {
      return asked.FindWitness(c::NumberOf(epsilon, "epsilon"), c::QuestionOf(question),
                               call.limits());
    });
    c::Storage storage;
    *witness = why ? c::MakeResult(epsim_witness{why->pairs.size(),
                                                 c::ListToC(why->pairs, c::PairToC, storage)},
                                   storage)
                         .release()
                   : nullptr;
  });
}

epsim_status epsim_state_classes(epsim_context* context, epsim_solver* solver,
                                 const epsim_classes** classes) {
  return c::Call(context, [&](c::Context& call) {
    c::Required(classes, "classes");
    epsim::StateClasses found = c::SolverOf(solver).Classes(call.limits());
    c::Storage storage;
    const epsim_classes result = {.count = found.count,
                                  .left_count = found.left.size(),
                                  .left = storage.Array(std::move(found.left)),
                                  .right_count = found.right.size(),
                                  .right = storage.Array(std::move(found.right))};
    *classes = c::MakeResult(result, storage).release();
  });
}
