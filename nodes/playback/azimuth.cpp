// A play head that is not square to the tape. One edge of the gap then reads later than the other:
//
//   between tracks:  delay = pitch tan(angle) / speed
//   within a track:  gain = sin(y) / y,   y = pi f width tan(angle) / speed
//
// The track that is read first has no delay.
#include <algorithm>
#include <cmath>

#include "nodes/delay_room.hpp"
#include "nodes/dsp/moving_fir.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::azimuth {
namespace {

constexpr std::array table{
    number("angle", {unit::degree, -45, 45}, 0.1,
           "The tilt; above zero the first channel is late. It may be typed in arcmin"),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed"),
    number("pitch", {unit::mm, 0, 60}, 3.9,
           "The track pitch: the distance between the centres of adjacent tracks"),
    number("width", {unit::mm, 0, 60}, 2,
           "The track width; 0 leaves out the treble loss and its latency")
        .fixed(),
};

namespace keys {
constexpr Key angle = key(table, "angle");
constexpr Key speed = key(table, "speed");
constexpr Key pitch = key(table, "pitch");
constexpr Key width = key(table, "width");
}  // namespace keys

constexpr double longest_delay = 0.05;  // seconds
constexpr double filter_length = 0.002;

double seconds_per_metre(const Params& params) {
  return std::tan(params[keys::angle]) / params[keys::speed];
}

std::size_t footprint(const Setup& setup) {
  const auto taps = static_cast<std::size_t>(filter_length * setup.rate);
  return setup.params[keys::width] == 0
             ? 0
             : dsp::GlidingFir::footprint(taps, setup.channels, setup.max_frames);
}

/// The loss within a track.
struct Smear {
  double frames = 0;  // between its two edges

  bool operator==(const Smear&) const = default;
  double operator()(double cycles_per_sample) const {
    return dsp::sinc(cycles_per_sample * frames);
  }
};

class Azimuth final : public Node {
 public:
  void prepare(Setup& setup) override {
    longest_frames_ = longest_delay * setup.rate;
    lines_.resize(setup.channels);
    for (dsp::DelayLine& line : lines_)
      reserve_line(setup, line, 1, longest_frames_ + dsp::DelayLine::reach);
    delays_.resize(setup.max_frames);
    skews_.resize(setup.channels);
    setup.latency = dsp::DelayLine::reach;
    if (setup.params[keys::width] == 0) return;

    const auto half = static_cast<std::size_t>(filter_length * setup.rate / 2);
    fir_.emplace().prepare(std::make_unique<dsp::ResponseSampler>(2 * half + 1, dsp::Phase::linear),
                           setup.rate, setup.channels, setup.max_frames, dsp::rounding_for(setup));
    setup.latency += half;
    if (setup.params[keys::width] * std::abs(seconds_per_metre(setup.params)) >
        0.7 * filter_length) {
      setup.warn(keys::angle,
                 "each track is smeared over more than the 1.4 ms that the filter can follow");
    }
  }

  void update(const Params& params) noexcept override {
    const double slant = seconds_per_metre(params) * params.rate();  // frames a metre
    limited_ = false;
    for (std::size_t c = 0; c < skews_.size(); ++c) {
      const auto tracks = static_cast<double>(slant > 0 ? skews_.size() - 1 - c : c);
      const double skew = tracks * params[keys::pitch] * std::abs(slant);
      limited_ = limited_ || skew > longest_frames_;
      skews_[c].aim(std::min(skew, longest_frames_), params.glide());
    }
    if (fir_) fir_->aim({params[keys::width] * slant}, params.glide() > 0);
  }

  void reset() noexcept override {
    for (dsp::DelayLine& line : lines_) line.reset();
    if (fir_) fir_->reset();
    limited_frames_ = 0;
  }

  void take_over(Azimuth& twin) noexcept {
    for (std::size_t c = 0; c < lines_.size(); ++c) lines_[c].take_over(twin.lines_[c]);
    if (fir_) fir_->copy_history(*twin.fir_);
    limited_frames_ = twin.limited_frames_;
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    for (std::size_t c = 0; c < out.size(); ++c) {
      Ramp& skew = skews_[c];
      lines_[c].write(block.in[0].subspan(c, 1), block.frames);
      if (!skew.moving() && skew.target() == 0) {
        lines_[c].read(dsp::DelayLine::reach, out.subspan(c, 1), block.frames);
        continue;
      }
      for (std::size_t i = 0; i < block.frames; ++i) delays_[i] = dsp::DelayLine::reach + skew[i];
      lines_[c].read({delays_.data(), block.frames}, out.subspan(c, 1));
      skew.advance(block.frames);
    }
    if (fir_) fir_->process(as_input(out), out, block.frames);
    if (limited_) limited_frames_ += block.frames;
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    return {limited_frames_,
            "the delay between the outer tracks was held at 50 ms; use a smaller angle"};
  }

 private:
  std::vector<dsp::DelayLine> lines_;  // by channel
  std::vector<double> delays_;
  std::vector<Ramp> skews_;  // in frames, by channel
  double longest_frames_ = 0;
  std::optional<dsp::MovingFir<Smear>> fir_;
  bool limited_ = false;
  std::uint64_t limited_frames_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "azimuth",
    .stage = "playback",
    .help = "A tilted head: delay between the tracks, and treble loss within each",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Azimuth>,
    .footprint = footprint,
    .updates_rarely = true,
    .mixes_channels = true,
    .example = R"(
nodes:
  tilt: {type: azimuth, angle: 0.2 deg, speed: 1.875 ips}
connect: in -> tilt -> out
)",
};

}  // namespace tapegraph::nodes::azimuth
