#include "epsim/error.h"

#include <string>
#include <utility>

#include "base/text.h"

namespace epsim {
namespace {

std::string Describe(const std::string& cause, const Location& location) {
  using internal::Cat;
  std::string place = Printable(location.file);
  if (location.line != 0) place += Cat(place.empty() ? "line " : ":", location.line);
  if (location.column != 0) place += Cat(":", location.column);
  return place.empty() ? cause : Cat(place, ": ", cause);
}

}  // namespace

Error::Error(ErrorKind kind, std::string cause, Location location)
    : std::runtime_error(Describe(cause, location)),
      kind_(kind),
      cause_(std::move(cause)),
      location_(std::move(location)) {}

}  // namespace epsim
