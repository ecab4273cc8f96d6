// Models on demand. The package keeps each host alive for as long as its model and solvers, so that
// the garbage collector sees all references.
#include <stdexcept>

#include "module.h"

namespace epsim::clients::python {
namespace {

// For Ctrl-C and the like. It is no std::exception, so the library does not take it for a fault.
struct HostInterrupted {};

// Returns convert(host.method(state)). The host keeps what that raises, and words it.
template <class Convert>
auto AskHost(nb::handle host, const char* method, StateId state, Convert convert) {
  const Locked locked;
  try {
    return convert(Invoke(host.attr(method), state));
  } catch (const nb::python_error& error) {
    const auto cause = nb::cast<std::string>(Invoke(host.attr("keep"), error.value()));
    if (!error.matches(PyExc_Exception)) throw HostInterrupted();
    throw std::runtime_error(cause);
  }
}

StateDescription DescriptionOf(nb::handle parts) {
  StateDescription description = {.labels = nb::cast<std::vector<std::string>>(parts[0]),
                                  .rewards = nb::cast<Rewards>(parts[2])};
  for (const nb::handle choice : parts[1]) description.choices.push_back(ChoiceOf(choice));
  return description;
}

void MakeOnDemand(OnDemand* place, nb::handle initial, nb::handle host,
                  const decltype(OnDemandOptions::reward_ranges)& ranges) {
  std::vector<Distribution> distributions;
  for (const nb::handle pairs : initial) distributions.push_back(DistributionOf(pairs));
  const auto explore = [host](StateId state) {
    return AskHost(host, "describe", state, DescriptionOf);
  };
  const auto name = [host](StateId state) {
    return AskHost(host, "name", state,
                   [](nb::handle text) { return nb::cast<std::string>(text); });
  };
  std::construct_at(place, distributions, explore, OnDemandOptions{ranges, name});
}

}  // namespace

void BindHosts(nb::module_& module) {
  nb::class_<OnDemand>(module, "OnDemand")
      .def("__init__", &MakeOnDemand)
      .def(nb::init_implicit<Model>())
      .def("explored_count", &OnDemand::explored_count)
      .def("whole", [](const OnDemand& self, const nb::dict& given) {
        return Call(given).Run(&OnDemand::Whole, self);
      });
}

}  // namespace epsim::clients::python
