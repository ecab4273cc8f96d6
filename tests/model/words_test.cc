// Words are cut out, and recognised, eight bytes at a time.
#include <gtest/gtest.h>

#include <string>

#include "model/io/streams/fields.h"
#include "model/io/word_cache.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

TEST(WordsTest, TheCacheTellsApartWordsThatDifferInOneByte) {
  for (const std::uint64_t seed : Seeds(3)) {
    Dice dice(seed);
    internal::WordCache<std::string> cache;
    const auto copy = [](std::string_view word) { return std::string(word); };
    for (int i = 0; i < 10'000; ++i) {
      std::string word(1 + dice.Below(40), '0');
      word[dice.Below(word.size())] = static_cast<char>('0' + dice.Below(10));
      ASSERT_EQ(cache.Get(word, copy), word);
    }
  }
}

TEST(WordsTest, AWordEndsAtItsFirstBlank) {
  const std::string_view bytes = "0.e!\x01\x7F\x80\xA0\xFF";
  for (const std::uint64_t seed : Seeds(200)) {
    Dice dice(seed);
    std::string word(1 + dice.Below(30), ' ');
    for (char& byte : word) byte = bytes[dice.Below(seed % 2 == 0 ? 3 : bytes.size())];
    const std::string line = word + " \t\r"[dice.Below(3)] + "afterwards";
    internal::Fields fields(line);
    ASSERT_EQ(fields.Word(), word);
    ASSERT_EQ(fields.Word(), "afterwards");
  }
}

}  // namespace
}  // namespace epsim::test
