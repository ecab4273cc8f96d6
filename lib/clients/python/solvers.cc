// The two solvers, and their tables. The package lets one thread at a time use a solver.
#include <algorithm>
#include <cmath>
#include <limits>

#include "module.h"
#include "report/heatmap.h"
#include "report/places.h"

namespace epsim::clients::python {
namespace {

Side SideOf(int side) { return side == 0 ? Side::kLeft : Side::kRight; }

// A square over the states of both models, the left one's first. fill(put) calls put(first, second,
// value), and the other cells stay `rest`.
template <class Value, class Fill>
nb::object SquareOf(std::size_t left, std::size_t size, Value rest, Fill fill) {
  std::vector<Value> cells(size * size, rest);
  {
    const Unlocked unlocked;
    const auto place = [left](State state) {
      return state.id + (state.side == Side::kLeft ? 0 : left);
    };
    fill([&](State first, State second, Value value) {
      cells.at(place(first) * size + place(second)) = value;
    });
  }
  return ArrayOf(std::move(cells)).attr("reshape")(size, size);
}

nb::object KantorovichSquare(const KantorovichTable& table, std::size_t left, std::size_t size,
                             bool upper) {
  const auto state_at = [left](std::size_t i) {
    return i < left ? Left(static_cast<StateId>(i)) : Right(static_cast<StateId>(i - left));
  };
  return SquareOf(left, size, 0.0, [&](const auto& put) {
    for (std::size_t i = 0; i < size * size; ++i) {
      const State first = state_at(i / size);
      const State second = state_at(i % size);
      const std::pair<double, double> bounds = table.DoublesAt(first, second);
      put(first, second, upper ? bounds.second : bounds.first);
    }
  });
}

double DistanceIn(const RelatedPairs& pairs, State s, State t) {
  return pairs.Contains(s, t) ? 0 : 1;
}
double DistanceIn(const KantorovichTable& table, State s, State t) {
  return table.DoublesAt(s, t).second;
}
double DistanceIn(const DistanceTable& table, State s, State t) {
  const std::optional<Rational> distance = table.At(s, t);
  return distance ? distance->ToDouble() : NAN;
}

// The first model's states against the last one's.
template <class Table>
std::string Draw(const Table& table, const std::vector<Model>& models) {
  const Unlocked unlocked;
  return DrawPairs({.rows = StatesOn(models, Side::kLeft),
                    .columns = StatesOn(models, models.size() == 1 ? Side::kLeft : Side::kRight),
                    .name_of = [&](State state) { return NameOf(models, state); },
                    .distance_of = [&](State s, State t) { return DistanceIn(table, s, t); }},
                   {.is_relation = std::is_same_v<Table, RelatedPairs>});
}

void BindTables(nb::module_& module) {
  nb::class_<RelatedPairs>(module, "RelatedPairs")
      .def("draw", &Draw<RelatedPairs>)
      .def("size", &RelatedPairs::size)
      .def("contains", &RelatedPairs::Contains)
      .def("square", [](const RelatedPairs& pairs, std::size_t left, std::size_t size) {
        return SquareOf(left, size, std::uint8_t{0}, [&](const auto& put) {
          pairs.ForEach([&](State first, State second) { put(first, second, 1); });
        });
      });
  nb::class_<DistanceTable>(module, "DistanceTable")
      .def("draw", &Draw<DistanceTable>)
      .def("at", &DistanceTable::At)
      .def("histogram",
           [](const DistanceTable& table) {
             // Not a dictionary, as hashing a Fraction runs Python code; see interpreter.h.
             const auto counts = table.Histogram();
             return std::vector<std::pair<Rational, std::uint64_t>>(counts.begin(), counts.end());
           })
      .def("precision", &DistanceTable::precision)
      .def("square", [](const DistanceTable& table, std::size_t left, std::size_t size) {
        return SquareOf(left, size, std::nan(""), [&](const auto& put) {
          table.ForEach([&](State first, State second, const Rational& value) {
            // In the array too, only related states are at distance 0.
            const double least = value > 0 ? std::numeric_limits<double>::denorm_min() : 0;
            put(first, second, std::max(value.ToDouble(), least));
          });
        });
      });
  nb::class_<KantorovichTable>(module, "KantorovichTable")
      .def("draw", &Draw<KantorovichTable>)
      .def("at", [](const KantorovichTable& table, State first,
                    State second) { return ToPython(table.At(first, second)); })
      .def("interruption",
           [](const KantorovichTable& table) { return ToPython(table.interruption()); })
      .def("square", &KantorovichSquare);
}

nb::object Diff(Solver& solver, const std::vector<Model>& models, const nb::dict& given) {
  DiffOptions options;
  Take(given, "states", options.states);
  Take(given, "by", options.order);
  Take(given, "top", options.most);
  Take(given, "epsilon", options.epsilon);
  Take(given, "property", options.property);
  Take(given, "confidence", options.confidence);
  return ToPython(Call(given).Run(&Solver::SummarizeDiff, solver, options), models, options);
}

bool Check(Solver& solver, const Rational& epsilon, const nb::dict& given) {
  const Verdict verdict = Call(given).Run(&Solver::Check, solver, epsilon, QuestionOf(given));
  if (verdict.interruption) throw Error(*verdict.interruption);
  return verdict.related();
}

// Without an epsilon, these two are about the distance.
nb::object Explain(Solver& solver, const std::optional<Rational>& epsilon, const nb::list& sides,
                   const nb::dict& given) {
  const Question question = QuestionOf(given);
  // Each side is a model, or the host of one on demand.
  std::vector<Model> models;
  for (const nb::handle side : sides)
    models.push_back(nb::isinstance<Model>(side) ? nb::cast<Model>(side) : Model());
  const auto host_names = [&](State state) -> std::optional<std::string> {
    const nb::object side = sides[state.side == Side::kLeft ? 0 : 1];
    if (nb::isinstance<Model>(side)) return std::nullopt;
    return nb::cast<std::string>(Invoke(side.attr("name"), state.id));
  };
  return ToPython(epsilon ? Call(given).Run(&Solver::Explain, solver, *epsilon, question)
                          : Call(given).Run(&Solver::ExplainDistance, solver, question),
                  PlaceNamer(models, host_names));
}

Certificate Certify(Solver& solver, const std::optional<Rational>& epsilon, const nb::dict& given) {
  return epsilon ? Call(given).Run(&Solver::Certify, solver, *epsilon, QuestionOf(given))
                 : Call(given).Run(&Solver::CertifyDistance, solver, QuestionOf(given));
}

void BindQuestions(nb::class_<Solver>& solver) {
  solver.def("check", &Check);
  solver.def("explain", &Explain, nb::arg().none(), nb::arg(), nb::arg());
  solver.def("certify", &Certify, nb::arg().none(), nb::arg());
  solver.def("diff", &Diff);
  solver.def("distance", [](Solver& self, const nb::dict& given) {
    return ToPython(Call(given).Run(&Solver::Distance, self, QuestionOf(given), MethodOf(given)));
  });
  solver.def(
      "distances", [](Solver& self, const std::vector<StatePair>& pairs, const nb::dict& given) {
        return ToPython(
            Call(given).Run(&Solver::Distances, self, pairs, QuestionOf(given), MethodOf(given)));
      });
  solver.def("all_distances", [](Solver& self, const Rational& greatest, const nb::dict& given) {
    return Call(given).Run(&Solver::AllDistances, self, greatest, QuestionOf(given),
                           MethodOf(given));
  });
  solver.def("all_related", [](Solver& self, const Rational& epsilon, const nb::dict& given) {
    return Call(given).Run(&Solver::AllRelated, self, epsilon, QuestionOf(given));
  });
  solver.def("witness", [](Solver& self, const Rational& epsilon, const nb::dict& given) {
    return ToPython(Call(given).Run(&Solver::FindWitness, self, epsilon, QuestionOf(given)));
  });
  solver.def("classes", [](Solver& self, const nb::dict& given) {
    StateClasses classes = Call(given).Run(&Solver::Classes, self);
    return nb::make_tuple(ArrayOf(std::move(classes.left)), ArrayOf(std::move(classes.right)));
  });
}

template <class Self>
void BindCommonEdits(nb::class_<Self>& solver) {
  solver.def("choices", [](Self& self, State state) { return ToPython(self.Choices(state)); })
      .def("replace_choices",
           [](Self& self, nb::handle edits) {
             std::vector<ChoiceReplacement> all;
             for (const nb::handle edit : edits)
               all.push_back(
                   {nb::cast<State>(edit[0]), nb::cast<std::size_t>(edit[1]), ChoiceOf(edit[2])});
             self.ReplaceChoices(all);
           })
      .def("add_choice", [](Self& self, State state,
                            nb::handle choice) { self.AddChoice(state, ChoiceOf(choice)); })
      .def("remove_choice", &Self::RemoveChoice)
      .def("set_label", &Self::SetLabel)
      .def("model", [](Self& self, int side, const nb::dict& given) {
        return Call(given).Run(&Self::EditedModel, self, SideOf(side));
      });
}

void BindEdits(nb::class_<Solver>& solver) {
  BindCommonEdits(solver);
  solver
      .def("add_state", [](Solver& self, int side) { return self.AddState(SideOf(side)); })

      .def("set_reward", &Solver::SetReward)
      .def("set_initial",
           [](Solver& self, int side, nb::handle distributions) {
             std::vector<Distribution> all;
             for (const nb::handle pairs : distributions) all.push_back(DistributionOf(pairs));
             self.SetInitial(SideOf(side), all);
           })
      .def("push", &Solver::Push)
      .def("pop", &Solver::Pop)
      .def("commit", &Solver::Commit)
      .def("reset", &Solver::Reset);
}

void BindKantorovich(nb::module_& module) {
  using Self = KantorovichSolver;
  nb::class_<Self> solver(module, "KantorovichSolver");
  BindCommonEdits(solver);
  solver
      .def("__init__",
           [](Self* place, const std::vector<OnDemand>& models, const nb::dict& given) {
             std::construct_at(place, SolverFor<Self>(models, KantorovichOptionsOf(given)));
           })
      .def("distance",
           [](Self& self, const nb::dict& given) {
             return ToPython(Call(given).Run(&Self::Distance, self, QuestionOf(given).states));
           })
      .def("distances",
           [](Self& self, const std::vector<StatePair>& pairs, const nb::dict& given) {
             return ToPython(Call(given).Run(&Self::Distances, self, pairs));
           })
      .def("all_distances",
           [](Self& self, const nb::dict& given) {
             return Call(given).Run(&Self::AllDistances, self);
           })
      .def("certify",
           [](Self& self, const nb::dict& given) {
             return Call(given).Run(&Self::Certify, self, QuestionOf(given).states);
           })
      .def("top", &Self::top)
      .def("warnings", &Self::warnings)
      .def("statistics", [](const Self& self) { return ToPython(self.statistics()); });
}

}  // namespace

void BindSolvers(nb::module_& module) {
  BindTables(module);
  nb::class_<Solver> solver(module, "Solver");
  solver
      .def("__init__",
           [](Solver* place, const std::vector<OnDemand>& models, const nb::dict& given) {
             const SolverOptions options = {ObservationOf(given), TuningOf(given)};
             std::construct_at(place, SolverFor<Solver>(models, options));
           })
      .def("warnings", &Solver::warnings)
      .def("rounding", &Solver::rounding)
      .def("statistics", [](const Solver& self) { return ToPython(self.statistics()); });
  BindQuestions(solver);
  BindEdits(solver);
  BindKantorovich(module);
}

}  // namespace epsim::clients::python
