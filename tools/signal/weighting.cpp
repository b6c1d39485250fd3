#include "tools/signal/weighting.hpp"

#include "nodes/dsp/cascade.hpp"

namespace tapegraph::tools {

std::array<dsp::Section, 4> flutter_weighting(double rate) {
  const auto g = [&](double frequency) { return dsp::warp(frequency, rate); };
  return {dsp::Section{g(0.4403), 1.512, 0, 0, 1.1675}, dsp::first_order(g(1.5126), 0, 1),
          dsp::first_order(g(9.091), 1, 0), dsp::first_order(g(54.28), 1, 54.28 / 40.19)};
}

double a_weighting(double frequency) {
  const auto pole = [&](double corner) { return std::hypot(frequency, corner); };
  return from_db(2.0) * std::pow(12194 * frequency * frequency / (pole(20.6) * pole(12194)), 2) /
         (pole(107.7) * pole(737.9));
}

Samples filtered(View samples, std::span<const dsp::Section> sections) {
  Samples result(samples.size());
  const float* in = samples.data();
  float* out = result.data();
  dsp::Cascade cascade;
  cascade.prepare(sections.size(), 1, dsp::Rounding::released);
  cascade.aim(sections, 0);
  cascade.process({&in, 1}, {&out, 1}, samples.size());
  return result;
}

Samples band_passed(View samples, double rate, double from, double to) {
  std::array<dsp::Section, 4> sections;
  dsp::butterworth(std::span(sections).first(2), 4, dsp::warp(from, rate), true);
  dsp::butterworth(std::span(sections).last(2), 4, dsp::warp(to, rate), false);
  return filtered(samples, sections);
}

}  // namespace tapegraph::tools
