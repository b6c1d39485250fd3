// Changes the sample rate by a power of two. The tape needs a high rate: to carry the bias, and so
// that the harmonics of saturation do not fold back into the audio.
#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/limits.hpp"
#include "engine/text/quantity.hpp"
#include "nodes/dsp/octave_resampler.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::resampler {
namespace {

constexpr std::array table{
    number(
        "to", {unit::times, 1, limits::oversampling}, 1,
        "The output rate: a multiple of the host's, or a minimum (176 kHz is 4x at 44.1 or 48 kHz)")
        .or_in({unit::khz, 1, limits::inner_rate / 1000})
        .as(Param::Role::oversampling)
        .fixed(),
    choice("phase", dsp::phase_names,
           "Minimum phase has far less latency, and delays the treble a little"),
    number("bandwidth", {unit::khz, 10, 200}, 20,
           "The passband edge; the stopband starts at twice this. By default the passband is "
           "0.4535 of the lower sample rate")
        .fixed()
        .optional(),
};

namespace keys {
constexpr Key to = key(table, "to");
constexpr Key phase = key(table, "phase");
constexpr Key bandwidth = key(table, "bandwidth");
}  // namespace keys

void layout(Layout& layout) {
  const Value& to = layout.params.value(keys::to);
  const bool is_multiple = to.dimension == Dimension::multiple;
  const double multiple = is_multiple ? to.number : to.number / layout.host_rate;
  const std::size_t factor = std::bit_ceil(static_cast<std::size_t>(std::ceil(multiple - 1e-9)));
  const double rate = static_cast<double>(factor) * layout.host_rate;
  layout.output_factor = std::min(factor, limits::oversampling);
  layout.error_param = keys::to;
  if (is_multiple && static_cast<double>(factor) != multiple) {
    layout.error = fmt::format("{:g}x is not a power of two; did you mean {}x?", multiple, factor);
  } else if (factor > limits::oversampling) {
    layout.error =
        fmt::format("this needs {}x, past the limit of {}x", factor, limits::oversampling);
  } else if (rate > limits::inner_rate) {
    layout.error = fmt::format("{}x is {}, past the limit of 12.288 MHz", factor,
                               format_quantity(rate, unit::khz));
  }
}

std::size_t footprint(const Setup& setup) {
  const auto growth = static_cast<std::size_t>(setup.output_rate / setup.rate);
  return setup.rate == setup.output_rate
             ? 0
             : 2 * setup.channels * setup.max_frames * std::max<std::size_t>(growth / 2, 1);
}

class Resampler final : public Node {
 public:
  void prepare(Setup& setup) override {
    const auto [low, high] = std::minmax(setup.rate, setup.output_rate);
    const double requested =
        setup.params.given(keys::bandwidth) ? setup.params[keys::bandwidth] / low : 1;
    const double pass = std::min(requested, dsp::OctaveResampler::widest_band);
    octaves_.prepare({.up = setup.output_rate > setup.rate,
                      .octaves = static_cast<std::size_t>(std::lround(std::log2(high / low))),
                      .pass = pass,
                      .stop = dsp::OctaveResampler::stop_for(pass),
                      .phase = setup.params.as<dsp::Phase>(keys::phase),
                      .channels = setup.channels,
                      .max_frames = setup.max_frames,
                      .rounding = dsp::rounding_for(setup)});
    setup.latency = octaves_.latency();
  }

  void reset() noexcept override { octaves_.reset(); }
  void process(const Block& block) noexcept override {
    octaves_.process(block.in[0], block.out[0], block.frames);
  }

 private:
  dsp::OctaveResampler octaves_;
};

}  // namespace

extern const NodeType type{
    .name = "resampler",
    .stage = "plumbing",
    .help = "Changes the sample rate by a power of two",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Resampler>,
    .layout = layout,
    .footprint = footprint,
    .example = R"(
nodes:
  up: {type: resampler, to: 4x}
  clip: {type: saturator, drive: 10}
  down: {type: resampler, to: 1x}
connect: in -> up -> clip -> down -> out
)",
};

}  // namespace tapegraph::nodes::resampler
