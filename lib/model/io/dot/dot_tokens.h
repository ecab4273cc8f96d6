// The words and signs of Graphviz's language, without its comments.
#ifndef EPSIM_MODEL_IO_DOT_DOT_TOKENS_H_
#define EPSIM_MODEL_IO_DOT_DOT_TOKENS_H_

#include <string>
#include <string_view>

#include "model/io/streams/input.h"

namespace epsim::internal {

// Looks at nothing before it is asked, so the input's line is that of the last
// token asked for.
class DotTokens {
 public:
  explicit DotTokens(Input& input) : input_(input) {}

  bool AtEnd() { return !SkipBlanksAndComments(); }
  // Each removes what it names, if that comes next.
  bool TakeSign(std::string_view sign);
  bool TakeKeyword(std::string_view keyword);

  void ExpectSign(std::string_view sign);
  // A bare or quoted name. `what` stands for it in errors.
  std::string Name(std::string_view what);

  [[noreturn]] void RefuseInstead(std::string_view what);

 private:
  bool SkipBlanksAndComments();
  void SkipBlockComment();
  std::string_view BareName() const;
  std::string QuotedName();

  Input& input_;
  std::string_view rest_;  // Of the line.
};

}  // namespace epsim::internal

#endif  // EPSIM_MODEL_IO_DOT_DOT_TOKENS_H_
