#include "base/number/short_number.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "base/number/eight_digits.h"
#include "base/number/fraction.h"

namespace epsim::internal {
namespace {

using Word = std::uint64_t;

constexpr int kWordDigits = 19;
constexpr int kWordFives = 27;              // 5^27 < 2^63.
constexpr int kLargestShortExponent = 280;  // Errors stay normal doubles.
constexpr std::size_t kLongestShortText = 64;
constexpr double kErrorMargin = 1 + 1e-14;  // For a few roundings of doubles.

template <class Number, std::size_t kCount>
constexpr std::array<Number, kCount> PowersOf(Number base) {
  std::array<Number, kCount> powers = {1};
  for (std::size_t i = 1; i < kCount; ++i) powers[i] = powers[i - 1] * base;
  return powers;
}
constexpr auto kTens = PowersOf<Word, kWordDigits + 1>(10);
constexpr auto kFives = PowersOf<Word, kWordFives + 1>(5);
constexpr auto kRealTens = PowersOf<double, 23>(10);  // All exact.

Word Ten(int exponent) { return kTens[static_cast<std::size_t>(exponent)]; }
double RealTen(int exponent) {
  const auto index = static_cast<std::size_t>(exponent);
  return index < kRealTens.size() ? kRealTens[index] : std::pow(10.0, exponent);
}

// digits / 10^places, where `digits` has `length` digits.
struct WordDecimal {
  Word digits = 0;
  int length = 0;
  int places = 0;
};

class DigitScanner {
 public:
  explicit DigitScanner(std::string_view text) : next_(text.data()), end_(next_ + text.size()) {}

  bool AtEnd() const { return next_ == end_; }
  bool Skip(char character) {
    if (AtEnd() || *next_ != character) return false;
    ++next_;
    return true;
  }
  bool SkipSign() { return !Skip('+') && Skip('-'); }  // Whether it was a minus.

  // Returns how many digits there were. `number.digits` wraps around if its length gets too great.
  [[gnu::always_inline]] int Append(WordDecimal& number) {
    const char* const first = next_;
    if (number.length == 0) {
      while (Skip('0')) {
      }
    }
    const char* const significant = next_;
    for (; end_ - next_ >= 8 && EightDigits(next_).Count() == 8; next_ += 8) {
      number.digits = number.digits * Ten(8) + EightDigits(next_).ValueOfFirst(8);
    }
    for (; !AtEnd() && '0' <= *next_ && *next_ <= '9'; ++next_) {
      number.digits = number.digits * 10 + static_cast<Word>(*next_ - '0');
    }
    number.length += static_cast<int>(next_ - significant);
    return static_cast<int>(next_ - first);
  }

 private:
  const char* next_;
  const char* end_;
};

Rational CoprimeRatio(Word above, Word below) {
  if (above > INT64_MAX) return RationalAccess::FromLowestTerms(above, below);
  return RationalAccess::FromLowestTerms({static_cast<std::int64_t>(above), below});
}

// digits / 10^places. Only twos and fives can cancel, so this needs no gcd.
Rational DecimalValue(Word digits, int places) {
  if (digits == 0) return {};
  if (places < 0) return Ratio(digits * Power(Integer(10), static_cast<Word>(-places)), 1);
  const int shared_twos = std::min(places, std::countr_zero(digits));
  const int twos = places - shared_twos;
  digits >>= shared_twos;
  int fives = places;
  for (; fives >= 2 && digits % 25 == 0; fives -= 2) digits /= 25;
  // One in five has another, which is too many to guess at with a branch.
  const Word one_more = static_cast<Word>(fives > 0) & static_cast<Word>(digits % 5 == 0);
  digits -= (digits - digits / 5) & -one_more;
  fives -= static_cast<int>(one_more);
  if (fives <= kWordFives) {
    const Word odd = kFives[static_cast<std::size_t>(fives)];
    if (twos <= std::countl_zero(odd)) return CoprimeRatio(digits, odd << twos);
    if (twos < 64)
      return RationalAccess::FromLowestTerms(digits, Integer(absl::int128{odd} << twos));
  }
  return RationalAccess::FromLowestTerms(digits, Power(Integer(5), static_cast<Word>(fives)) *
                                                     Power(Integer(2), static_cast<Word>(twos)));
}

// The fraction p/q, which misses the decimal by miss / (q * 10^places).
struct Approximation {
  Word p;
  Word q;
  Word miss;
};

// A multiple of a value, and how far it is from a whole number, in units of 2^-62.
struct NearlyWhole {
  Word factor;
  Word miss;
};

// For `value` in [0, 1]. If p/q in lowest terms has q <= 10^5 and is within 10^-12, or q <= 10^3
// and is within 10^-9, the factor is q: Euclid's algorithm gets below 2^-17 with a factor under
// 2^18, and only a multiple of q can. Any quotient keeps the remainders exact, so it comes from
// doubles, which divide faster, and is rounded to the nearest, which saves steps.
NearlyWhole FirstNearlyWhole(double value) {
  std::int64_t before = std::int64_t{1} << 62U;
  auto last = static_cast<std::int64_t>(value * 0x1p62);
  std::int64_t factor_before = 0;
  std::int64_t factor = 1;
  while (last >= std::int64_t{1} << 45U) {
    const std::int64_t raised = before + last / 2;
    const auto term =
        static_cast<std::int64_t>(static_cast<double>(raised) / static_cast<double>(last));
    const std::int64_t rest = before - term * last;
    const std::int64_t sign = rest >> 63U | 1;
    before = std::exchange(last, std::abs(rest));
    factor_before = std::exchange(factor, sign * (factor_before - term * factor));
  }
  return {static_cast<Word>(std::abs(factor)), static_cast<Word>(last)};
}

// The fraction nearest to x < 1 with a denominator up to `limit`, if the rule can accept any.
std::optional<Approximation> NearestBelowOne(const WordDecimal& x, Word limit) {
  if (x.places - x.length > 5) return std::nullopt;
  const double value = static_cast<double>(x.digits) / RealTen(x.places);
  const Word q = FirstNearlyWhole(value).factor;
  if (q > limit) return std::nullopt;
  const auto p =
      static_cast<Word>(static_cast<std::int64_t>(value * static_cast<double>(q) + 0.25));
  // The products wrap around, but their difference is below 10^24 / 2^17.
  const int most = std::min(x.places, kWordDigits);
  const Word difference = x.digits * q - p * Ten(most) * Ten(x.places - most);
  return Approximation{p, q, std::min(difference, -difference)};
}

// The same for any x that has places. The remainders of Euclid's algorithm are the misses of the
// convergents.
std::optional<Approximation> NearestInWords(const WordDecimal& x, Word limit) {
  if (x.places >= x.length) return NearestBelowOne(x, limit);
  Approximation before = {0, 1, x.digits};
  Approximation last = {1, 0, Ten(x.places)};
  while (last.miss != 0) {
    const Word term = before.miss / last.miss;
    const Word rest = before.miss % last.miss;
    if (absl::uint128{term} * last.q > limit - before.q) break;
    before = std::exchange(last, {before.p + term * last.p, before.q + term * last.q, rest});
  }
  if (last.miss == 0) return last;
  const Word steps = (limit - before.q) / last.q;
  const Approximation beyond = {before.p + steps * last.p, before.q + steps * last.q,
                                before.miss - steps * last.miss};
  return absl::uint128{last.miss} * beyond.q <= absl::uint128{beyond.miss} * last.q ? last : beyond;
}

Word Distance(Word a, Word b) { return std::max(a, b) - std::min(a, b); }

template <Word kStep>
Word RoundedTo(Word digits) {
  return (digits + kStep / 2) / kStep * kStep;
}

// For 19 digits, of which the last five come out as zeros. Rounding to 14
// always comes within 10^-13, and what comes as close with fewer than 12 is
// also what rounding to 12 gives.
Word ShortestDigits(Word digits) {
  const Word allowed_error = digits / Ten(13);
  Word shortest = RoundedTo<100'000>(digits);
  for (const Word shorter : {RoundedTo<1'000'000>(digits), RoundedTo<10'000'000>(digits)}) {
    shortest +=
        (shorter - shortest) & -static_cast<Word>(Distance(shorter, digits) <= allowed_error);
  }
  return shortest;
}

double ErrorOf(Word miss, Word q, int places) {
  return static_cast<double>(miss) / (static_cast<double>(q) * RealTen(places)) * kErrorMargin;
}

WrittenNumber ApplyRule(const WordDecimal& x, NumberRule rule) {
  const bool is_long = x.length >= static_cast<int>(kDigitsOfLongDecimal);
  if (!is_long || rule == NumberRule::kLiteral || x.places <= 0) {
    return {DecimalValue(x.digits, x.places), 0, is_long};
  }
  if (const auto near = NearestInWords(x, x.length > 13 ? 100'000 : 1'000);
      near && absl::uint128{near->miss} * Ten(std::min(x.length, 15) - 1) <=
                  absl::uint128{x.digits} * near->q) {
    return {CoprimeRatio(near->p, near->q), ErrorOf(near->miss, near->q, x.places), true};
  }
  if (x.length <= 14) return {DecimalValue(x.digits, x.places), 0, true};
  const int padding = kWordDigits - x.length;
  const Word digits = x.digits * Ten(padding);
  const Word shortest = ShortestDigits(digits);
  return {DecimalValue(shortest / Ten(5), x.places + padding - 5),
          ErrorOf(Distance(shortest, digits), 1, x.places + padding), true};
}

std::optional<WrittenNumber> ReadUnsigned(DigitScanner scanner, NumberRule rule) {
  WordDecimal x;
  const int whole_digits = scanner.Append(x);
  if (scanner.Skip('/')) {
    WordDecimal below;
    scanner.Append(below);
    if (!scanner.AtEnd() || whole_digits == 0 || below.length == 0 ||
        std::max(x.length, below.length) > kWordDigits) {
      return std::nullopt;
    }
    const Word common = WordGcd(x.digits, below.digits);
    return WrittenNumber{CoprimeRatio(x.digits / common, below.digits / common)};
  }
  if (scanner.Skip('.')) x.places = scanner.Append(x);
  if (whole_digits + x.places == 0 || x.length > kWordDigits) return std::nullopt;
  if (scanner.Skip('e') || scanner.Skip('E')) {
    const bool negative = scanner.SkipSign();
    WordDecimal exponent;
    if (scanner.Append(exponent) == 0 || exponent.length > 3) return std::nullopt;
    x.places += static_cast<int>(exponent.digits) * (negative ? 1 : -1);
  }
  if (!scanner.AtEnd() || std::abs(x.places) > kLargestShortExponent) return std::nullopt;
  return ApplyRule(x, rule);
}

// The first 19 digits of a double in [10^-9, 1).
WordDecimal LeadingDigits(double value) {
  const auto bits = std::bit_cast<Word>(value);
  const Word mantissa = (bits & ((Word{1} << 52) - 1)) | Word{1} << 52;
  const int halvings = 1075 - static_cast<int>(bits >> 52U);  // value = mantissa / 2^halvings.
  const auto times_ten_to = [&](int places) {
    return absl::uint128{mantissa} * kFives[static_cast<std::size_t>(places)] >>
           (halvings - places);
  };
  // 1233 / 4096 is about log10(2). The guess is right, or one too few.
  int places = kWordDigits + ((halvings - 53) * 1233 >> 12);
  places += static_cast<int>(times_ten_to(places) < Ten(kWordDigits - 1));
  return {absl::Uint128Low64(times_ten_to(places)), kWordDigits, places};
}

// False only if no p/q with q <= 10^5 is within 2^-46 of `value`, which is in [0, 1).
bool MayBeNearSimpleFraction(double value) { return FirstNearlyWhole(value).miss >> 33U == 0; }

}  // namespace

std::optional<WrittenNumber> ReadUnroundDouble(double value) {
  if (std::isnan(value) || value < 1e-9 || value >= 1) return std::nullopt;
  const WordDecimal x = LeadingDigits(value);
  // Any decimal that reads back as `value` is nearer than this to x.
  const Word slack = (x.digits >> 53U) + 2;
  // Unless one of 14 digits is as near, the shortest has 15 or more, and x's exponent.
  if (Distance(x.digits, RoundedTo<100'000>(x.digits)) <= slack) return std::nullopt;
  if (MayBeNearSimpleFraction(value)) return std::nullopt;
  const Word shortest = ShortestDigits(x.digits - slack);
  if (shortest != ShortestDigits(x.digits + slack)) return std::nullopt;
  return WrittenNumber{DecimalValue(shortest / Ten(5), x.places - 5),
                       ErrorOf(Distance(shortest, x.digits) + slack, 1, x.places), true};
}

std::optional<Rational> DecimalRatio(Word above, Word below) {
  const int twos = std::countr_zero(below);
  if (above == 0 || below == 0 || kFives.back() % (below >> twos) != 0) return std::nullopt;
  const int shared_twos = std::min(twos, std::countr_zero(above));
  above >>= shared_twos;
  below >>= shared_twos;
  for (; above % 5 == 0 && below % 5 == 0; below /= 5) above /= 5;
  return CoprimeRatio(above, below);
}

std::optional<WrittenNumber> ReadShortNumber(std::string_view text, NumberRule rule) {
  if (text.size() > kLongestShortText) return std::nullopt;
  DigitScanner scanner(text);
  const bool negative = scanner.SkipSign();
  std::optional<WrittenNumber> number = ReadUnsigned(scanner, rule);
  if (number && negative) number->value = -number->value;
  return number;
}

}  // namespace epsim::internal
