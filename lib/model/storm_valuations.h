// Storm spells a valuation "!done & x=2", which epsim calls "(false,2)".
#ifndef EPSIM_MODEL_STORM_VALUATIONS_H_
#define EPSIM_MODEL_STORM_VALUATIONS_H_

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/context.h"

namespace epsim::internal {

// epsim's name for `text`, if that is a valuation of these variables, in this order. An empty
// one among them gets the name that `text` has for it: Storm may print nothing for a true Boolean.
std::optional<std::string> NameOfStormValuation(std::string_view text,
                                                std::vector<std::string>& variables);

// If all are Storm's valuations, respells them and returns the variables. Otherwise returns none.
std::vector<std::string> RespellStormValuations(std::vector<std::string>& names, Context& context);

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_STORM_VALUATIONS_H_
