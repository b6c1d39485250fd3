#include "nodes/dsp/spatial/particles.hpp"

#include <algorithm>
#include <cmath>

#include "tapegraph/engine/block.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "nodes/dsp/spatial/particles.cpp"
#include <hwy/foreach_target.h>

#include "nodes/dsp/spatial/flipping-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tapegraph::dsp::HWY_NAMESPACE {
namespace {

constexpr std::size_t abreast = 4;  // vectors of points, so that no clamp waits for the last
static_assert(abreast * lanes <= buffer_padding);

void record_kernel(const GapField& field, std::span<const Passage> passages,
                   std::span<const Release> releases, float* remanence, std::size_t frames) {
  const auto [signal, peak, bias, interaction] = field;
  for (std::size_t p = 0; p < passages.size(); ++p) {
    const Passage& gains = passages[p];
    const auto [release, frozen, strongest] = releases[p];
    // Steps that cannot move z are left out. The margin keeps the result the same, to the bit.
    const float most_z = std::max(peak * (frozen[0] + frozen[1]), (peak + bias) * strongest - 1);
    const float idle = 0.99F * (1 - most_z) / (peak + bias);
    std::size_t first = strongest > 0 ? 0 : release + 1;
    std::size_t end = gains.size();
    while (first < end && gains[first] < idle) ++first;
    while (first < end && gains[end - 1] < idle) --end;

    for (std::size_t point = 0; point < frames; point += abreast * lanes) {
      std::array<Vector, abreast> z;
#pragma GCC unroll 4
      for (std::size_t v = 0; v < abreast; ++v) {
        const float* at = signal + point + v * lanes + release;
        z[v] = hn::MulAdd(load(at), all(frozen[0]), load(at + 1) * all(frozen[1]));
      }
      for (std::size_t step = first; step < end; ++step) {
        const Vector gain = all(gains[step]);
        const Vector room = hn::Max(hn::NegMulAdd(all(bias), gain, all(1)), all(0));
#pragma GCC unroll 4
        for (std::size_t v = 0; v < abreast; ++v) {
          const Vector here = load(signal + point + v * lanes + step);
          z[v] = hn::Min(hn::Max(z[v], hn::MulSub(here, gain, room)), hn::MulAdd(here, gain, room));
        }
      }
#pragma GCC unroll 4
      for (std::size_t v = 0; v < abreast; ++v) {
        float* sum = remanence + point + v * lanes;
        store(load(sum) + share_flipped(z[v] * all(1 / interaction)), sum);
      }
    }
  }
}

}  // namespace
}  // namespace tapegraph::dsp::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tapegraph::dsp {

Release::Release(const Passage& gains, float bias, bool reciprocal) noexcept {
  std::size_t free = gains.size();  // from this step on
  while (free > 0 && bias * gains[free - 1] <= 1) --free;
  if (free == 0) {
    strongest = *std::max_element(gains.begin(), gains.end());
    return;
  }
  step = std::min(free, gains.size() - 1) - 1;
  float share = 1;  // of the way to the next step
  if (free < gains.size()) {
    share = (gains[step] - 1 / bias) / (gains[step] - gains[free]);
    if (reciprocal) share *= bias * gains[free];
  }
  frozen = {(1 - share) / bias, share / bias};
}

void even_out(std::span<Passage> passages) {
  std::vector<std::pair<double, Passage*>> order;  // by the logarithm of the strongest gain
  for (Passage& passage : passages)
    order.emplace_back(std::log(*std::max_element(passage.begin(), passage.end())), &passage);
  std::sort(order.begin(), order.end());
  for (std::size_t i = 0; i < order.size(); ++i) {
    const std::size_t reach = std::min({i, order.size() - 1 - i, order.size() / 16});
    double change = 0;
    for (std::size_t n = i - reach; n <= i + reach; ++n) change += order[n].first - order[i].first;
    const auto factor = static_cast<float>(std::exp(change / static_cast<double>(2 * reach + 1)));
    for (float& gain : *order[i].second) gain *= factor;
  }
}

void record_points(const GapField& field, std::span<const Passage> passages,
                   std::span<const Release> releases, float* remanence, std::size_t frames) {
  TAPEGRAPH_KERNEL(record_kernel)(field, passages, releases, remanence, frames);
}

}  // namespace tapegraph::dsp
#endif
