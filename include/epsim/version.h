// The version of these headers, for C and C++. The build reads it from here.
#ifndef EPSIM_VERSION_H_
#define EPSIM_VERSION_H_

// NOLINTBEGIN(*-macro-to-enum): a host's preprocessor must see them.
#define EPSIM_VERSION_MAJOR 0
#define EPSIM_VERSION_MINOR 3
#define EPSIM_VERSION_PATCH 0
// NOLINTEND(*-macro-to-enum)

// For comparisons: 1.2.3 is 10203.
#define EPSIM_VERSION_NUMBER \
  (EPSIM_VERSION_MAJOR * 10000 + EPSIM_VERSION_MINOR * 100 + EPSIM_VERSION_PATCH)

#endif  // EPSIM_VERSION_H_
