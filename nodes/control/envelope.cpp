// An envelope follower: one level for all channels, as a plain number and not in decibels.
//
//   peak:  the largest |x| is held, falls by `release`, and is smoothed by `attack`.
//   rms:   the mean of x^2 is smoothed by `attack`; its root is held, and falls by `release`.
//
// The two time constants act one after the other, and not as the two sides of one filter. So a
// steady tone reads its true level, if the first of them spans many of its cycles.
#include <algorithm>
#include <cmath>

#include "nodes/dsp/one_pole.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::envelope {
namespace {

constexpr std::array inputs{Port{"in", Signal::any, {}, false, Port::Channels::own}};
constexpr std::array outputs{
    Port{"out", Signal::control, "The level: 0.5 for a tone that peaks at -6 dBFS"}};

enum class Mode : std::uint8_t { peak, rms };
constexpr std::array<std::string_view, 2> modes{"peak", "rms"};

constexpr std::array table{
    choice("mode", modes, "The peak of the loudest channel, or the RMS of all"),
    number("attack", {unit::ms, 0, 10'000}, 10,
           "The time constant of a rising level. For RMS it is also the averaging time"),
    number("release", {unit::ms, 0, 60'000}, 200, "The time constant of a falling level"),
};

namespace keys {
constexpr Key mode = key(table, "mode");
constexpr Key attack = key(table, "attack");
constexpr Key release = key(table, "release");
}  // namespace keys

class Envelope final : public Node {
 public:
  void update(const Params& params) noexcept override {
    mode_ = params.as<Mode>(keys::mode);
    attack_ = dsp::approach(params[keys::attack], params.rate());
    keep_ = 1 - dsp::approach(params[keys::release], params.rate());
  }

  void reset() noexcept override { held_ = smooth_ = 0; }

  void process(const Block& block) noexcept override {
    const std::span<float> out(block.out[0][0], block.frames);
    clear(block.out[0], block.frames);
    mode_ == Mode::peak ? follow_peak(block.in[0], out) : follow_rms(block.in[0], out);
    if (!std::isfinite(held_ + smooth_)) reset();
  }

 private:
  void follow_peak(Input in, std::span<float> out) {
    for (const float* channel : in) {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] = std::max(out[i], std::abs(channel[i]));
    }
    for (float& level : out) {
      held_ = std::max<double>(level, keep_ * held_);
      smooth_ = (1 - attack_) * smooth_ + attack_ * held_;
      level = static_cast<float>(smooth_);
    }
  }

  void follow_rms(Input in, std::span<float> out) {
    const float share = 1 / static_cast<float>(in.size());
    for (const float* channel : in) {
      for (std::size_t i = 0; i < out.size(); ++i) out[i] += share * channel[i] * channel[i];
    }
    for (float& level : out) {
      smooth_ = (1 - attack_) * smooth_ + attack_ * level;
      held_ = std::max(std::sqrt(smooth_), keep_ * held_);
      level = static_cast<float>(held_);
    }
  }

  Mode mode_ = Mode::peak;
  double attack_ = 1;
  double keep_ = 0;
  double held_ = 0;
  double smooth_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "envelope",
    .stage = "control",
    .help = "Follows the level of a signal, so that it can move a parameter",
    .inputs = inputs,
    .outputs = outputs,
    .params = table,
    .factory = factory_of<Envelope>,
    .example = R"(
nodes:
  follow: {type: envelope, attack: 5 ms, release: 300 ms}
  duck: {type: gain, gain: "= -20 dB * @follow"}
connect:
  - in -> follow
  - in -> duck -> out
)",
};

}  // namespace tapegraph::nodes::envelope
