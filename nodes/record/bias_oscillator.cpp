// The bias: a strong ultrasonic tone, B cos(2 pi f t), that is added to the record current. It
// sweeps the tape through its dead zone many times for each change of the signal, and so makes the
// recording linear (Chowdhury, DAFx-19, eq. 28).
//
// The tape adds odd harmonics to the bias, and sampling folds them down. With an even whole number
// of samples a cycle they all fold onto odd multiples of the bias, so silence stays silent.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "engine/text/quantity.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/rotor.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::bias_oscillator {
namespace {

constexpr std::array table{
    number("frequency", {unit::khz, 1, 1000}, 55, "The bias frequency, before `lock` rounds it")
        .as(Param::Role::bias_frequency)
        .fixed(),
    number("level", {unit::none, 0, 100}, 1, "The peak bias amplitude; 1 is a full-scale signal"),
    toggle("lock", true,
           "Round the period to an even number of samples, so that no harmonic aliases into the "
           "audio band"),
};

namespace keys {
constexpr Key frequency = key(table, "frequency");
constexpr Key level = key(table, "level");
constexpr Key lock = key(table, "lock");
}  // namespace keys

constexpr double fade_time = 0.004;  // the bias rises in the lead-in, so that it leaves no DC

class BiasOscillator final : public Node {
 public:
  void prepare(Setup& setup) override {
    const double requested = setup.params[keys::frequency];
    double period = std::max(setup.rate / requested, 2.0);
    if (setup.params.on(keys::lock)) {
      const double below = 2 * std::floor(period / 2);
      period = 1 / below - 1 / period <= 1 / period - 1 / (below + 2) ? below : below + 2;
      period_ = static_cast<std::int64_t>(period);
      cycles_.resize(static_cast<std::size_t>(period) + setup.max_frames + buffer_padding);
      for (std::size_t i = 0; i < cycles_.size(); ++i) {
        cycles_[i] = static_cast<float>(
            std::cos(2 * pi * std::fmod(static_cast<double>(i), period) / period));
      }
    }
    step_ = Rotor::angle_of(1 / period);
    rotor_.prepare(setup.max_frames);
    rotor_.aim(1 / period, 0);
    fade_frames_ = static_cast<std::size_t>(fade_time * setup.rate);
    setup.settling_time = 2 * fade_time;

    const std::string used = format_quantity(setup.rate / period, unit::khz);
    setup.note(fmt::format("runs at {}, {:.4g} samples a cycle", used, period));
    // With nothing above the host's rate to take it out, it would be a full-scale whistle.
    muted_ = requested > setup.rate / 2 && setup.rate == setup.host_rate;
    const std::string asked = format_quantity(requested, unit::khz);
    if (muted_) {
      setup.warn(keys::frequency, asked +
                                      " is past half the sample rate, so there is no bias, and the "
                                      "tape distorts; oversample more");
    } else if (requested > setup.rate / 2) {
      setup.warn(keys::frequency, fmt::format("{} is past half the sample rate, so the bias runs "
                                              "at {}, which spoils the line-up; oversample more",
                                              asked, used));
    } else if (requested > setup.rate / 4) {
      setup.warn(keys::frequency, asked +
                                      " has under 4 samples a cycle, which spoils the line-up by "
                                      "up to 4 dB; oversample more");
    }
  }

  void update(const Params& params) noexcept override {
    level_.aim(muted_ ? 0 : params[keys::level], params.glide());
  }
  void reset() noexcept override { age_ = 0; }

  void process(const Block& block) noexcept override {
    float* out = block.out[0][0];
    if (period_ > 0) {
      const float* cycle =
          &cycles_[static_cast<std::size_t>((block.position % period_ + period_) % period_)];
      dsp::scale({&cycle, 1}, level_, block.out[0], block.frames);
    } else {
      Ramp no_phase;
      clear(block.out[0], block.frames);
      rotor_.reset(step_ * static_cast<Rotor::Angle>(block.position));
      rotor_.turn(block.frames);
      rotor_.add_harmonic(1, level_, no_phase, out, block.frames);
    }
    for (std::size_t i = 0; i < block.frames && age_ < fade_frames_; ++i, ++age_) {
      const float x = static_cast<float>(age_) / static_cast<float>(fade_frames_);
      out[i] *= x * x * (3 - 2 * x);
    }
  }

 private:
  using Rotor = dsp::Rotor;

  std::int64_t period_ = 0;  // if locked
  std::vector<float> cycles_;
  Rotor rotor_;  // if not
  Rotor::Angle step_ = 0;
  Ramp level_;
  bool muted_ = false;
  std::size_t fade_frames_ = 0;
  std::size_t age_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "bias_oscillator",
    .stage = "record",
    .help = "The ultrasonic tone that makes tape linear",
    .inputs = {},
    .outputs = audio_output,
    .params = table,
    .factory = factory_of<BiasOscillator>,
    .example = R"(
nodes:
  up: {type: resampler, to: 16x}
  bias: {type: bias_oscillator, frequency: 55 kHz, level: 0.5}  # too little: it distorts
  head: {type: record_head}
  tape: {type: hysteresis}
  down: {type: resampler, to: 1x}
  play: {type: play_head}
connect:
  - in -> up -> head -> tape -> down -> play -> out
  - bias -> head.bias
)",
};

}  // namespace tapegraph::nodes::bias_oscillator
