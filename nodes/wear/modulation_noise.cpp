// Modulation noise. The coating is a little uneven, and lifts off the head at each speck, so the
// signal's level wavers:
//
//   out = in (1 + n),    n noise.
//
// Each tone gets a skirt of noise that follows its level, and silence gets none. Unevenness that is
// shorter than `grain` evens out under the head, so the skirt is speed / (2 pi grain) wide.
#include "engine/wide_loop.hpp"
#include "nodes/dsp/cascade.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/noise.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::modulation_noise {
namespace {

constexpr std::array table{
    number("level", {unit::db, -200, 0}, -55, "The RMS noise level, relative to the signal's"),
    number("amount", {unit::none, 0, 100}, 1, "Multiplies the noise; 0 is none"),
    number("grain", {unit::um, 10, 10'000}, 100,
           "The correlation length of the coating's unevenness"),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed"),
};

namespace keys {
constexpr Key level = key(table, "level");
constexpr Key amount = key(table, "amount");
constexpr Key grain = key(table, "grain");
constexpr Key speed = key(table, "speed");
}  // namespace keys

class ModulationNoise final : public Node {
 public:
  void prepare(Setup& setup) override {
    noise_.prepare(setup.channels);
    skirt_.prepare(1, setup.channels, dsp::rounding_for(setup));
  }

  void reseed(std::uint64_t seed, std::uint64_t track) noexcept override {
    noise_.reseed(seed, track);
  }

  void update(const Params& params) noexcept override {
    const double g = dsp::warp(params[keys::speed] / (2 * pi * params[keys::grain]), params.rate());
    const double power = g / (1 + g);  // of white noise, after this low-pass
    skirt_.aim(dsp::first_order(g, 1 / std::sqrt(power), 0), params.glide());
    depth_.aim(from_db(params[keys::level]) * params[keys::amount], params.glide());
  }

  void reset() noexcept override {
    noise_.reset();
    skirt_.reset();
  }

  void process(const Block& block) noexcept override {
    const Input in = block.in[0];
    const Output out = block.out[0];
    if (!block.started()) return copy(in, out, block.frames);
    noise_.fill(out, block.frames);
    skirt_.process(as_input(out), out, block.frames);
    dsp::scale(as_input(out), depth_, out, block.frames);
    for (std::size_t c = 0; c < out.size(); ++c) {
      widely([x = in[c], y = out[c], frames = block.frames] {
        for (std::size_t i = 0; i < frames; ++i) y[i] = x[i] * (1 + y[i]);
      });
    }
  }

 private:
  dsp::Noise noise_;
  dsp::Cascade skirt_;
  Ramp depth_;
};

}  // namespace

extern const NodeType type{
    .name = "modulation_noise",
    .stage = "wear",
    .help = "Noise that follows the signal, from an uneven coating",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<ModulationNoise>,
    .example = R"(
nodes:
  grain: {type: modulation_noise, level: -45 dB}
connect: in -> grain -> out
)",
};

}  // namespace tapegraph::nodes::modulation_noise
