#include <array>
#include <charconv>
#include <nlohmann/json.hpp>
#include <ostream>

#include "base/text.h"
#include "verify/certificate_data.h"
#include "verify/json_names.h"

namespace epsim {
namespace internal {
namespace {

using Json = nlohmann::ordered_json;

// Names may be any bytes, which JSON strings cannot; so they keep the escapes of Quote.
std::string Name(std::string_view name) {
  const std::string quoted = Quote(name);
  return quoted.substr(1, quoted.size() - 2);
}

Json NamesToJson(const std::vector<std::string>& names) {
  Json list = Json::array();
  for (const std::string& name : names) list.push_back(Name(name));
  return list;
}

Json NamesToJson(const std::map<std::string, std::string>& names) {
  Json object = Json::object();
  for (const auto& [key, value] : names) object[Name(key)] = Name(value);
  return object;
}

Json Numbers(const std::vector<Rational>& numbers) {
  Json list = Json::array();
  for (const Rational& number : numbers) list.push_back(number.ToString());
  return list;
}

template <class Words, class Enum>
std::string_view Word(const Words& words, Enum value) {
  return words[static_cast<std::size_t>(value)];
}

Json ToJson(const Claim& claim) {
  Json json = {{"kind", Word(kClaimNames, claim.kind)},
               {"value", claim.value.ToString()},
               {"relation", Word(kRelationNames, claim.relation)}};
  if (claim.states) {
    for (const State state : {claim.states->first, claim.states->second}) {
      json["states"].push_back(Json::array({Word(kSideNames, state.side), state.id}));
    }
  }
  const Observation& observation = claim.observation;
  if (observation.labels) json["labels"] = NamesToJson(*observation.labels);
  json["rewards"] = NamesToJson(observation.rewards);
  json["rename"] = NamesToJson(observation.rename);
  json["ignore_actions"] = observation.ignore_actions;
  json["missing"] = Word(kMissingNames, observation.missing);
  return json;
}

// The bulk of a certificate is plain numbers, which need no JSON tree.
void AppendList(std::string& text, std::span<const std::uint32_t> numbers) {
  std::array<char, 16> digits{};
  text += '[';
  for (const std::uint32_t number : numbers) {
    if (text.back() != '[') text += ',';
    text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
  }
  text += ']';
}

// append(text, i) adds item i, which gets a line of its own.
template <class Append>
void WriteLines(std::ostream& out, std::string_view key, std::size_t count, Append append) {
  std::string text = Cat(",\n\"", key, "\":[");
  for (std::size_t i = 0; i < count; ++i) {
    text += i == 0 ? "\n" : ",\n";
    append(text, i);
    if (text.size() > 1U << 16U) {
      out << text;
      text.clear();
    }
  }
  out << text << "]";
}

void WriteRows(std::ostream& out, std::string_view key, const Rows& rows) {
  WriteLines(out, key, rows.size(),
             [&](std::string& text, std::size_t i) { AppendList(text, rows[i]); });
}

void AppendNode(std::string& text, const ProofNode& node) {
  const FormulaNode& formula = node.formula;
  text += Cat("[\"", Word(kOperatorNames, formula.op), "\",", Json(Name(formula.name)).dump(), ",");
  AppendList(text, formula.children);
  text += Cat(",", Numbers(formula.thresholds).dump(), ",");
  AppendList(text, node.holds);
  text += ',';
  AppendList(text, node.fails);
  text += ']';
}

}  // namespace
}  // namespace internal

void Certificate::Write(std::ostream& out) const {
  using internal::Json;
  const internal::CertificateData& data = *data_;
  out << R"({"format":)" << Json(internal::kCertificateFormat) << R"(,"version":)"
      << Json(internal::kCertificateVersion) << ",\n\"claim\":" << internal::ToJson(data.claim)
      << ",\n\"reading\":" << internal::NamesToJson(reading_)
      << ",\n\"models\":" << Json(data.fingerprints)
      << ",\n\"masses\":" << internal::Numbers(data.masses);
  internal::WriteRows(out, "classes", data.classes);
  internal::WriteRows(out, "pairs", data.pairs);
  internal::WriteRows(out, "flows", data.flows);
  internal::WriteLines(out, "formula", data.proof.size(), [&](std::string& text, std::size_t i) {
    internal::AppendNode(text, data.proof[i]);
  });
  out << "}\n";
}

}  // namespace epsim
