#include "tools/signal/transfer.hpp"

#include <algorithm>
#include <cmath>
#include <kissfft.hh>

#include "hosts/parallel.hpp"
#include "tools/signal/meters.hpp"

namespace tapegraph::tools {

Transfer::Transfer(double rate, std::size_t window)
    : rate_(rate), window_(window), in_(window / 2), out_(window / 2), cross_(window / 2) {}

// The two signals share one transform, as its real and imaginary parts.
void Transfer::add(View in, View out, double top) {
  using Bin = std::complex<double>;
  const kissfft<double> fft(window_, false);
  std::vector<double> hann(window_);
  for (std::size_t i = 0; i < window_; ++i)
    hann[i] = 1 - std::cos(2 * pi * static_cast<double>(i) / static_cast<double>(window_));
  std::vector<Bin> frame(window_);
  std::vector<Bin> bins(window_);
  for (std::size_t at = 0; at + window_ <= std::min(in.size(), out.size());
       at += window_ / 3, ++windows_) {
    Cancellation::check();
    for (std::size_t i = 0; i < window_; ++i) frame[i] = hann[i] * Bin(in[at + i], out[at + i]);
    fft.transform(frame.data(), bins.data());
    for (std::size_t k = 1;
         k < window_ / 2 && static_cast<double>(k) * rate_ < top * static_cast<double>(window_);
         ++k) {
      const Bin x = bins[k] + std::conj(bins[window_ - k]);
      const Bin y = (bins[k] - std::conj(bins[window_ - k])) * Bin(0, -1);
      in_[k] += std::norm(x);
      out_[k] += std::norm(y);
      cross_[k] += y * std::conj(x);
    }
  }
}

std::vector<TransferBand> Transfer::bands() const {
  const double width = rate_ / static_cast<double>(window_);
  const double top = std::min(20'000.0, 0.45 * rate_);
  std::vector<TransferBand> result;
  for (auto k = static_cast<std::size_t>(std::ceil(19 / width));
       static_cast<double>(k) * width < top;) {
    const double end = std::min(static_cast<double>(k) * width * std::exp2(1.0 / 12), top);
    double in = 0;
    double out = 0;
    double centre = 0;
    double count = 0;
    std::complex<double> cross;
    for (; static_cast<double>(k) * width < end; ++k, ++count) {
      in += in_[k];
      out += out_[k];
      cross += cross_[k];
      centre += in_[k] * static_cast<double>(k) * width;
    }
    if (std::norm(cross) == 0) continue;
    const double coherence = std::min(std::norm(cross) / (in * out), 1.0);
    const double independent =
        std::max(static_cast<double>(windows_) / 2 * std::max(count / 2, 1.0), 1.0);
    // Even unrelated signals cohere by chance, by about one part in the number of independent
    // readings.
    const double beyond_chance = std::max(coherence - 3 / independent, 1e-6);
    result.push_back(
        {centre / in, cross / in, (1 - coherence) / beyond_chance / independent, coherence, out});
  }
  return result;
}

double Transfer::misfit() const {
  double explained = 0;
  double all = 1e-300;
  for (const TransferBand& band : bands()) {
    explained += band.coherence * band.power;
    all += band.power;
  }
  return 1 - explained / all;
}

Samples Transfer::predict(View in) const {
  using Bin = std::complex<double>;
  const double floor = 1e-9 * std::ranges::max(in_) + 1e-300;
  std::vector<Bin> gains(window_);
  for (std::size_t k = 1; k < window_ / 2; ++k)
    gains[window_ - k] = std::conj(gains[k] = cross_[k] / (in_[k] + floor));
  gains[0] = gains[1].real();
  gains[window_ / 2] = gains[window_ / 2 - 1].real();
  const std::vector<Bin> circular = transform_back(gains);
  Samples taps(window_);  // with time 0 in the middle, and tapered ends
  for (std::size_t i = 0; i < window_; ++i) {
    const double taper = std::min(
        2 * std::pow(std::sin(pi * static_cast<double>(i) / static_cast<double>(window_)), 2), 1.0);
    taps[i] = static_cast<float>(taper * circular[(i + window_ / 2) % window_].real());
  }

  // Overlap-save, with two blocks in each transform.
  const std::size_t size = 4 * window_;
  const std::size_t hop = size - window_;
  const std::vector<Bin> filter = transform(taps, size);
  const kissfft<double> forward(size, false);
  const kissfft<double> back(size, true);
  const auto sample = [&](std::size_t i) {
    return i - window_ / 2 < in.size() ? in[i - window_ / 2] : 0.0F;
  };
  Samples out(in.size());
  in_parallel(in.size() / std::max<std::size_t>(2 * hop, 1) + 1, [&](std::size_t pair) {
    const std::size_t at = pair * 2 * hop;
    std::vector<Bin> block(size);
    std::vector<Bin> bins(size);
    for (std::size_t i = 0; i < size; ++i) block[i] = {sample(at + i), sample(at + hop + i)};
    forward.transform(block.data(), bins.data());
    for (std::size_t k = 0; k < size; ++k) bins[k] *= filter[k] / static_cast<double>(size);
    back.transform(bins.data(), block.data());
    for (std::size_t i = 0; i < 2 * hop && at + i < out.size(); ++i)
      out[at + i] =
          static_cast<float>(i < hop ? block[window_ + i].real() : block[window_ + i - hop].imag());
  });
  return out;
}

}  // namespace tapegraph::tools
