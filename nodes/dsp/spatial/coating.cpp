#include "nodes/dsp/spatial/coating.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "nodes/dsp/memo.hpp"
#include "nodes/dsp/spatial/particles.hpp"
#include "tapegraph/engine/units.hpp"

namespace tapegraph::dsp {
namespace {

constexpr std::size_t way_points = 96;

/// From the middle of the gap to 5 mm past it. The field changes within a distance y of the gap's
/// edge, so there the points lie closest.
std::vector<double> way_past(double gap, double y) {
  const double first = -std::asinh(gap / 2 / y);
  const double ratio = std::exp((std::asinh(5e-3 / y) - first) / (way_points - 1));
  std::vector<double> xs(way_points);
  double power = std::exp(first);
  for (double& x : xs) {
    x = gap / 2 + y * (power - 1 / power) / 2;
    power *= ratio;
  }
  return xs;
}

}  // namespace

std::vector<Layer> layers_of(const CoatingSpec& spec) {
  constexpr std::size_t count = 8;
  const auto depths = static_cast<double>(spec.depths);
  const double pitch = spec.thickness / depths;
  std::vector<Layer> layers;
  for (std::size_t n = 1, first = 0; n <= count; ++n) {
    const auto end =
        static_cast<std::size_t>(std::ceil(std::pow(static_cast<double>(n) / count, 1.5) * depths));
    layers.push_back({first, end, spec.spacing + static_cast<double>(first) * pitch,
                      static_cast<double>(end - first) * pitch});
    first = end;
  }
  return layers;
}

Coating::Coating(const CoatingSpec& spec)
    : spec_(spec), particles_(spec.depths), places_(spec.depths * levels) {
  std::vector<std::vector<double>> ways(spec.depths);
  std::vector<Passage> gains(spec.depths);
  for (std::size_t i = 0; i < spec.depths; ++i) {
    const double y = spec.depth_of(i);
    const double coercivity = spec.coercivity_of(i);
    ways[i] = way_past(spec.gap, y);
    for (const double x : ways[i])
      gains[i].push_back(static_cast<float>(spec.field_at(x, y) / coercivity));
  }
  even_out(gains);

  for (std::size_t i = 0; i < spec.depths; ++i) {
    const auto peak = std::max_element(gains[i].begin(), gains[i].end());
    const double x = ways[i][static_cast<std::size_t>(peak - gains[i].begin())];
    particles_[i] = {spec.field_at(x, spec.depth_of(i)) / *peak, *peak, x};
    highest_gain_ = std::max<double>(highest_gain_, *peak);
    if (particles_[i].coercivity < particles_[weakest_].coercivity) weakest_ = i;
  }

  for (std::size_t i = 0; i < spec.depths; ++i) {  // back along the way, towards ever higher gains
    std::size_t left = levels;
    double outer = level_of(gains[i].back());
    for (std::size_t point = way_points - 1; point > 0 && left > 0; --point) {
      const double inner = level_of(gains[i][point - 1]);
      const double slope = (ways[i][point - 1] - ways[i][point]) / (outer - inner);
      for (; left > 0 && inner <= static_cast<double>(left - 1); --left) {
        const double rise = std::max(outer - static_cast<double>(left - 1), 0.0);
        places_[(left - 1) * spec.depths + i] = static_cast<float>(ways[i][point] + rise * slope);
      }
      outer = inner;
    }
    while (left > 0) places_[--left * spec.depths + i] = static_cast<float>(particles_[i].peak_x);
  }
}

std::shared_ptr<const Coating> Coating::of(const CoatingSpec& spec) {
  using Bytes = std::array<unsigned char, sizeof spec>;
  static Memo<Bytes, Coating> known(8);
  return known(std::bit_cast<Bytes>(spec), [&] { return Coating(spec); });
}

double Coating::gain_at(std::size_t particle, double x) const {
  return spec_.field_at(x, spec_.depth_of(particle)) / particles_[particle].coercivity;
}

double Coating::level_of(double gain) const noexcept {
  return std::log(highest_gain_ / gain) / level_step;
}

double Coating::where_gain_falls_to(std::size_t particle, double level) const noexcept {
  level = std::clamp(level, 0.0, levels - 1.001);
  const auto whole = static_cast<std::size_t>(level);
  const float* place = &places_[whole * spec_.depths + particle];
  return *place + (level - static_cast<double>(whole)) * (place[spec_.depths] - *place);
}

double Coating::mean_release(double bias) const noexcept {
  const double level = level_of(1 / bias);
  double sum = 0;
  double held = 0;
  for (std::size_t i = 0; i < particles_.size(); ++i) {
    if (bias * particles_[i].peak_gain <= 1) continue;
    sum += where_gain_falls_to(i, level);
    ++held;
  }
  return held > 0 ? sum / held : 0;
}

double Coating::strongest_signal(double bias, double x) const noexcept {
  // Far out the depth hardly counts. A particle is left alone once it feels well under its
  // coercivity.
  const double gain =
      spec_.field_at(x, spec_.depth_of(spec_.depths - 1)) / particles_[weakest_].coercivity;
  return std::max(0.8 / gain - bias, bias);
}

}  // namespace tapegraph::dsp
