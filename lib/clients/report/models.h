// Clients take one model or two, where the library has an overload for each.
#ifndef EPSIM_CLIENTS_REPORT_MODELS_H_
#define EPSIM_CLIENTS_REPORT_MODELS_H_

#include <span>

#include "epsim/epsim.h"

namespace epsim::clients {

using Models = std::span<const Model>;

inline const Model& ModelOn(Models models, Side side) {
  return side == Side::kLeft ? models.front() : models.back();
}

template <class AnySolver, class AnyModels, class Options>
AnySolver SolverFor(const AnyModels& models, const Options& options) {
  return models.size() == 1 ? AnySolver(models[0], options)
                            : AnySolver(models[0], models[1], options);
}

inline Verification VerifyFor(const Certificate& certificate, Models models, const Limits& limits) {
  return models.size() == 1 ? Verify(certificate, models[0], limits)
                            : Verify(certificate, models[0], models[1], limits);
}

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_MODELS_H_
