// Stops a compiler that is set to an older C++.
#ifndef EPSIM_LANGUAGE_H_
#define EPSIM_LANGUAGE_H_

// After an #error the compiler would go on, and bury it under hundreds more.
#if __cplusplus <= 201703L
#include "epsim needs C++20 or later: compile with -std=c++20, or use epsim/c.h"
#endif

#endif  // EPSIM_LANGUAGE_H_
