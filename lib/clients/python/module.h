// The parts of the module epsim._core. It is private: the package around it is the API.
#ifndef EPSIM_CLIENTS_PYTHON_MODULE_H_
#define EPSIM_CLIENTS_PYTHON_MODULE_H_

#include "arguments.h"
#include "results.h"

namespace epsim::clients::python {

void BindModels(nb::module_& module);
void BindHosts(nb::module_& module);
void BindArrays(nb::module_& module);
void BindEvidence(nb::module_& module);
void BindSolvers(nb::module_& module);
void BindReports(nb::module_& module);

}  // namespace epsim::clients::python

#endif  // EPSIM_CLIENTS_PYTHON_MODULE_H_
