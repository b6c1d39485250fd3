#include "nodes/dsp/spatial/branch_design.hpp"

#include <algorithm>
#include <cmath>

#include "nodes/dsp/spatial/spiral.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {
namespace {

constexpr double branch_distance = 1.5;      // in standard deviations of the slowness
constexpr std::size_t sampling_density = 2;  // the losses are smooth, so few bins will do

/// The remanence of a particle that the bias never holds, after a steady signal.
float loose_remanence(float signal_and_bias, float peak_gain, float interaction) {
  const float z = std::max(signal_and_bias * peak_gain - 1, 0.0F);
  return plain_branch(&z, {}, interaction);
}

constexpr std::array swings{1.0,  0.95, 0.9,  0.83, 0.75, 0.66, 0.56,
                            0.45, 0.35, 0.25, 0.16, 0.1,  0.05, 0.02};
using StepsToSwings = std::array<double, swings.size()>;

/// Far out the swing falls as 1 / x, so it is its reciprocal that runs straight between them.
void fill_decay(Decay& decay, const StepsToSwings& steps) {
  std::size_t n = 1;
  double step = 0;
  for (float& swing : decay.swings) {
    for (++step; n < swings.size() && steps[n] < step;) ++n;
    const double share = n < swings.size() ? (step - steps[n - 1]) / (steps[n] - steps[n - 1]) : 0;
    swing = n < swings.size()
                ? static_cast<float>(1 / std::lerp(1 / swings[n - 1], 1 / swings[n], share))
                : 0;
  }
  decay.find_slope();
}

}  // namespace

void BranchShapes::blend(const BranchShapes& a, const BranchShapes& b, float share) noexcept {
  const auto between = [share](float from, float to) { return from + share * (to - from); };
  // It is the bias that runs straight, as the filters do. Then the gain, their ratio, does not
  // overshoot.
  per_field = 1 / std::lerp(1 / a.per_field, 1 / b.per_field, double{share});
  limit = between(a.limit, b.limit);
  std::transform(a.loose.begin(), a.loose.end(), b.loose.begin(), loose.begin(), between);
  for (std::size_t k = 0; k < held_branches; ++k) {
    const std::vector<float>& from = a.decays[k].swings;
    std::transform(from.begin(), from.end(), b.decays[k].swings.begin(), decays[k].swings.begin(),
                   between);
    decays[k].gentlest_slope = std::min(a.decays[k].gentlest_slope, b.decays[k].gentlest_slope);
  }
}

BranchDesign::BranchDesign(const SpatialSetup& setup, std::size_t trail_frames, std::size_t taps)
    : trail_time_(setup.trail_time()),
      coating_(Coating::of(setup.coating)),
      layers_(layers_of(setup.coating)),
      rate_(setup.rate),
      output_rate_(setup.output_rate),
      sampler_(taps, Phase::linear, sampling_density),
      entries_(setup.coating.depths),
      common_gains_(sampler_.bins(), 1),
      losses_(sampler_.bins() + buffer_padding) {
  // The sum over depths finds a release between two frames by a straight line, which costs a little
  // treble. The filters lose the same, so that the solvers agree.
  for (std::size_t bin = 1; bin < sampler_.bins(); ++bin) {
    const double frequency =
        output_rate_ / 2 * static_cast<double>(bin) / static_cast<double>(sampler_.bins() - 1);
    const double half_turn = pi * frequency / rate_;
    common_gains_[bin] = static_cast<float>(setup.band_gain(frequency) *
                                            std::pow(std::sin(half_turn) / half_turn, 2));
  }
  gains_.fill({losses_, losses_});
  filters_.fill(std::vector<float>(taps));
  for (Decay& decay : shapes_.decays) decay.swings.resize(trail_frames);
}

std::size_t BranchDesign::steps() const { return 3 + layers_.size() + all_branches; }

void BranchDesign::take_step(std::size_t step, const Motion& motion) noexcept {
  if (step == 0) return sort_particles(motion);
  if (step == 1) return find_loose_curve(motion);
  if (step == 2) return find_decays(motion);
  step -= 3;
  if (step < layers_.size()) return add_layer(layers_[step], motion);
  step -= layers_.size();
  std::ranges::transform(sampler_.design_from(gains_[step].real, gains_[step].imaginary),
                         filters_[step].begin(),
                         [](double tap) { return static_cast<float>(tap); });
}

void BranchDesign::sort_particles(const Motion& motion) noexcept {
  for (auto& [real, imaginary] : gains_) {
    std::ranges::fill(real, 0.0F);
    std::ranges::fill(imaginary, 0.0F);
  }
  // Under half of the least bias that holds a particle, u is measured against that instead.
  shapes_.per_field = 1 / std::max(motion.bias, 0.5 / coating_->highest_gain());
  const double origin = coating_->mean_release(motion.bias);
  const double end = origin + trail_time_ * motion.speed;
  shapes_.limit =
      static_cast<float>(coating_->strongest_signal(motion.bias, end) * shapes_.per_field);

  // Slowness is the distance in which the swing falls to where a tone near saturation lets go. It
  // matters in the treble, so each particle counts as much as it is heard there.
  const double release = coating_->level_of(1 / motion.bias);
  const double fallen = coating_->level_of(0.7 / motion.bias);
  const double k = 2 * pi * 10'000 / motion.speed;
  double weight = 1e-30;
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const Coating::Particle& particle = coating_->particles()[i];
    ParticleShares& entry = entries_[i] = {particle.peak_x - origin};
    if (motion.bias * particle.peak_gain <= 1) continue;
    const double x = coating_->where_gain_falls_to(i, release);
    entry.advance = x - origin;
    entry.slowness = coating_->where_gain_falls_to(i, fallen) - x;
    entry.weight = std::exp(-k * (coating_->spec().depth_of(i) - coating_->spec().spacing));
    weight += entry.weight;
    sum += entry.weight * entry.slowness;
    squares += entry.weight * entry.slowness * entry.slowness;
  }

  const double mean = sum / weight;
  const double deviation = std::sqrt(std::max(squares / weight - mean * mean, 1e-24));
  for (ParticleShares& entry : entries_) {
    if (entry.weight == 0) continue;
    entry.weight /= weight;
    entry.slowness = (entry.slowness - mean) / deviation;
    const auto place = static_cast<float>(std::clamp(entry.slowness / branch_distance, -1.0, 1.0));
    entry.shares = {1, std::max(-place, 0.0F), std::max(place, 0.0F)};
  }
}

/// The curve is the sum of the loose particles. Their shares of its filter are what each gives to
/// it at a usual level.
void BranchDesign::find_loose_curve(const Motion& motion) noexcept {
  LooseCurve fields{};
  for (std::size_t n = 0; n < fields.size(); ++n) {
    const double place = std::min(static_cast<double>(n) / loose_steps, 0.9999);
    fields[n] = static_cast<float>(place / (1 - place) / shapes_.per_field + motion.bias);
  }
  const auto interaction = static_cast<float>(coating_->spec().interaction);
  const auto usual = static_cast<float>(std::max(1.3 * motion.bias, 2 / coating_->highest_gain()));
  shapes_.loose = {};
  float total = 0;
  for (std::size_t i = 0; i < entries_.size(); ++i) {
    const auto gain = static_cast<float>(coating_->particles()[i].peak_gain);
    if (motion.bias * coating_->particles()[i].peak_gain > 1) continue;
    for (std::size_t n = 1; n < fields.size(); ++n)
      shapes_.loose[n] += loose_remanence(fields[n], gain, interaction);
    total += entries_[i].shares.back() = loose_remanence(usual, gain, interaction) + 1e-6F;
  }
  for (ParticleShares& entry : entries_) entry.shares.back() /= std::max(total, 1e-9F);
}

/// The distance from the release to each swing, read the other way round. It is taken from a
/// straight line through the particles' distances against their slowness.
///
/// A strong signal lets go late, where the particles have drawn apart, so that their treble
/// cancels. Three branches would draw apart until they were a whole wave apart, and the treble
/// would come back. So they stay within a fifth of the shortest wave.
void BranchDesign::find_decays(const Motion& motion) noexcept {
  constexpr std::array<double, held_branches> sides{0, -1, 1};
  std::array<StepsToSwings, held_branches> steps{};
  const double widest = motion.speed / 20'000 / 5;
  double release = 0;
  double release_slope = 0;
  for (std::size_t n = 0; n < swings.size(); ++n) {
    const double level = coating_->level_of(swings[n] / motion.bias);
    double mean = 0;
    double slope = 0;
    for (std::size_t i = 0; i < entries_.size(); ++i) {
      const double part = entries_[i].weight * coating_->where_gain_falls_to(i, level);
      mean += part;
      slope += part * entries_[i].slowness;
    }
    if (n == 0) std::tie(release, release_slope) = std::pair(mean, slope);
    const double apart =
        std::min({branch_distance * (slope - release_slope), widest, 0.9 * (mean - release)});
    for (std::size_t k = 0; k < held_branches; ++k)
      steps[k][n] = (mean - release + sides[k] * apart) * rate_ / motion.speed;
  }

  for (std::size_t k = 0; k < held_branches; ++k) fill_decay(shapes_.decays[k], steps[k]);
}

/// A particle adds exp(i k advance) times its layer's depth loss. The bins are evenly spaced in k.
void BranchDesign::add_layer(const Layer& layer, const Motion& motion) noexcept {
  const double k_step = pi * output_rate_ / motion.speed / static_cast<double>(sampler_.bins() - 1);
  const double top_ratio = std::exp(-k_step * layer.top);
  const double bottom_ratio = std::exp(-k_step * (layer.top + layer.height));
  std::size_t bins = 1;  // the rest are under -120 dB
  losses_[0] = 1;
  for (double top = top_ratio, bottom = bottom_ratio;
       bins < sampler_.bins() && top * common_gains_[bins] > 1e-6;
       top *= top_ratio, bottom *= bottom_ratio) {
    losses_[bins] =
        common_gains_[bins] *
        static_cast<float>((top - bottom) / (static_cast<double>(bins) * k_step * layer.height));
    ++bins;
  }
  std::fill_n(&losses_[bins], buffer_padding, 0.0F);

  for (std::size_t i = layer.first; i < layer.end; ++i) {
    std::array<SpiralSum, all_branches> sums;
    std::size_t count = 0;
    for (std::size_t k = 0; k < all_branches; ++k) {
      if (const float share = entries_[i].shares[k]; share > 0)
        sums[count++] = {share, gains_[k].real.data(), gains_[k].imaginary.data()};
    }
    add_spiral({losses_.data(), bins}, k_step * entries_[i].advance, {sums.data(), count});
  }
}

}  // namespace tapegraph::dsp
