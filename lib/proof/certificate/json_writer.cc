// Writes text directly: a JSON tree allocates as it is destroyed, where a failure
// would end the process.
#include <array>
#include <charconv>
#include <ostream>

#include "base/out_of_memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "proof/certificate/certificate_data.h"
#include "proof/certificate/json_names.h"

namespace epsim {
namespace internal {
namespace {

// Names may be any bytes, which JSON strings cannot; so they keep the escapes of
// Quote. That leaves no control character for JSON to escape.
std::string Name(std::string_view name) {
  const std::string quoted = Quote(name);
  const std::string escaped =
      WithReplaced(quoted.substr(1, quoted.size() - 2), {{'\\', "\\\\"}, {'"', "\\\""}});
  return Cat("\"", escaped, "\"");
}

template <class Items, class TextOf>
std::string CommaList(const Items& items, TextOf text_of) {
  std::string text;
  for (const auto& item : items) text += Cat(text.empty() ? "" : ",", text_of(item));
  return text;
}

std::string NamesToJson(const std::vector<std::string>& names) {
  return Cat("[", CommaList(names, Name), "]");
}

std::string NamesToJson(const std::map<std::string, std::string>& names) {
  const auto member = [](const auto& name) {
    return Cat(Name(name.first), ":", Name(name.second));
  };
  return Cat("{", CommaList(names, member), "}");
}

std::string Numbers(const std::vector<Rational>& numbers) {
  std::string text = "[";
  for (const Rational& number : numbers) {
    text += text.size() == 1 ? "\"" : ",\"";
    text += number.ToString();
    text += '"';
  }
  text += ']';
  return text;
}

template <class Words, class Enum>
std::string WordFor(const Words& words, Enum value) {
  return Name(words[static_cast<std::size_t>(value)]);
}

std::string ToJson(const Claim& claim) {
  std::string text =
      Cat(R"({"kind":)", WordFor(kClaimNames, claim.kind), R"(,"value":")", claim.value.ToString(),
          R"(","relation":)", WordFor(kRelationNames, claim.relation));
  if (claim.kind == Claim::Kind::kKantorovichAtMost)
    text += Cat(R"(,"gamma":")", claim.gamma.ToString(), "\"");
  if (claim.combined) text += R"(,"combined":true)";
  if (claim.states) {
    const auto state = [](State s) {
      return Cat("[", WordFor(kSideNames, s.side), ",", s.id, "]");
    };
    text +=
        Cat(R"(,"states":[)", state(claim.states->first), ",", state(claim.states->second), "]");
  }
  const Observation& observation = claim.observation;
  if (observation.labels) text += Cat(R"(,"labels":)", NamesToJson(*observation.labels));
  if (observation.uniformize) text += R"(,"uniformize":true)";
  if (observation.weak) text += Cat(R"(,"weak":true,"hide":)", NamesToJson(observation.hide));
  return Cat(text, R"(,"rewards":)", NamesToJson(observation.rewards), R"(,"rename":)",
             NamesToJson(observation.rename), R"(,"ignore_actions":)",
             observation.ignore_actions ? "true" : "false", R"(,"missing":)",
             WordFor(kMissingNames, observation.missing), "}");
}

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
  text += "[\"";
  text += node.is_block           ? kBlockOperatorName
          : formula.rate != 0     ? kRateOperatorName
          : formula.is_weighted() ? kWeightedOperatorName
                                  : kOperatorNames[static_cast<std::size_t>(formula.op)];
  text += "\",";
  text += formula.name.empty() ? "\"\"" : Name(formula.name);
  text += ',';
  AppendList(text, formula.children);
  text += ',';
  text += Numbers(formula.thresholds);
  text += ',';
  AppendList(text, node.holds);
  text += ',';
  AppendList(text, node.fails);
  if (formula.is_weighted()) text += ',' + Numbers(formula.weights);
  if (formula.rate != 0) text += Cat(",\"", formula.rate.ToString(), "\"");
  text += ']';
}

}  // namespace
}  // namespace internal

void Certificate::Write(std::ostream& out) const {
  internal::Guarded([&] {
    const internal::CertificateData& data = *data_;
    out << R"({"format":)" << internal::Name(internal::kCertificateFormat) << R"(,"version":)"
        << internal::Cat(data.version) << ",\n\"claim\":" << internal::ToJson(data.claim)
        << ",\n\"reading\":" << internal::NamesToJson(reading_)
        << ",\n\"models\":" << internal::NamesToJson(data.fingerprints)
        << ",\n\"masses\":" << internal::Numbers(data.masses);
    internal::WriteRows(out, "classes", data.classes);
    internal::WriteRows(out, "pairs", data.pairs);
    internal::WriteRows(out, "flows", data.flows);
    if (!data.trap.empty()) {
      internal::WriteLines(out, "trap", data.trap.size(), [&](std::string& text, std::size_t i) {
        text += internal::Cat(data.trap[i]);
      });
    }
    if (!data.drifting.empty()) {
      internal::WriteLines(
          out, "drifting", data.drifting.size(),
          [&](std::string& text, std::size_t i) { text += internal::Cat(data.drifting[i]); });
      out << ",\n\"drifts\":" << internal::Numbers(data.drifts);
    }
    if (data.claim.combined) internal::WriteRows(out, "mixtures", data.mixtures);
    if (data.claim.kind == Claim::Kind::kKantorovichAtMost) {
      internal::WriteLines(out, "values", data.values.size(),
                           [&](std::string& text, std::size_t i) {
                             text += internal::Cat("\"", data.values[i].ToString(), "\"");
                           });
    } else {
      if (data.version > 1) internal::WriteRows(out, "splits", data.splits);
      internal::WriteLines(
          out, "formula", data.proof.size(),
          [&](std::string& text, std::size_t i) { internal::AppendNode(text, data.proof[i]); });
    }
    out << "}\n";
  });
}

}  // namespace epsim
