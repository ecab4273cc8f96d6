// kernel_portable.cc says what each operation does.
#include "core/refine/kernel_body.h"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace epsim::internal {

#ifdef __AVX2__
namespace {

struct Avx2Vector {
  using V = Avx2Vector;
  static constexpr std::size_t kLanes = 8;
  static constexpr std::uint32_t kWidestUnrolled = kWidestInKernel;

  __m256i lanes;

  static V Of(std::int32_t value) { return {_mm256_set1_epi32(value)}; }
  static V Load(const std::int32_t* values) {
    return {_mm256_loadu_si256(reinterpret_cast<const __m256i*>(values))};
  }
  static V Table(const std::int32_t* eight) { return Load(eight); }
  static V Gather(const std::uint8_t* bytes, const std::int32_t* at) {
    // Neighbours mostly step to neighbours, and a shuffle is several times as fast as a gather.
    const std::int32_t first = at[0] - kBytesBeforeArcs;
    const __m256i offsets = (Load(at) - Of(first)).lanes;
    if (_mm256_testz_si256(offsets, Of(~15).lanes) == 0) {
      return {_mm256_i32gather_epi32(reinterpret_cast<const int*>(bytes), Load(at).lanes, 1)};
    }
    const __m128i window = _mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes + first));
    return {_mm256_shuffle_epi8(_mm256_broadcastsi128_si256(window), offsets)};
  }
  V At(V index) const { return {_mm256_permutevar8x32_epi32(lanes, index.lanes)}; }
  V ShiftedByThree() const { return {_mm256_srli_epi32(lanes, 3)}; }
  V Sign() const { return {_mm256_srai_epi32(lanes, 31)}; }
  std::int32_t Greatest() const {
    __m128i most = _mm_max_epi32(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256(lanes, 1));
    most = _mm_max_epi32(most, _mm_shuffle_epi32(most, 0x4E));
    return _mm_cvtsi128_si32(_mm_max_epi32(most, _mm_shuffle_epi32(most, 0xB1)));
  }

  friend V operator+(V a, V b) { return {_mm256_add_epi32(a.lanes, b.lanes)}; }
  friend V operator-(V a, V b) { return {_mm256_sub_epi32(a.lanes, b.lanes)}; }
  friend V operator|(V a, V b) { return {_mm256_or_si256(a.lanes, b.lanes)}; }
  friend V operator&(V a, V b) { return {_mm256_and_si256(a.lanes, b.lanes)}; }
  static V AndNot(V a, V b) { return {_mm256_andnot_si256(a.lanes, b.lanes)}; }
  static V Min(V a, V b) { return {_mm256_min_epi32(a.lanes, b.lanes)}; }
  static V Max(V a, V b) { return {_mm256_max_epi32(a.lanes, b.lanes)}; }
  static V MaxIn(std::uint64_t mask, V a, V b) {
    const V own_bit = {_mm256_setr_epi32(1, 2, 4, 8, 16, 32, 64, 128)};
    const V is_outside = {_mm256_cmpeq_epi32(
        (Of(static_cast<std::int32_t>(mask & 255)) & own_bit).lanes, Of(0).lanes)};
    return {_mm256_blendv_epi8(Max(a, b).lanes, a.lanes, is_outside.lanes)};
  }
  static std::uint64_t Above(V a, std::int32_t limit) {
    const __m256i above = _mm256_cmpgt_epi32(a.lanes, Of(limit).lanes);
    return static_cast<std::uint64_t>(_mm256_movemask_ps(_mm256_castsi256_ps(above)));
  }
};

void SpreadByAvx2(const std::uint64_t* words, std::uint32_t count, std::uint8_t* bytes) {
  const __m256i own_byte =
      _mm256_setr_epi64x(0, 0x0101010101010101, 0x0202020202020202, 0x0303030303030303);
  const __m256i own_bit = _mm256_set1_epi64x(static_cast<std::int64_t>(0x8040201008040201));
  for (std::size_t half = 0; half < 2; ++half) {
    __m256i sets = _mm256_setzero_si256();
    for (std::uint32_t i = count; i-- > 0;) {
      const __m256i all = _mm256_set1_epi32(static_cast<std::int32_t>(words[i] >> (32 * half)));
      const __m256i own = _mm256_and_si256(_mm256_shuffle_epi8(all, own_byte), own_bit);
      sets = _mm256_sub_epi8(_mm256_add_epi8(sets, sets), _mm256_cmpeq_epi8(own, own_bit));
    }
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(bytes + 32 * half), sets);
  }
}

constexpr Kernel kAvx2Kernel = {"AVX2", SpreadByAvx2, KernelIn<Avx2Vector>::Test};

}  // namespace

const Kernel* Avx2Kernel() { return &kAvx2Kernel; }
#else
const Kernel* Avx2Kernel() { return nullptr; }
#endif

}  // namespace epsim::internal
