#include "number/short_number.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "number/fraction.h"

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
  int Append(WordDecimal& number) {
    const char* const first = next_;
    if (number.length == 0) {
      while (Skip('0')) {
      }
    }
    const char* const significant = next_;
    while (AppendEight(number.digits)) next_ += 8;
    for (; !AtEnd() && '0' <= *next_ && *next_ <= '9'; ++next_) {
      number.digits = number.digits * 10 + static_cast<Word>(*next_ - '0');
    }
    number.length += static_cast<int>(next_ - significant);
    return static_cast<int>(next_ - first);
  }

 private:
  // Joins neighbouring digits, then pairs, then fours.
  bool AppendEight(Word& digits) const {
    constexpr Word kEachByte = 0x0101'0101'0101'0101;
    if (std::endian::native != std::endian::little || end_ - next_ < 8) return false;
    Word bytes = 0;
    std::memcpy(&bytes, next_, sizeof(bytes));
    bytes ^= '0' * kEachByte;
    if (((bytes | (bytes + 6 * kEachByte)) & 0xF0 * kEachByte) != 0) return false;
    bytes = (bytes * 10 + (bytes >> 8U)) & 0x00FF'00FF'00FF'00FF;
    bytes = (bytes * 100 + (bytes >> 16U)) & 0x0000'FFFF'0000'FFFF;
    digits = digits * 100'000'000 + ((bytes * 10'000 + (bytes >> 32U)) & 0xFFFF'FFFF);
    return true;
  }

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
  for (; fives > 0 && digits % 5 == 0; --fives) digits /= 5;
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

// The fraction nearest to x with a denominator up to `limit`; x has places. The
// remainders of Euclid's algorithm are the misses of the convergents. Nothing
// if x is so far below 1/limit that no fraction is close.
std::optional<Approximation> NearestInWords(const WordDecimal& x, Word limit) {
  if (x.places - x.length > 5) return std::nullopt;
  Approximation before = {0, 1, x.digits};
  Approximation last = {};
  if (x.places <= kWordDigits) {
    last = {1, 0, Ten(x.places)};
  } else {
    // The first term is 0, and the second leaves remainders that fit.
    const absl::uint128 scale = absl::uint128{Ten(kWordDigits)} * Ten(x.places - kWordDigits);
    const Word term = absl::Uint128Low64(scale / x.digits);
    if (term > limit) return std::nullopt;
    last = {1, term, absl::Uint128Low64(scale) - term * x.digits};
  }
  const auto step = [&](Word times) {
    return Approximation{before.p + times * last.p, before.q + times * last.q,
                         before.miss - times * last.miss};
  };
  while (last.miss != 0) {
    const Word term = before.miss / last.miss;
    const Approximation next = step(term);
    if (absl::uint128{term} * last.q > limit - before.q) {
      const Approximation beyond = step((limit - before.q) / last.q);
      return absl::uint128{last.miss} * beyond.q <= absl::uint128{beyond.miss} * last.q ? last
                                                                                        : beyond;
    }
    before = std::exchange(last, next);
  }
  return last;
}

// Rounding to 14 digits always comes within 10^-13, and what comes as close
// with fewer than 12 is also what rounding to 12 gives.
Word ShortestDigits(const WordDecimal& x) {
  const Word slack = x.digits / Ten(13);
  for (int kept = 12;; ++kept) {
    const Word step = Ten(x.length - kept);
    const Word rest = x.digits % step;
    if (std::min(rest, step - rest) <= slack)
      return x.digits - rest + (2 * rest >= step ? step : 0);
  }
}

WrittenNumber ApplyRule(const WordDecimal& x, NumberRule rule) {
  const bool is_long = x.length >= static_cast<int>(kDigitsOfLongDecimal);
  if (!is_long || rule == NumberRule::kLiteral || x.places <= 0) {
    return {DecimalValue(x.digits, x.places), 0, is_long};
  }
  const auto error = [&](Word miss, Word q) {
    return static_cast<double>(miss) / (static_cast<double>(q) * RealTen(x.places)) * kErrorMargin;
  };
  if (const auto near = NearestInWords(x, x.length > 13 ? 100'000 : 1'000);
      near && absl::uint128{near->miss} * Ten(std::min(x.length, 15) - 1) <=
                  absl::uint128{x.digits} * near->q) {
    return {CoprimeRatio(near->p, near->q), error(near->miss, near->q), true};
  }
  const Word digits = x.length > 14 ? ShortestDigits(x) : x.digits;
  const Word miss = std::max(digits, x.digits) - std::min(digits, x.digits);
  return {DecimalValue(digits, x.places), error(miss, 1), true};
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

}  // namespace

std::optional<WrittenNumber> ReadShortNumber(std::string_view text, NumberRule rule) {
  if (text.size() > kLongestShortText) return std::nullopt;
  DigitScanner scanner(text);
  const bool negative = scanner.SkipSign();
  std::optional<WrittenNumber> number = ReadUnsigned(scanner, rule);
  if (number && negative) number->value = -number->value;
  return number;
}

}  // namespace epsim::internal
