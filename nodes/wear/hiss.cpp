// Hiss. The coating is made of separate particles, so even blank tape gives a random flux. It is
// white here; put it before `loss_filter` and the replay `tape_eq`, and they colour it as they do
// on a machine.
#include "nodes/dsp/cascade.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/noise.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::hiss {
namespace {

constexpr std::array inputs{
    Port{"in", Signal::audio,
         "Without it, the node is a source, with as many channels as the graph's input", true}};

constexpr std::array table{
    number("level", {unit::db, -200, 0}, -66,
           "The RMS noise level in a 20 kHz band; 0 dB is an RMS of 1.0"),
    number("amount", {unit::none, 0, 100}, 1, "Multiplies the noise; 0 is none"),
    number("bandwidth", {unit::khz, 0.02, 200}, 20, "The cutoff of the low-pass on the noise"),
    integer("order", 1, 4, 4, "The order of that low-pass: 6 dB an octave for each"),
};

namespace keys {
constexpr Key level = key(table, "level");
constexpr Key amount = key(table, "amount");
constexpr Key bandwidth = key(table, "bandwidth");
constexpr Key order = key(table, "order");
}  // namespace keys

constexpr std::size_t most_sections = 2;

void layout(Layout& layout) {
  if (layout.input_channels[0] == 0) layout.output_channels[0] = layout.host_channels;
}

class Hiss final : public Node {
 public:
  void prepare(Setup& setup) override {
    noise_.prepare(setup.channels);
    band_.prepare(most_sections, setup.channels, dsp::rounding_for(setup));
  }

  void reseed(std::uint64_t seed, std::uint64_t track) noexcept override {
    noise_.reseed(seed, track);
  }

  void update(const Params& params) noexcept override {
    gain_.aim(from_db(params[keys::level]) * params[keys::amount] *
                  dsp::Noise::unit_density(params.rate()),
              params.glide());
    const std::size_t order = params.count(keys::order);
    std::array<dsp::Section, most_sections> sections;
    dsp::butterworth(std::span(sections).first((order + 1) / 2), order,
                     dsp::warp(params[keys::bandwidth], params.rate()), false);
    band_.aim(sections, params.glide());
  }

  void reset() noexcept override {
    noise_.reset();
    band_.reset();
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    if (!block.started()) return copy(block.in[0], out, block.frames);
    noise_.fill(out, block.frames);
    band_.process(as_input(out), out, block.frames);
    dsp::scale(as_input(out), gain_, out, block.frames);
    if (!block.in[0].empty()) dsp::add(block.in[0], out, block.frames);
  }

 private:
  dsp::Noise noise_;
  dsp::Cascade band_;
  Ramp gain_;
};

}  // namespace

extern const NodeType type{
    .name = "hiss",
    .stage = "wear",
    .help = "Adds the noise of the tape's particles",
    .inputs = inputs,
    .outputs = audio_output,
    .params = table,
    .factory = factory_of<Hiss>,
    .layout = layout,
    .example = R"(
nodes:
  noise: {type: hiss, level: -60 dB}
connect: in -> noise -> out
)",
};

}  // namespace tapegraph::nodes::hiss
