// Named values, which become JSON, a dictionary or the row of a table.
#ifndef EPSIM_CLIENTS_REPORT_FIELDS_H_
#define EPSIM_CLIENTS_REPORT_FIELDS_H_

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "epsim/rational.h"

namespace epsim::clients {

using FieldValue = std::variant<std::nullptr_t, bool, std::uint64_t, double, std::string, Rational,
                                std::optional<Rational>, std::vector<std::string>,
                                std::map<std::string, std::string>>;
using Fields = std::vector<std::pair<std::string, FieldValue>>;

inline FieldValue IndexOrNull(const std::optional<std::size_t>& index) {
  return index ? FieldValue(std::uint64_t{*index}) : nullptr;
}

}  // namespace epsim::clients

#endif  // EPSIM_CLIENTS_REPORT_FIELDS_H_
