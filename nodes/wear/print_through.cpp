// Print-through. On the reel each layer of tape magnetises its neighbours a little, so a sound is
// heard again one turn later, and one turn before. The field that reaches across the tape's whole
// thickness d goes as k d exp(-k d), which peaks for a wave 2 pi d long. A band-pass with that peak
// and that slope in the bass stands for it.
#include <cmath>

#include "nodes/delay_room.hpp"
#include "nodes/dsp/cascade.hpp"
#include "nodes/dsp/gain.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::print_through {
namespace {

constexpr std::array table{
    number("level", {unit::db, -200, 0}, -56,
           "The level of each echo, at the wavelength that prints most"),
    number("amount", {unit::none, 0, 100}, 1, "Multiplies the echoes; 0 is none"),
    number("turn", {unit::s, 0.01, 20}, 1.5,
           "The time of one reel revolution, which is the echo's delay")
        .fixed(),
    toggle("pre_echo", false, "Also add the echo before the sound; this adds `turn` of latency"),
    number("thickness", {unit::um, 5, 100}, 50, "The total tape thickness, including the backing"),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed"),
};

namespace keys {
constexpr Key level = key(table, "level");
constexpr Key amount = key(table, "amount");
constexpr Key turn = key(table, "turn");
constexpr Key pre_echo = key(table, "pre_echo");
constexpr Key thickness = key(table, "thickness");
constexpr Key speed = key(table, "speed");
}  // namespace keys

class PrintThrough final : public Node {
 public:
  void prepare(Setup& setup) override {
    turn_frames_ = static_cast<std::size_t>(std::lround(setup.params[keys::turn] * setup.rate));
    setup.latency = latency_frames_ = setup.params.on(keys::pre_echo) ? turn_frames_ : 0;
    setup.tail = setup.params[keys::turn];
    reserve_line(setup, line_, setup.channels, static_cast<double>(latency_frames_ + turn_frames_));
    band_.prepare(1, setup.channels, dsp::rounding_for(setup));
    samples_.assign(setup.channels, std::vector<float>(setup.max_frames + buffer_padding));
    for (std::vector<float>& channel : samples_) sound_.push_back(channel.data());
  }

  void update(const Params& params) noexcept override {
    const double worst = params[keys::speed] / (2 * pi * params[keys::thickness]);
    band_.aim({dsp::warp(worst, params.rate()), 2, 0, 2, 0}, params.glide());
    level_.aim(from_db(params[keys::level]) * params[keys::amount], params.glide());
  }

  void reset() noexcept override {
    line_.reset();
    band_.reset();
  }

  void take_over(PrintThrough& twin) noexcept {
    line_.take_over(twin.line_);
    band_ = twin.band_;
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    line_.write(block.in[0], block.frames);
    line_.read(latency_frames_ + turn_frames_, out, block.frames);
    if (latency_frames_ > 0) dsp::add(block.in[0], out, block.frames);
    band_.process(as_input(out), out, block.frames);
    dsp::scale(as_input(out), level_, out, block.frames);
    line_.read(latency_frames_, sound_, block.frames);
    dsp::add(as_input(sound_), out, block.frames);
  }

 private:
  dsp::DelayLine line_;
  dsp::Cascade band_;
  std::vector<std::vector<float>> samples_;
  std::vector<float*> sound_;  // the signal between its echoes, in those
  Ramp level_;
  std::size_t turn_frames_ = 0;
  std::size_t latency_frames_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "print_through",
    .stage = "wear",
    .help = "The echoes that the layers of a stored reel leave on each other",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<PrintThrough>,
    .example = R"(
nodes:
  reel: {type: print_through, level: -45 dB, turn: 1.2 s}
connect: in -> reel -> out
)",
};

}  // namespace tapegraph::nodes::print_through
