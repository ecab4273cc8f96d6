// Catches, outside a host's shared library, an Error that epsim threw inside it.
#include <epsim/error.h>

#include "checker.h"

int main() {
  Chain overfull = {{0, 1}, {{0, 2.0}}, 0};
  try {
    Repair(overfull, overfull, 1);
  } catch (const epsim::Error& error) {
    return error.cause().empty() ? 1 : 0;
  }
  return 1;
}
