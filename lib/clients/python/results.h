// The library's results as the package's classes, or as plain Python values.
#ifndef EPSIM_CLIENTS_PYTHON_RESULTS_H_
#define EPSIM_CLIENTS_PYTHON_RESULTS_H_

#include <nanobind/ndarray.h>

#include <memory>

#include "casters.h"
#include "report/comparison.h"
#include "report/places.h"

namespace epsim::clients::python {

// A NumPy array that takes the items over.
template <class Item>
nb::object ArrayOf(std::vector<Item> items) {
  items.reserve(1);
  auto owned = std::make_unique<std::vector<Item>>(std::move(items));
  const nb::capsule owner(owned.get(), [](void* vector) noexcept {
    delete static_cast<std::vector<Item>*>(vector);  // NOLINT(*-owning-memory)
  });
  std::vector<Item>& kept = *owned.release();
  return nb::cast(nb::ndarray<nb::numpy, Item>(kept.data(), {kept.size()}, owner));
}

nb::object ToPython(const Error& error);  // The exception.
nb::object ToPython(const std::optional<Error>& error);
nb::object ToPython(const Bounds& bounds);
nb::object ToPython(const std::vector<Bounds>& all);
nb::object ToPython(const Distribution& distribution);
nb::object ToPython(const std::vector<Choice>& choices);
nb::object ToPython(const std::optional<Explanation>& why, const PlaceNamer& namer);
nb::object ToPython(const std::optional<Witness>& witness);
// With the warnings.
nb::object ToPython(const DiffSummary& found, Models models, const DiffOptions& options);
nb::object ToPython(const Claim& claim);
nb::object ToPython(const Minimized& small);
nb::object ToPython(const Statistics& work);
nb::object ToPython(const Comparison& comparison);

}  // namespace epsim::clients::python

#endif  // EPSIM_CLIENTS_PYTHON_RESULTS_H_
