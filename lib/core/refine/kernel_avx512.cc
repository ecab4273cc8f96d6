// kernel_portable.cc says what each operation does.
#include "core/refine/kernel_body.h"

#ifdef __AVX512BW__
#include <immintrin.h>
#endif

namespace epsim::internal {

#ifdef __AVX512BW__
namespace {

struct Avx512Vector {
  using V = Avx512Vector;
  static constexpr std::size_t kLanes = 16;
  static constexpr std::uint32_t kWidestUnrolled = kWidestInKernel;

  __m512i lanes;

  static V Of(std::int32_t value) { return {_mm512_set1_epi32(value)}; }
  static V Load(const std::int32_t* values) { return {_mm512_loadu_si512(values)}; }
  // Twice over, so that the fourth bit of an index makes no difference.
  static V Table(const std::int32_t* eight) {
    return {_mm512_broadcast_i64x4(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(eight)))};
  }
  static V Gather(const std::uint8_t* bytes, const std::int32_t* at) {
    return {_mm512_i32gather_epi32(Load(at).lanes, bytes, 1)};
  }
  V At(V index) const { return {_mm512_permutexvar_epi32(index.lanes, lanes)}; }
  V ShiftedByThree() const { return {_mm512_srli_epi32(lanes, 3)}; }
  V Sign() const { return {_mm512_srai_epi32(lanes, 31)}; }
  std::int32_t Greatest() const { return _mm512_reduce_max_epi32(lanes); }

  friend V operator+(V a, V b) { return {_mm512_add_epi32(a.lanes, b.lanes)}; }
  friend V operator-(V a, V b) { return {_mm512_sub_epi32(a.lanes, b.lanes)}; }
  friend V operator|(V a, V b) { return {_mm512_or_si512(a.lanes, b.lanes)}; }
  friend V operator&(V a, V b) { return {_mm512_and_si512(a.lanes, b.lanes)}; }
  static V AndNot(V a, V b) { return {_mm512_andnot_si512(a.lanes, b.lanes)}; }
  static V Min(V a, V b) { return {_mm512_min_epi32(a.lanes, b.lanes)}; }
  static V Max(V a, V b) { return {_mm512_max_epi32(a.lanes, b.lanes)}; }
  static V MaxIn(std::uint64_t mask, V a, V b) {
    return {_mm512_mask_max_epi32(a.lanes, static_cast<__mmask16>(mask), a.lanes, b.lanes)};
  }
  static std::uint64_t Above(V a, std::int32_t limit) {
    return _mm512_cmpgt_epi32_mask(a.lanes, Of(limit).lanes);
  }
};

void SpreadByAvx512(const std::uint64_t* words, std::uint32_t count, std::uint8_t* bytes) {
  __m512i sets = _mm512_setzero_si512();
  for (std::uint32_t i = 0; i < count; ++i) {
    sets = _mm512_or_si512(sets, _mm512_maskz_set1_epi8(words[i], static_cast<char>(1U << i)));
  }
  _mm512_storeu_si512(bytes, sets);
}

constexpr Kernel kAvx512Kernel = {"AVX-512", SpreadByAvx512, KernelIn<Avx512Vector>::Test};

}  // namespace

const Kernel* Avx512Kernel() { return &kAvx512Kernel; }
#else
const Kernel* Avx512Kernel() { return nullptr; }
#endif

}  // namespace epsim::internal
