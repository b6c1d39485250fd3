// The play head. Tape of magnetisation M that moves at v past a head of N turns, width W, gap g and
// efficiency E gives (Chowdhury, DAFx-19, eq. 27)
//
//   V = N W E v mu0 g M.
//
// What depends on the wavelength is left to `loss_filter` and `head_bump`.
#include "engine/text/quantity.hpp"
#include "nodes/dsp/gain.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::play_head {
namespace {

constexpr std::array inputs{Port{"in", Signal::magnetisation}};

constexpr std::array table{
    number("full_scale", {unit::ka_per_m, 0.001, 100'000}, 200,
           "The voltage that reads as 1.0, or the magnetisation that would give it. With a "
           "magnetisation, as by default, the other parameters cancel and do nothing")
        .as(Param::Role::replay_level)
        .or_in({unit::volt, 1e-15, 1000}),
    number("turns", {unit::none, 1, 10'000}, 100, "Turns of wire, N"),
    number("width", {unit::mm, 0.1, 60}, 3.175, "The width of the track, W"),
    number("efficiency", {unit::none, 0.001, 1}, 0.1,
           "The share of the tape's flux that reaches the coil, E"),
    number(
        "gap", {unit::um, 0.1, 100}, 2.5,
        "The length of the gap, g. It sets only the voltage; `loss_filter` has the loss of treble"),
    number(
        "speed", {unit::ips, 0.01, 200}, 7.5,
        "The tape's speed, v. It sets only the voltage; `transport` and `reel` change the pitch"),
};

namespace keys {
constexpr Key full_scale = key(table, "full_scale");
constexpr Key turns = key(table, "turns");
constexpr Key width = key(table, "width");
constexpr Key efficiency = key(table, "efficiency");
constexpr Key gap = key(table, "gap");
constexpr Key speed = key(table, "speed");
}  // namespace keys

constexpr double mu0 = 4e-7 * pi;

double volts_per_magnetisation(const Params& params) {
  return params[keys::turns] * params[keys::width] * params[keys::efficiency] *
         params[keys::speed] * mu0 * params[keys::gap];
}

double full_scale_volts(const Params& params) {
  const Value& full_scale = params.value(keys::full_scale);
  return full_scale.number *
         (full_scale.dimension == Dimension::voltage ? 1 : volts_per_magnetisation(params));
}

class PlayHead final : public Node {
 public:
  void prepare(Setup& setup) override {
    setup.note("full scale is " + format_quantity(full_scale_volts(setup.params), unit::volt));
  }

  void update(const Params& params) noexcept override {
    gain_.aim(volts_per_magnetisation(params) / full_scale_volts(params), params.glide());
  }

  void process(const Block& block) noexcept override {
    dsp::scale(block.in[0], gain_, block.out[0], block.frames);
  }

 private:
  Ramp gain_;
};

}  // namespace

extern const NodeType type{
    .name = "play_head",
    .stage = "playback",
    .help = "Turns the tape's magnetisation into a signal",
    .inputs = inputs,
    .outputs = audio_output,
    .params = table,
    .factory = factory_of<PlayHead>,
    .example = R"(
nodes:
  up: {type: resampler, to: 16x}
  bias: {type: bias_oscillator, frequency: 55 kHz}
  head: {type: record_head}
  tape: {type: hysteresis}
  down: {type: resampler, to: 1x}
  play: {type: play_head, full_scale: 150 kA/m}
connect:
  - in -> up -> head -> tape -> down -> play -> out
  - bias -> head.bias
)",
};

}  // namespace tapegraph::nodes::play_head
