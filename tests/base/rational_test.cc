#include <gtest/gtest.h>

#include <array>
#include <boost/multiprecision/cpp_int.hpp>
#include <cmath>

#include "base/hash.h"
#include "base/number/fraction.h"
#include "tests/oracle/samples.h"

namespace epsim::test {
namespace {

TEST(RationalTest, ArithmeticAgreesWithBoostAcrossTheWidths) {
  for (const std::uint64_t seed : Seeds(300)) {
    Dice dice(seed);
    const auto draw = [&] {
      const oracle::Int power = oracle::Int(1)
                                << (dice.OneIn(2) ? 60 + dice.Below(8) : 120 + dice.Below(12));
      return dice.OneIn(2) ? oracle::Int(power + dice.Below(3) - 1) : oracle::Int(1 - power);
    };
    const auto exact = [](const oracle::Int& value) { return Rational::Parse(value.str()); };
    const oracle::Int a = draw();
    const oracle::Int b = draw();
    EXPECT_EQ((exact(a) + exact(b)).ToString(), (a + b).str());
    EXPECT_EQ((exact(a) - exact(b)).ToString(), (a - b).str());
    EXPECT_EQ((exact(a) * exact(b)).ToString(), (a * b).str());
    EXPECT_EQ(exact(a * b) / exact(b), exact(a));
    EXPECT_EQ(exact(a) < exact(b), a < b);
  }
}

using Unbounded = boost::multiprecision::cpp_int;

// Near the ends of a word, or with many small factors, so that results cancel back into one.
Unbounded AwkwardInteger(Dice& dice) {
  if (dice.OneIn(2)) {
    const int bits = std::array{1, 31, 32, 53, 62, 63, 64, 65, 126, 127}[dice.Below(10)];
    return (Unbounded(1) << bits) + dice.Below(3) - 1;
  }
  Unbounded product = 1;
  for (auto factors = dice.Below(30); factors > 0; --factors) product *= 1 + dice.Below(12);
  return product;
}

TEST(RationalTest, FractionsAgreeWithBoostAtTheEndsOfAWord) {
  using Exact = boost::multiprecision::cpp_rational;
  for (const std::uint64_t seed : Seeds(3000)) {
    Dice dice(seed);
    const auto draw = [&] {
      const Unbounded above = AwkwardInteger(dice) * (static_cast<int>(dice.Below(5)) - 2);
      return Exact(above, AwkwardInteger(dice));
    };
    const auto ours = [](const Exact& value) { return Rational::Parse(value.str()); };
    const auto expect = [&](const Rational& found, const Exact& wanted) {
      EXPECT_EQ(found.ToString(), wanted.str());
      EXPECT_EQ(found, ours(wanted));  // One value has one form.
      EXPECT_EQ(internal::HashOf(found), internal::HashOf(ours(wanted)));
    };
    const Exact a = draw();
    const Exact b = dice.OneIn(8) ? a : draw();
    expect(ours(a) + ours(b), a + b);
    expect(ours(a) - ours(b), a - b);
    expect(ours(a) * ours(b), a * b);
    if (b != 0) expect(ours(a) / ours(b), a / b);
    EXPECT_EQ(ours(a) < ours(b), a < b);
    EXPECT_EQ(ours(a) == ours(b), a == b);
    const double near = ours(a).ToDouble();
    EXPECT_TRUE(a == 0 ? near == 0
                       : Exact(std::nextafter(near, -HUGE_VAL)) < a &&
                             a < Exact(std::nextafter(near, HUGE_VAL)));
  }
}

TEST(RationalTest, LongNumbersHaveTheGreatestCommonDivisorThatBoostFinds) {
  for (const std::uint64_t seed : Seeds(200)) {
    Dice dice(seed);
    const auto draw = [&] {
      boost::multiprecision::cpp_int value = 1;
      for (std::uint32_t left = dice.Below(30); left > 0; --left)
        value = (value << 30) + (dice.OneIn(4) ? 0 : dice.Below(1U << 30U));
      return value;
    };
    const boost::multiprecision::cpp_int shared = draw();
    const boost::multiprecision::cpp_int a = shared * draw();
    const boost::multiprecision::cpp_int b = shared * (draw() + 1);
    const auto own = [](const auto& value) {
      return internal::Numerator(Rational::Parse(value.str()));
    };
    ASSERT_EQ(Gcd(-own(a), own(b)).ToString(), boost::multiprecision::cpp_int(gcd(a, b)).str())
        << seed;
  }
}

TEST(RationalTest, ALargeValueOutlivesTheCopyItCameFrom) {
  Rational first = INT64_MIN;
  Rational second = first;
  const Rational& same = second;
  second = same;
  first = 1;
  first = std::move(second);
  EXPECT_EQ(first.ToString(), "-9223372036854775808");
  EXPECT_EQ((-first).ToString(), "9223372036854775808");
}

TEST(RationalTest, ABuiltInNumberKeepsItsValueOrIsRefused) {
  EXPECT_EQ(Rational(UINT64_MAX).ToString(), "18446744073709551615");
  EXPECT_EQ(Rational(-1, UINT64_MAX).ToString(), "-1/18446744073709551615");
  EXPECT_EQ(Rational(std::size_t{6}, std::size_t{4}), Rational(3, 2));
  EXPECT_EQ(Rational(1, 1e6), Rational(1, 1'000'000));
  EXPECT_EQ(Rational(1, -0x1p62F), Rational(-1, std::int64_t{1} << 62));
  __extension__ const __int128 wide = -(static_cast<__int128>(1) << 126) - 1;
  EXPECT_EQ(Rational(wide).ToString(), "-85070591730234615865843651857942052865");
  for (const double denominator : {2.5, 0.0, 0x1p63, HUGE_VAL, std::nan("")}) {
    EXPECT_EQ(FaultOf([&] { return Rational(1, denominator); }), ErrorKind::kInvalidArgument);
  }
  static_assert(!std::is_constructible_v<Rational, double>);
  static_assert(!std::is_constructible_v<Rational, double, double>);
}

TEST(RationalTest, TextIsReadExactlyOrRefused) {
  EXPECT_EQ(Rational::Parse("010/4"), Rational(5, 2));
  EXPECT_EQ(Rational::Parse("-75E-2"), Rational(-3, 4));
  EXPECT_EQ(Rational::Parse("0.3333333333"), Rational(3'333'333'333, 10'000'000'000));
  for (const char* text : {"", "1/0", "1/", "0x1", "nan", "1e", "1,5"}) {
    EXPECT_EQ(FaultOf([&] { Rational::Parse(text); }), ErrorKind::kBadInput) << text;
  }
  EXPECT_EQ(FaultOf([] { Rational::Parse("1e999999"); }), ErrorKind::kTooLarge);
}

TEST(RationalTest, ADoubleStandsForTheSimpleNumberNextToIt) {
  EXPECT_EQ(Rational::FromDouble(1 - 0.9), Rational(1, 10));
  EXPECT_EQ(Rational::FromDouble(0.3333333333), Rational(1, 3));
  EXPECT_EQ(Rational::FromDouble(0.333333333), Rational(333'333'333, 1'000'000'000));
  EXPECT_EQ(Rational::FromDouble(1.0 / 99'991), Rational(1, 99'991));
  EXPECT_EQ(Rational::FromDouble(1 - 0.9, NumberRule::kLiteral),
            Rational::Parse("0.09999999999999998"));
  EXPECT_GT(Rational::FromDouble(1e-300), 0);
}

BigInteger WordsByBoost(const oracle::Int& value) {
  BigInteger split = {.negative = value < 0};
  if (value != 0) export_bits(value, std::back_inserter(split.words), 64, /*msv_first=*/false);
  return split;
}

TEST(RationalTest, BigIntegersGoInAndComeOutInLowestTerms) {
  for (const std::uint64_t seed : Seeds(300)) {
    Dice dice(seed);
    const auto draw = [&] {
      const oracle::Int size =
          (oracle::Int(1) << (dice.Below(4) * 62 + dice.Below(8))) + dice.Below(3);
      return dice.OneIn(2) ? size : oracle::Int(-size);
    };
    const oracle::Int factor = draw();
    const oracle::Int above = dice.OneIn(20) ? 0 : oracle::Int(draw() * factor);
    const oracle::Int below = draw() * factor;
    BigInteger padded = WordsByBoost(above);
    padded.words.push_back(0);
    const Rational value = Rational::FromIntegers(padded, WordsByBoost(below));
    const Rational parsed = Rational::Parse(above.str()) / Rational::Parse(below.str());
    EXPECT_EQ(value, parsed);
    EXPECT_EQ(std::hash<Rational>()(value), parsed.Hash());
    EXPECT_NE(value.Hash(), (value + 1).Hash());
    const oracle::Int common = gcd(abs(above), abs(below)) * below.sign();
    EXPECT_EQ(value.numerator(), WordsByBoost(above / common));
    EXPECT_EQ(value.denominator(), WordsByBoost(below / common));
  }
  EXPECT_EQ(Rational::FromIntegers({.negative = true}, {.words = {5}}), 0);
  EXPECT_EQ(FaultOf([] {
              Rational::FromIntegers({}, {.words = {0, 0}});
            }),
            ErrorKind::kInvalidArgument);
}

}  // namespace
}  // namespace epsim::test
