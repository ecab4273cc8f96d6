#include "model/io/streams/fields.h"

#include <algorithm>

#include "base/strings.h"
#include "model/io/refusal.h"

namespace epsim::internal {

bool IsIdentifier(std::string_view text) {
  return !text.empty() && !IsDigit(text[0]) &&
         std::ranges::all_of(text, [](char c) { return c == '_' || IsAsciiAlphanumeric(c); });
}

void Fields::RefuseFound(std::string_view found, std::string_view what) {
  if (found.empty()) Refuse("the line ends where ", what, " should be; complete it");
  Refuse("expected ", what, ", but found ", Mention(found), "; correct the line");
}

void Fields::RefuseCharacter(std::string_view found, char wanted) {
  RefuseFound(found, Mention({&wanted, 1}));
}

void Fields::RefuseHuge(std::string_view found, std::string_view what) {
  RefusePastLimit(Cat(Mention(Fields(found).Word<',', ')', ':'>()), ", as ", what, ","),
                  kLargestCount);
}

}  // namespace epsim::internal
