#include "nodes/dsp/noise.hpp"

#include <bit>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/noise.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/vector-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

#if HWY_TARGET == HWY_AVX2
// `Random::normal`, written out for a set that cannot multiply 64 bits. A test holds the two equal.
using Words = hn::Repartition<std::uint64_t, Floats>;
using Halves = hn::Repartition<std::uint32_t, Floats>;
/// The even and the odd frames have vectors of their own, so that no value must cross a lane.
using Counts = std::array<hn::Vec<Words>, 4>;

template <int shift, std::uint64_t factor>
HWY_INLINE void stir(Counts& counts) {
  const auto times = [](hn::Vec<Words> x, std::uint64_t by) HWY_ATTR {
    return hn::MulEven(hn::BitCast(Halves(), x), hn::BitCast(Halves(), hn::Set(Words(), by)));
  };
  for (auto& x : counts) x = hn::Xor(x, hn::ShiftRight<shift>(x));
  for (auto& x : counts) {
    const auto swapped = hn::BitCast(Words(), hn::Reverse2(Halves(), hn::BitCast(Halves(), x)));
    x = times(x, factor) + hn::ShiftLeft<32>(times(swapped, factor) + times(x, factor >> 32));
  }
}

HWY_INLINE Vector normals(hn::Vec<Words> even, hn::Vec<Words> odd) {
  const hn::RebindToSigned<Floats> sums;
  const auto pairs = [&](hn::Vec<Words> x) HWY_ATTR {
    const auto bits = hn::BitCast(Halves(), hn::Xor(x, hn::ShiftRight<31>(x)));
    return hn::And(bits, hn::Set(Halves(), 0xFFFF)) + hn::ShiftRight<16>(bits);
  };
  const auto a = pairs(even);
  const auto b = pairs(odd);
  const auto sum = hn::OddEven(b, a) + hn::Reverse2(Halves(), hn::OddEven(a, b));
  const hn::Vec<Halves> centred = sum - hn::Set(Halves(), 2 * 0xFFFF);
  return hn::ConvertTo(Floats(), hn::BitCast(sums, centred)) * all(1.7320508F / 65536);
}

Random noise_kernel(Random stream, float* out, std::size_t frames) {
  constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;
  const auto count = std::bit_cast<std::uint64_t>(stream);
  std::array<std::uint64_t, 2 * lanes> firsts{};
  for (std::size_t i = 0; i < firsts.size(); ++i)
    firsts[i / lanes * lanes + i % 2 * lanes / 2 + i % lanes / 2] = count + (i + 1) * golden;
  for (std::size_t i = 0; i < frames; i += 2 * lanes) {
    Counts counts;
    for (std::size_t v = 0; v < counts.size(); ++v)
      counts[v] = hn::LoadU(Words(), &firsts[v * lanes / 2]) + hn::Set(Words(), i * golden);
    stir<30, 0xBF58476D1CE4E5B9>(counts);
    stir<27, 0x94D049BB133111EB>(counts);
    store(normals(counts[0], counts[1]), out + i);
    store(normals(counts[2], counts[3]), out + i + lanes);
  }
  return std::bit_cast<Random>(count + frames * golden);
}
#else
/// The generator only counts, and hashes the count. So the compiler can run this loop in vectors.
Random noise_kernel(Random stream, float* out, std::size_t frames) {
  for (std::size_t i = 0; i < frames; ++i) out[i] = stream.normal();
  return stream;
}
#endif

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

void Noise::fill(Output out, std::size_t frames) noexcept {
  for (std::size_t c = 0; c < out.size(); ++c)
    streams_[c] = TAPEGRAPH_KERNEL(noise_kernel)(streams_[c], out[c], frames);
}

}  // namespace tapegraph::dsp
#endif
