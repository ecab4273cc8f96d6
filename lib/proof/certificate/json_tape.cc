#include "proof/certificate/json_tape.h"

#include <algorithm>
#include <istream>
#include <nlohmann/json.hpp>

#include "base/text.h"

namespace epsim::internal {
namespace {

constexpr std::size_t kDeepestJson = 16;

// Receives the events of nlohmann's parser, under the names that it expects.
struct Recorder {
  using Kind = JsonTape::Kind;

  std::string_view text;
  std::vector<JsonTape::Token>& tokens;
  std::vector<std::string>& strings;
  Reservation& memory;
  Context& context;
  std::size_t depth = 0;

  bool Add(Kind kind, std::size_t value = 0) {
    tokens.push_back({kind, static_cast<std::uint32_t>(value)});
    if (tokens.size() % 4096 == 0) {
      memory.Resize(2 * (text.size() + BytesOf(tokens, strings)));
      context.Poll(4096);
    }
    return true;
  }
  bool Open(Kind kind) {
    if (++depth > kDeepestJson) {
      throw Error(ErrorKind::kTooLarge, Cat("the nesting is past the limit of ", kDeepestJson));
    }
    return Add(kind);
  }
  bool Close() {
    --depth;
    return Add(Kind::kEnd);
  }

  bool null() { return Add(Kind::kOther); }
  bool boolean(bool value) { return Add(Kind::kBool, value ? 1 : 0); }
  bool number_integer(std::int64_t) { return Add(Kind::kOther); }
  bool number_unsigned(std::uint64_t n) {
    return Add(n > UINT32_MAX ? Kind::kOther : Kind::kNumber, n);
  }
  bool number_float(double, const std::string&) { return Add(Kind::kOther); }
  bool binary(nlohmann::json::binary_t&) { return Add(Kind::kOther); }
  bool string(std::string& value) {
    strings.push_back(value);
    return Add(Kind::kString, strings.size() - 1);
  }
  bool key(std::string& value) { return string(value); }
  bool start_object(std::size_t) { return Open(Kind::kObject); }
  bool start_array(std::size_t) { return Open(Kind::kArray); }
  bool end_object() { return Close(); }
  bool end_array() { return Close(); }
  bool parse_error(std::size_t position, const std::string& token, const std::exception&) const {
    const auto line = static_cast<std::size_t>(std::ranges::count(text.substr(0, position), '\n'));
    throw Error(ErrorKind::kBadInput,
                position > text.size() ? "the JSON ends too early; the file is cut short"
                                       : Cat("this is not JSON, at ", Mention(token)),
                {.line = line + 1});
  }
};

}  // namespace

JsonTape::JsonTape(std::istream& in, Context& context) : memory_(context) {
  constexpr std::size_t kChunk = 1 << 20;
  std::string text;
  while (in) {
    const std::size_t size = text.size();
    memory_.Resize(2 * size);
    text.resize(size + kChunk);
    in.read(&text[size], kChunk);
    text.resize(size + static_cast<std::size_t>(in.gcount()));
    context.Poll(kChunk);
  }
  if (in.bad()) throw Error(ErrorKind::kIo, "it could not be read");
  if (text.find('\0') != std::string::npos) {
    throw Error(ErrorKind::kBadInput, "this is not JSON text; unpack it if it is compressed");
  }
  tokens_.reserve(text.size() / 2);
  Recorder recorder{text, tokens_, strings_, memory_, context};
  nlohmann::json::sax_parse(text.data(), text.data() + text.size(), &recorder);
}

void JsonTape::Refuse(std::string_view wanted) const {
  throw Error(ErrorKind::kBadInput,
              Cat("expected ", wanted, last_key_.empty() ? "" : Cat(" in ", Mention(last_key_))));
}

const std::string& JsonTape::NewKey(std::set<std::string>& keys) {
  last_key_ = String();
  const auto [key, is_new] = keys.insert(last_key_);
  if (!is_new) throw Error(ErrorKind::kBadInput, Cat(Mention(last_key_), " is given twice"));
  return *key;
}

}  // namespace epsim::internal
