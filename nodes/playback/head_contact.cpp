// Uneven contact. The tape's distance from the head wanders a little, each track on its own. A
// further distance d costs a wave of number k = 2 pi f / speed the factor exp(-k d), so the level
// wanders in proportion to the frequency:
//
//   out = in - d k in,    for a small k d.
//
// The distance is a random walk that is pulled back to zero, as in `ou_drift`. Two first-order
// high-passes stand for the factor k, and hold it to 25 % from 1 to 18 kHz.
#include <cmath>

#include "engine/wide_loop.hpp"
#include "nodes/dsp/cascade.hpp"
#include "nodes/dsp/event_clock.hpp"
#include "nodes/dsp/gain.hpp"
#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph::nodes::head_contact {
namespace {

constexpr std::array table{
    number("wander", {unit::um, 0, 2}, 0.05,
           "The standard deviation of the tape's distance from the head"),
    number("frequency", {unit::hz, 0.1, 100}, 15,
           "The bandwidth of the wander; half of its power is below this"),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed"),
};

namespace keys {
constexpr Key wander = key(table, "wander");
constexpr Key frequency = key(table, "frequency");
constexpr Key speed = key(table, "speed");
}  // namespace keys

constexpr double top = 23'000;  // Hz: the frequency that the filter's gain of 1 stands for

/// low_share s / (s + g_low) + (1 - low_share) s / (s + g_high), as one section.
dsp::Section rise_with_frequency(double rate) {
  constexpr double low_share = 2'000 / top;
  const double g_low = dsp::warp(1'500, rate);
  const double g_high = dsp::warp(12'000, rate);
  const double g = std::sqrt(g_low * g_high);
  return {g, (g_low + g_high) / g, 0, (low_share * g_high + (1 - low_share) * g_low) / g, 1};
}

class HeadContact final : public Node {
 public:
  void prepare(Setup& setup) override {
    clock_.prepare(setup.rate);
    treble_.prepare(1, setup.channels, dsp::rounding_for(setup));
    treble_.aim(rise_with_frequency(setup.rate), 0);
    tracks_.resize(setup.channels);
  }

  void reseed(std::uint64_t seed, std::uint64_t /*track*/) noexcept override { seed_ = seed; }

  void update(const Params& params) noexcept override {
    depth_ = 2 * pi * top * params[keys::wander] / params[keys::speed];
    memory_ = std::exp(-2 * pi * params[keys::frequency] * dsp::EventClock::period);
  }

  void reset() noexcept override {
    clock_.reset();
    treble_.reset();
    for (std::size_t c = 0; c < tracks_.size(); ++c) {
      tracks_[c] = {Random(seed_, c), 0, {}};
      tracks_[c].distance = tracks_[c].random.normal();
    }
  }

  void process(const Block& block) noexcept override {
    const Input in = block.in[0];
    const Output out = block.out[0];
    if (!block.started()) return copy(in, out, block.frames);
    treble_.process(in, out, block.frames);
    clock_.step(
        block.frames, [&](std::size_t frames) { wander(frames); },
        [&](std::size_t first, std::size_t frames) {
          for (std::size_t c = 0; c < out.size(); ++c)
            take_off(tracks_[c].loss, in[c] + first, out[c] + first, frames);
        });
  }

 private:
  struct Track {
    Random random;
    double distance = 0;  // in standard deviations
    Ramp loss;
  };

  void wander(std::size_t frames) {
    for (auto& [random, distance, loss] : tracks_) {
      distance = memory_ * distance + std::sqrt(1 - memory_ * memory_) * random.normal();
      loss.aim(std::clamp(depth_ * distance, -1.0, 1.0), frames);  // no more than all the treble
    }
  }

  /// `out` holds the treble, and gets the result.
  static void take_off(Ramp& loss, const float* in, float* out, std::size_t frames) {
    widely([=] {
      dsp::with_values(loss, frames,
                       [=](const float* losses, std::size_t first, std::size_t count) {
                         for (std::size_t i = first; i < first + count; ++i)
                           out[i] = in[i] - losses[i - first] * out[i];
                       });
    });
    loss.advance(frames);
  }

  std::uint64_t seed_ = 0;
  dsp::EventClock clock_;
  dsp::Cascade treble_;
  double depth_ = 0;
  double memory_ = 0;
  std::vector<Track> tracks_;
};

}  // namespace

extern const NodeType type{
    .name = "head_contact",
    .stage = "playback",
    .help = "Level that wanders as the tape lifts from the head, most in the treble",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<HeadContact>,
    .example = R"(
nodes:
  contact: {type: head_contact, wander: 0.1 um, speed: 7.5 ips}
connect: in -> contact -> out
)",
};

}  // namespace tapegraph::nodes::head_contact
