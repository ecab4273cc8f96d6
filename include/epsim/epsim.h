// All of epsim::epsim. Files are in io.h, and in the library epsim::io.
#ifndef EPSIM_EPSIM_H_
#define EPSIM_EPSIM_H_

#include <string_view>

#include "epsim/compose.h"
#include "epsim/delays.h"
#include "epsim/generate.h"
#include "epsim/kantorovich.h"
#include "epsim/logs.h"
#include "epsim/minimize.h"
#include "epsim/namesakes.h"
#include "epsim/on_demand.h"
#include "epsim/solver.h"
#include "epsim/sparse_rows.h"
#include "epsim/version.h"
#include "epsim/weak.h"

namespace epsim {

std::string_view Version();  // Of the library that is linked, such as "0.3.0".

}  // namespace epsim

#endif  // EPSIM_EPSIM_H_
