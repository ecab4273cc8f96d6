#include <algorithm>

#include "base/tables.h"
#include "base/text.h"
#include "proof/certificate/certificate_data.h"
#include "proof/certificate/json_names.h"
#include "proof/certificate/json_tape.h"

namespace epsim {
namespace internal {
namespace {

[[noreturn]] void Refuse(const std::string& cause) { throw Error(ErrorKind::kBadInput, cause); }

void RequireKeys(const std::set<std::string>& keys, std::initializer_list<const char*> required) {
  for (const char* key : required) {
    if (!keys.contains(key)) Refuse(Cat("'", key, "' is missing; is this a certificate of epsim?"));
  }
}

std::string Unescaped(const std::string& name) {
  const std::string quoted = Cat("\"", name, "\"");
  std::string_view rest = quoted;
  std::string plain = Unquote(rest);
  if (!rest.empty()) Refuse(Cat("the name ", Mention(name), " has a quote without a backslash"));
  return plain;
}

class Reader {
 public:
  Reader(std::istream& in, Context& context) : tape_(in, context) {}

  Certificate Read() && {
    const std::set<std::string> keys =
        tape_.Object([&](const std::string& key) { ReadMember(key); });
    RequireKeys(keys, {"format", "version", "claim", "models"});
    if (data_.version == 1 &&
        (keys.contains("splits") || std::ranges::any_of(data_.proof, &ProofNode::is_block))) {
      Refuse("a certificate of version 1 has neither splits nor blocks");
    }
    if (!data_.claim.combined &&
        std::ranges::any_of(data_.proof, &FormulaNode::is_weighted, &ProofNode::formula))
      Refuse("only a claim with combined transitions has weighted steps");
    RequirePartsOfKind(keys);
    return CertificateAccess::Wrap(std::move(data_)).WithReading(std::move(reading_));
  }

 private:
  void RequirePartsOfKind(const std::set<std::string>& keys) const {
    const bool is_bound = data_.claim.kind == Claim::Kind::kKantorovichAtMost;
    const bool is_combined = data_.claim.combined;
    if (is_bound && is_combined)
      Refuse("a bound on the Kantorovich distance has no combined transitions");
    static_assert(kCombinedVersion == kKantorovichVersion);
    if (keys.contains("trap") && (is_bound || data_.version < kTrapVersion))
      Refuse("a trap needs version 4, and a claim about the epsilon-distance");
    if ((keys.contains("drifting") || keys.contains("drifts")) &&
        (!is_bound || data_.version < kDriftVersion))
      Refuse("drifts need version 4, and a bound on the Kantorovich distance");
    if ((claim_keys_.contains("weak") || claim_keys_.contains("hide")) &&
        (data_.version < kWeakVersion || !data_.claim.observation.weak))
      Refuse("hidden steps need version 4, and a claim in which 'weak' is true");
    if (data_.version < kTrapVersion &&
        (is_bound || is_combined) != (data_.version == kKantorovichVersion)) {
      Refuse(
          "version 3 is for bounds on the Kantorovich distance and for combined transitions, and "
          "no earlier version is");
    }
    if (!is_combined && (keys.contains("mixtures") || claim_keys_.contains("combined")))
      Refuse("only a claim with combined transitions has 'mixtures' and 'combined'");
    if (is_bound) {
      RequireKeys(claim_keys_, {"gamma"});
      if (keys.contains("splits") || keys.contains("formula"))
        Refuse("a bound on the Kantorovich distance has neither splits nor a formula");
    } else if (keys.contains("values") || claim_keys_.contains("gamma")) {
      Refuse("only a bound on the Kantorovich distance has values and a gamma");
    }
  }

  void ReadMember(const std::string& key) {
    if (key == "format") {
      if (tape_.String() != kCertificateFormat) Refuse("this is not a certificate of epsim");
    } else if (key == "version") {
      data_.version = tape_.Number();
      if (data_.version == 0 || data_.version > kLatestCertificateVersion) {
        throw Error(
            ErrorKind::kUnsupported,
            Cat("this release reads certificates of versions 1 to ", kLatestCertificateVersion,
                ", not ", data_.version, "; use a later release"));
      }
    } else if (key == "claim") {
      claim_keys_ = tape_.Object([&](const std::string& inner) { ReadClaimMember(inner); });
      RequireKeys(claim_keys_, {"kind", "value", "relation"});
    } else if (key == "reading") {
      reading_ = NameMap();
    } else if (key == "models") {
      data_.fingerprints = Names();
    } else if (key == "masses") {
      data_.masses = Fractions();
    } else if (key == "values") {
      data_.values = Fractions();
    } else if (key == "classes") {
      ReadRows(data_.classes);
    } else if (key == "pairs") {
      ReadRows(data_.pairs);
    } else if (key == "flows") {
      ReadRows(data_.flows);
    } else if (key == "mixtures") {
      ReadRows(data_.mixtures);
    } else if (key == "drifting") {
      tape_.Array([&] { data_.drifting.push_back(tape_.Number()); });
    } else if (key == "drifts") {
      data_.drifts = Fractions();
    } else if (key == "trap") {
      tape_.Array([&] { data_.trap.push_back(tape_.Number()); });
    } else if (key == "splits") {
      ReadRows(data_.splits);
    } else if (key == "formula") {
      tape_.Array([&] { data_.proof.push_back(Node()); });
    } else {
      Refuse(Cat(Mention(key), " is no part of a certificate"));
    }
  }

  void ReadClaimMember(const std::string& key) {
    Claim& claim = data_.claim;
    if (key == "kind") {
      claim.kind = Word<Claim::Kind>(kClaimNames);
    } else if (key == "value") {
      claim.value = Fraction();
    } else if (key == "gamma") {
      claim.gamma = Fraction();
    } else if (key == "relation") {
      claim.relation = Word<Relation>(kRelationNames);
    } else if (key == "combined") {
      claim.combined = tape_.Bool();
    } else if (key == "states") {
      tape_.BeginArray();
      const State first = ReadState();
      claim.states = {first, ReadState()};
      tape_.EndArray();
    } else if (key == "labels") {
      claim.observation.labels = Names();
    } else if (key == "rewards") {
      claim.observation.rewards = Names();
    } else if (key == "rename") {
      claim.observation.rename = NameMap();
    } else if (key == "ignore_actions") {
      claim.observation.ignore_actions = tape_.Bool();
    } else if (key == "weak") {
      claim.observation.weak = tape_.Bool();
    } else if (key == "uniformize") {
      claim.observation.uniformize = tape_.Bool();
    } else if (key == "hide") {
      claim.observation.hide = Names();
    } else if (key == "missing") {
      claim.observation.missing = Word<MissingAction>(kMissingNames);
    } else {
      Refuse(Cat(Mention(key), " is no part of a claim"));
    }
  }

  template <class Enum, class Words>
  Enum Word(const Words& words) {
    return Find<Enum>(tape_.String(), words);
  }

  template <class Enum, class Words>
  static Enum Find(const std::string& word, const Words& words) {
    const auto found = std::ranges::find(words, word);
    if (found == words.end())
      Refuse(Cat("unknown word ", Mention(word), "; expected one like '", words[0], "'"));
    return static_cast<Enum>(found - words.begin());
  }

  State ReadState() {
    tape_.BeginArray();
    const State state = {Word<Side>(kSideNames), tape_.Number()};
    tape_.EndArray();
    return state;
  }

  Rational Fraction() {
    const std::string& text = tape_.String();
    if (const auto known = fractions_.find(text); known != fractions_.end()) return known->second;
    return fractions_.emplace(text, Rational::Parse(text)).first->second;
  }

  template <class Read>
  auto List(Read read) {
    std::vector<decltype(read())> items;
    tape_.Array([&] { items.push_back(read()); });
    return items;
  }
  std::vector<Rational> Fractions() {
    return List([&] { return Fraction(); });
  }
  std::vector<std::uint32_t> Numbers() {
    return List([&] { return tape_.Number(); });
  }
  std::vector<std::string> Names() {
    return List([&] { return Unescaped(tape_.String()); });
  }

  std::map<std::string, std::string> NameMap() {
    std::map<std::string, std::string> names;
    tape_.Object(
        [&](const std::string& key) { names[Unescaped(key)] = Unescaped(tape_.String()); });
    return names;
  }

  void ReadRows(Rows& rows) {
    tape_.Array([&] {
      tape_.Array([&] { rows.Add({tape_.Number()}); });
      rows.EndRow();
    });
  }

  // The members of a braced list are evaluated from left to right.
  ProofNode Node() {
    tape_.BeginArray();
    const std::string& word = tape_.String();
    const bool is_block = word == kBlockOperatorName;
    const bool is_weighted = word == kWeightedOperatorName;
    const bool is_delay = word == kRateOperatorName;
    const Operator op = is_block                  ? Operator()
                        : is_weighted || is_delay ? Operator::kStep
                                                  : Find<Operator>(word, kOperatorNames);
    ProofNode node = {.formula = {op, Unescaped(tape_.String()), Numbers(), Fractions()},
                      .holds = Numbers(),
                      .fails = Numbers(),
                      .is_block = is_block};
    if (is_weighted) {
      node.formula.weights = Fractions();
      if (node.formula.weights.empty()) Refuse("a weighted step has no weights");
    }
    if (is_delay) {
      node.formula.rate = Fraction();
      if (node.formula.rate <= 0) Refuse("the rate of a step is not above 0");
    }
    tape_.EndArray();
    return node;
  }

  JsonTape tape_;
  CertificateData data_;
  std::set<std::string> claim_keys_;
  Certificate::Reading reading_;
  HashMap<std::string, Rational> fractions_;
};

}  // namespace
}  // namespace internal

Certificate Certificate::Read(std::istream& in, std::string_view name, const Limits& limits) {
  try {
    return internal::Guarded([&] {
      internal::Context context(limits);
      context.Enter("certificate");
      return internal::Reader(in, context).Read();
    });
  } catch (const Error& error) {
    throw internal::Guarded([&] {
      return Error(error.kind(), error.cause(), {std::string(name), error.location().line});
    });
  }
}

}  // namespace epsim
