#include "report.h"

#include <nlohmann/json.hpp>
#include <optional>
#include <ostream>

#include "absl/strings/str_format.h"
#include "epsim/error.h"

namespace epsim::cli {
namespace {

using Json = nlohmann::ordered_json;

// JSON can escape anything but malformed UTF-8.
std::string Encodable(const std::string& text) {
  std::string printable = Printable(text);
  if (printable == text) return printable;
  try {
    Json(text).dump();
    return text;
  } catch (const Json::type_error&) {
    return printable;
  }
}

struct ToJson {
  Json operator()(const auto& plain) const { return plain; }
  Json operator()(const std::string& text) const { return Encodable(text); }
  Json operator()(const Rational& number) const { return number.ToString(); }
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

std::optional<double> DecimalBeside(const Report::Value& value) {
  constexpr std::size_t kLongestAlone = 16;
  const auto* const number = std::get_if<Rational>(&value);
  if (number == nullptr || number->ToString().size() <= kLongestAlone) return std::nullopt;
  return number->ToDouble();
}

// Appends, as inserting into an ordered object would take linear time.
Json ObjectOf(const Report::Object& object, bool with_decimals = true) {
  Json::object_t members;
  members.reserve(object.size());
  for (const auto& [key, value] : object) {
    members.emplace_back(Encodable(key), std::visit(ToJson(), value));
    if (const auto decimal = with_decimals ? DecimalBeside(value) : std::nullopt) {
      members.emplace_back(key + kDecimalSuffix, *decimal);
    }
  }
  return members;
}

Json ListOf(const std::vector<Report::Object>& objects) {
  Json list = Json::array();
  for (const Report::Object& object : objects) list.push_back(ObjectOf(object));
  return list;
}

}  // namespace

Report::Report() : fields_(std::make_unique<Json>(Json::object())) {}
Report::~Report() = default;

void Report::Set(const std::string& field, const Value& value) {
  (*fields_)[field] = std::visit(ToJson(), value);
  if (const auto decimal = DecimalBeside(value)) (*fields_)[field + kDecimalSuffix] = *decimal;
}

void Report::SetObject(const std::string& field, const Object& object) {
  (*fields_)[field] = ObjectOf(object);
}

void Report::SetInner(const std::string& field, const std::string& key, const Object& object) {
  (*fields_)[field][key] = ObjectOf(object);
}

void Report::SetObjects(const std::string& field, const std::vector<Object>& objects) {
  (*fields_)[field] = ListOf(objects);
}

void Report::SetObjects(const std::string& field, std::size_t index, const std::string& key,
                        const std::vector<Object>& objects) {
  fields_->at(field).at(index)[key] = ListOf(objects);
}

void Report::SetTable(const std::string& field, const Object& table) {
  (*fields_)[field] = ObjectOf(table, /*with_decimals=*/false);
  Object decimals;
  for (const auto& [key, value] : table) {
    if (const auto decimal = DecimalBeside(value)) decimals.emplace_back(key, *decimal);
  }
  if (!decimals.empty()) SetObject(field + kDecimalSuffix, decimals);
}

void Report::Print(std::ostream& out, bool as_json) const {
  if (as_json) {
    out << fields_->dump(2, ' ', /*ensure_ascii=*/true) << '\n';
    return;
  }
  for (const std::string& line : lines_) out << line << '\n';
}

std::string Report::TextOf(const Value& value) {
  if (const auto* real = std::get_if<double>(&value)) return absl::StrFormat("%.4f", *real);
  const Json json = std::visit(ToJson(), value);
  if (json.is_null()) return "";
  return json.is_string() ? json.get<std::string>() : json.dump();
}

}  // namespace epsim::cli
