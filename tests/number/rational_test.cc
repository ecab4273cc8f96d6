#include <gtest/gtest.h>

#include <cmath>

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

}  // namespace
}  // namespace epsim::test
