#include "module.h"

NB_MODULE(_core, module) {  // NOLINT
  namespace python = epsim::clients::python;
  // What a daemon thread holds at exit is never freed, and that is no news for a user.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const epsim::UnfinishedSweep& sweep) {
      const nanobind::object exception = python::ToPython(sweep);
      exception.attr("_sweep") =
          nanobind::make_tuple(sweep.reached(), epsim::DistanceTable(sweep.table()));
      PyErr_SetObject(exception.type().ptr(), exception.ptr());
    } catch (const epsim::Error& error) {
      const nanobind::object exception = python::ToPython(error);
      PyErr_SetObject(exception.type().ptr(), exception.ptr());
    }
  });
  module.def("version", &epsim::Version);
  module.def("exact", [](nanobind::handle number) { return python::RationalOf(number); });
  python::BindModels(module);
  python::BindHosts(module);
  python::BindArrays(module);
  python::BindEvidence(module);
  python::BindSolvers(module);
  python::BindReports(module);
}
