#include "report.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <nlohmann/json.hpp>
#include <optional>
#include <ostream>

#include "epsim/error.h"
#include "report/wording.h"

namespace epsim::clients::cli {
namespace {

using Json = nlohmann::ordered_json;

// JSON can escape anything but malformed UTF-8.
bool IsEncodable(const std::string& text) {
  if (Printable(text) == text) return true;
  try {
    Json(text).dump();
    return true;
  } catch (const Json::type_error&) {
    return false;
  }
}

std::string Encodable(const std::string& name) {
  return IsEncodable(name) && !LooksEscaped(name) ? name : Unambiguous(name);
}

Json JsonText(const std::string& text) { return IsEncodable(text) ? text : Printable(text); }

struct ToJson {
  Json operator()(const auto& plain) const { return plain; }
  Json operator()(const std::string& text) const { return Encodable(text); }
  Json operator()(const Rational& number) const { return number.ToString(); }
  Json operator()(const std::optional<Rational>& number) const {
    return number ? (*this)(*number) : Json();
  }
  Json operator()(const std::vector<std::string>& texts) const {
    Json list = Json::array();
    for (const std::string& text : texts) list.push_back(Encodable(text));
    return list;
  }
  Json operator()(const std::map<std::string, std::string>& texts) const {
    Json::object_t members;
    for (const auto& [key, text] : texts) members.emplace_back(Encodable(key), Encodable(text));
    return members;
  }
};

constexpr const char* kDecimalSuffix = "_decimal";

// Beyond the range of doubles it is the nearest one in range, so only 0 gives 0.
double InRange(const Rational& number) {
  if (number == 0) return 0;
  const double size = std::clamp(std::abs(number.ToDouble()), DBL_TRUE_MIN, DBL_MAX);
  return number < 0 ? -size : size;
}

// Nothing unless the value is a fraction, or null in place of one.
std::optional<Json> DecimalBeside(const FieldValue& value) {
  if (const auto* const number = std::get_if<Rational>(&value)) return Json(InRange(*number));
  const auto* const maybe = std::get_if<std::optional<Rational>>(&value);
  if (maybe == nullptr) return std::nullopt;
  return *maybe ? Json(InRange(**maybe)) : Json();
}

// Appends, as inserting into an ordered object would take linear time.
Json ObjectOf(const Fields& object) {
  Json::object_t members;
  members.reserve(object.size());
  for (const auto& [key, value] : object) {
    members.emplace_back(key, std::visit(ToJson(), value));
    if (const auto decimal = DecimalBeside(value))
      members.emplace_back(key + kDecimalSuffix, *decimal);
  }
  return members;
}

Json ListOf(const std::vector<Fields>& objects) {
  Json list = Json::array();
  for (const Fields& object : objects) list.push_back(ObjectOf(object));
  return list;
}

}  // namespace

Report::Report() : fields_(std::make_unique<Json>(Json::object())) {}
Report::~Report() = default;

void Report::Declare(std::initializer_list<const char*> fields) {
  for (const char* const field : fields) Set(field, nullptr);
}

void Report::DeclareFractions(std::initializer_list<const char*> fields) {
  for (const char* const field : fields) Set(field, std::optional<Rational>());
}

void Report::SetText(const std::string& field, const std::string& text) {
  (*fields_)[field] = JsonText(text);
}

void Report::Set(const std::string& field, const FieldValue& value) {
  (*fields_)[field] = std::visit(ToJson(), value);
  if (const auto decimal = DecimalBeside(value)) (*fields_)[field + kDecimalSuffix] = *decimal;
}

void Report::SetObject(const std::string& field, const Fields& object) {
  (*fields_)[field] = ObjectOf(object);
}

void Report::SetInner(const std::string& field, const std::string& key, const Fields& object) {
  (*fields_)[field][key] = ObjectOf(object);
}

void Report::SetObjects(const std::string& field, const std::vector<Fields>& objects) {
  (*fields_)[field] = ListOf(objects);
}

void Report::SetObjects(const std::string& field, std::size_t index, const std::string& key,
                        const std::vector<Fields>& objects) {
  fields_->at(field).at(index)[key] = ListOf(objects);
}

void Report::SetTable(const std::string& field, const Fields& table) {
  Json::object_t exact;
  Json::object_t decimals;
  exact.reserve(table.size());
  decimals.reserve(table.size());
  for (const auto& [name, value] : table) {
    const std::string key = Encodable(name);
    exact.emplace_back(key, std::visit(ToJson(), value));
    decimals.emplace_back(key, DecimalBeside(value).value_or(Json()));
  }
  (*fields_)[field] = std::move(exact);
  (*fields_)[field + kDecimalSuffix] = std::move(decimals);
}

void Report::Print(std::ostream& out, bool as_json) {
  if (as_json) {
    Json& warnings = (*fields_)["warnings"] = Json::array();
    for (const std::string& warning : warnings_) warnings.push_back(JsonText(warning));
    out << fields_->dump(2, ' ', /*ensure_ascii=*/true) << '\n';
    return;
  }
  out << text();
}

}  // namespace epsim::clients::cli
