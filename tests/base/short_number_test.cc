#include "base/number/short_number.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <cstdio>
#include <random>
#include <string>

#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

// Returns whether the fast path took the text.
bool ExpectAsOnBigIntegers(const std::string& text) {
  bool is_taken = true;
  for (const NumberRule rule : {NumberRule::kSimplest, NumberRule::kLiteral}) {
    const std::optional<internal::WrittenNumber> fast = internal::ReadShortNumber(text, rule);
    is_taken &= fast.has_value();
    if (!fast) continue;
    const internal::WrittenNumber plain = internal::ReadAnyNumber(text, rule);
    EXPECT_EQ(fast->value, plain.value) << text;
    EXPECT_EQ(fast->is_long, plain.is_long) << text;
    EXPECT_GE(fast->error, plain.error) << text;
    EXPECT_LE(fast->error, plain.error * (1 + 1e-12)) << text;
  }
  return is_taken;
}

// Near a fraction, a short decimal or neither, by about as much as the rule allows.
long double AwkwardReal(std::mt19937_64& random) {
  const auto below = [&](std::uint64_t count) { return random() % count; };
  const auto ten = [](std::uint64_t exponent) { return std::pow(10.0L, exponent); };
  const std::uint64_t q = std::array<std::uint64_t, 4>{
      1 + below(30), 995 + below(10), 1 + below(100'000), 99'995 + below(10)}[below(4)];
  const long double digits = 1 + below(static_cast<std::uint64_t>(ten(1 + below(15))));
  const long double center = std::array{1.0L / q,
                                        (1.0L + below(q)) / q,
                                        (digits + below(q)) / q,
                                        digits / ten(below(40)),
                                        digits * ten(below(30)),
                                        (1.0L + random()) / ten(below(60))}[below(6)];
  return center * (1 + (below(401) - 200.0L) / ten(11 + below(7)));
}

TEST(ShortNumberTest, AgreesWithBigIntegersAroundEveryThreshold) {
  for (const std::uint64_t seed : Seeds(40)) {
    std::mt19937_64 random(seed);
    for (int i = 0; i < 1000; ++i) {
      std::array<char, 64> text{};
      const int length = 8 + static_cast<int>(random() % 12);
      ASSERT_GT(std::snprintf(text.data(), text.size(), "%#.*Lg", length, AwkwardReal(random)), 0);
      EXPECT_TRUE(ExpectAsOnBigIntegers(text.data())) << text.data();
    }
  }
}

TEST(ShortNumberTest, ADoubleIsReadAsItsShortestDecimalWouldBe) {
  int taken = 0;
  const auto expect_same = [&](double value) {
    const std::string text = internal::ShortestDecimal(value);
    const internal::WrittenNumber fast = internal::ReadDouble(value, NumberRule::kSimplest);
    const internal::WrittenNumber plain = internal::ReadAnyNumber(text, NumberRule::kSimplest);
    EXPECT_EQ(fast.value, plain.value) << text;
    EXPECT_EQ(fast.is_long, plain.is_long) << text;
    EXPECT_EQ(fast.error == 0, plain.error == 0) << text;
    EXPECT_GE(fast.error, plain.error) << text;
    EXPECT_LE(fast.error, plain.error + value * 1e-15) << text;
    taken += internal::ReadUnroundDouble(value) ? 1 : 0;
  };
  for (const std::uint64_t seed : Seeds(40)) {
    std::mt19937_64 random(seed);
    for (int i = 0; i < 1000; ++i) expect_same(static_cast<double>(AwkwardReal(random)));
  }
  for (int exponent = -35; exponent <= 1; ++exponent) {
    for (const double base : {2.0, 10.0}) {
      for (int i = -500; i <= 500; i += 50) expect_same(std::pow(base, exponent) * (1 + i * 2e-16));
    }
  }
  for (const std::uint64_t seed : Seeds(3000)) {
    std::mt19937_64 random(seed);
    const std::uint64_t q = 2 + random() % 110'000;
    const double fraction = static_cast<double>(1 + random() % (q - 1)) / static_cast<double>(q);
    expect_same(fraction * (1 + (static_cast<double>(random() % 121) - 60) * 2e-16));
  }
  EXPECT_GT(taken, 100);
}

TEST(ShortNumberTest, AgreesWithBigIntegersOnEdgeCases) {
  for (const char* text : {"0",
                           "-0.000",
                           "0e5",
                           "0/7",
                           "+.5",
                           "5.",
                           "007/014",
                           "-6/4",
                           "1E+3",
                           "9999999999999999999",
                           "9223372036854775808/3",
                           "1/9999999999999999999",
                           "0.9999999999999999999",
                           "1.000000000",
                           "1.000000001",
                           "1.000000002",
                           "1.00000000000001",
                           "1.00000000000010",
                           "1.00000000000011",
                           "9.99999999999950",
                           "5.00000000000050",
                           "0.00000999999999999999999",
                           "0.00001000000000000001",
                           "0.0009999999999",
                           "0.0000000000000000000000000001",
                           "1000000000.0005",
                           "1e-280",
                           "7450580596923828125e-27",
                           "1.2345678901234567e-250",
                           "1.2345678901234567e250"}) {
    EXPECT_TRUE(ExpectAsOnBigIntegers(text)) << text;
  }
}

TEST(ShortNumberTest, LeavesLongAndMalformedTextsToTheBigIntegers) {
  for (const char* text : {"",
                           ".",
                           "-",
                           "+-1",
                           "1/0",
                           "1/",
                           "/2",
                           "1/-2",
                           "1.5/2",
                           "1/2e3",
                           "1e",
                           "e5",
                           "1e+",
                           "1 ",
                           "0.1234:678",
                           "0.1234/678",
                           "0.123456\3728",
                           "1e-400",
                           "1e18446744073709551617",
                           "18446744073709551617",
                           "1/18446744073709551617",
                           "0.10000000000000000000"}) {
    EXPECT_FALSE(ExpectAsOnBigIntegers(text)) << text;
  }
}

}  // namespace
}  // namespace epsim::test
