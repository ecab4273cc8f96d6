// A JSON document as a flat list of tokens, to be read from front to back. For
// millions of small numbers that is far cheaper than a tree.
#ifndef EPSIM_PROOF_CERTIFICATE_JSON_TAPE_H_
#define EPSIM_PROOF_CERTIFICATE_JSON_TAPE_H_

#include <cstdint>
#include <iosfwd>
#include <set>
#include <string>
#include <vector>

#include "base/context.h"

namespace epsim::internal {

// Every method throws Error, without a location, if the next token is not of
// the kind that it reads.
class JsonTape {
 public:
  enum class Kind : std::uint8_t { kNumber, kString, kBool, kArray, kObject, kEnd, kOther };
  struct Token {
    Kind kind;
    std::uint32_t value;  // Of a string: its position in `strings_`.
  };

  // Throws Error, with the line, unless `in` is one JSON value.
  JsonTape(std::istream& in, Context& context);

  std::uint32_t Number() { return Take(Kind::kNumber, "a whole number below 2^32"); }
  const std::string& String() { return strings_[Take(Kind::kString, "a string")]; }
  bool Bool() { return Take(Kind::kBool, "true or false") != 0; }

  void BeginArray() { Take(Kind::kArray, "an array"); }
  void EndArray() { Take(Kind::kEnd, "the end of an array"); }

  // Calls read() for each item, which must consume it.
  template <class Read>
  void Array(Read read) {
    for (BeginArray(); tokens_[next_].kind != Kind::kEnd;) read();
    EndArray();
  }

  // Calls read(key) for each member. Returns the keys, of which none may repeat.
  template <class Read>
  std::set<std::string> Object(Read read) {
    std::set<std::string> keys;
    for (Take(Kind::kObject, "an object"); tokens_[next_].kind != Kind::kEnd;) read(NewKey(keys));
    ++next_;
    return keys;
  }

 private:
  std::uint32_t Take(Kind kind, std::string_view wanted) {
    if (tokens_[next_].kind != kind) Refuse(wanted);
    return tokens_[next_++].value;
  }
  [[noreturn]] void Refuse(std::string_view wanted) const;
  const std::string& NewKey(std::set<std::string>& keys);

  Reservation memory_;
  // Brackets are balanced, so reading one value never runs past the end.
  std::vector<Token> tokens_;
  std::vector<std::string> strings_;
  std::size_t next_ = 0;
  std::string last_key_;
};

}  // namespace epsim::internal

#endif  // EPSIM_PROOF_CERTIFICATE_JSON_TAPE_H_
