// Read before every source under clang. Boost would export its exceptions from a host's shared
// library, whatever the compiler is told.
#ifndef EPSIM_CLIENTS_PACKAGE_HIDE_BOOST_H_
#define EPSIM_CLIENTS_PACKAGE_HIDE_BOOST_H_

#include <boost/config.hpp>

#undef BOOST_SYMBOL_VISIBLE
#define BOOST_SYMBOL_VISIBLE

#endif  // EPSIM_CLIENTS_PACKAGE_HIDE_BOOST_H_
