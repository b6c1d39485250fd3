// A level meter, which every host shows.
//
//   vu:    the volume indicator of IEC 60268-17. The signal is rectified, and the needle follows it
//          as a second-order low-pass: a tone that starts reaches 99 % in 300 ms, and overshoots by
//          1.25 %. It is scaled so that a sine reads its peak level.
//   peak:  it rises at once, and falls by 20 dB in 1.7 s.
//
// Tape saturates at a steady field in the bass, but at a steady slope in the treble. So the band
// `bass` is a moving average, and `treble` a difference, which rises by 6 dB an octave.
//
// A needle is slow, so it moves once for each group of frames, every 2 to 4 ms.
#include "engine/meter.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "engine/wide_loop.hpp"
#include "nodes/control/meter_log.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/rectifier.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::meter {
namespace {

constexpr std::array inputs{Port{"in", Signal::any, {}, false, Port::Channels::own, true}};
constexpr std::array outputs{
    Port{"out", Signal::control, "The reading: 1 at the reference. It need not be connected"}};

enum class Mode : std::uint8_t { vu, peak };
constexpr std::array<std::string_view, 2> modes{"vu", "peak"};
enum class Band : std::uint8_t { all, bass, treble };
constexpr std::array<std::string_view, 3> bands{"all", "bass", "treble"};

constexpr std::array table{
    choice("mode", modes, "A VU meter, or a peak meter that reads in dB"),
    choice("band", bands,
           "`bass` leaves out what is over 3 kHz; `treble` rises by 6 dB an octave, and is true at "
           "10 kHz"),
    number("reference", {unit::db, -200, 200}, -14,
           "The peak level of a sine that reads 0; by default -14 dB for VU, and 0 dB for peaks")
        .optional(),
};

namespace keys {
constexpr Key mode = key(table, "mode");
constexpr Key band = key(table, "band");
constexpr Key reference = key(table, "reference");
}  // namespace keys

/// It reads at the host's rate: of an oversampled signal, only every so many samples.
void layout(Layout& layout) {
  layout.output_channels[0] = 1;
  layout.output_factor = 1;
}

dsp::Rectifier rectifier_for(Band band, double rate) {
  const auto frames_of = [&](double frequency) {
    return std::max(std::round(rate / frequency), 1.0);
  };
  if (band == Band::all) return {};
  if (band == Band::bass)
    return {{0.25, 0.25, 0.25, 0.25}, static_cast<std::size_t>(frames_of(24'000))};
  constexpr double treble = 10'000;
  const double spacing = frames_of(48'000);
  const double matched = std::min(treble, rate / 4);
  const auto weight =
      static_cast<float>(matched / treble / (2 * std::sin(pi * matched * spacing / rate)));
  return {{weight, -weight, 0, 0}, static_cast<std::size_t>(spacing)};
}

class LevelMeter final : public MeterNode {
 public:
  void prepare(Setup& setup) override {
    mode_ = setup.params.as<Mode>(keys::mode);
    rectifier_ = rectifier_for(setup.params.as<Band>(keys::band), setup.output_rate);
    stride_ = static_cast<std::size_t>(std::lround(setup.rate / setup.output_rate));
    group_ =
        std::bit_ceil(std::max<std::size_t>(static_cast<std::size_t>(setup.output_rate / 500), 16));
    const double group_seconds = static_cast<double>(group_) / setup.output_rate;
    tangent_ = std::tan(needle_frequency * group_seconds / 2);
    fall_ = from_db(-20 * group_seconds / 1.7);
    state_.tracks.assign(setup.input_channels[0], {std::vector<float>(rectifier_.past() + group_)});
  }

  void update(const Params& params) noexcept override {
    const bool has_level = mode_ == Mode::vu || params.given(keys::reference);
    per_reference_.aim(has_level ? from_db(-params[keys::reference]) : 1, params.glide() / stride_);
  }

  void reset() noexcept override {
    for (Track& track : state_.tracks) {
      std::ranges::fill(track.samples, 0.0F);
      track.place = track.speed = 0;
    }
    state_.filled = 0;
    state_.level = 0;
    log_ = {};
  }

  void take_over(LevelMeter& twin) noexcept {
    state_ = twin.state_;
    log_ = twin.log_;
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    if (!block.started()) clear(out, block.output_frames);
    for (std::size_t done = 0; block.started() && done < block.output_frames;) {
      const std::size_t count = std::min(block.output_frames - done, group_ - state_.filled);
      gather(block.in[0], done, count);
      std::fill_n(out[0] + done, count, state_.level);
      done += count;
      if (state_.filled < group_) continue;
      read_group();
      log_.add(static_cast<float>(state_.level * per_reference_[done - 1]));
    }
    dsp::scale(as_input(out), per_reference_, out, block.output_frames);
  }

  [[nodiscard]] double now() const noexcept override { return log_.now(); }

  [[nodiscard]] Meter reading() const override {
    Meter meter = log_.reading();
    meter.unit = mode_ == Mode::vu ? "VU" : "dB";
    return meter;
  }

 private:
  static constexpr double needle_frequency = 13.51;  // radians a second
  static constexpr double needle_damping = 0.8127;

  struct Track {
    std::vector<float> samples;  // the rectifier's past, and then the group
    double place = 0;            // the states of the needle's two integrators
    double speed = 0;
  };

  void gather(Input in, std::size_t first, std::size_t count) {
    for (std::size_t c = 0; c < in.size(); ++c) {
      const float* from = in[c] + first * stride_;
      float* to = &state_.tracks[c].samples[rectifier_.past() + state_.filled];
      const auto take = [=](auto stride) {
        widely([=] {
          for (std::size_t i = 0; i < count; ++i) to[i] = from[i * stride];
        });
      };
      // A stride that the compiler knows runs in vectors. The decks use 1 and 4.
      stride_ == 1   ? take(std::integral_constant<std::size_t, 1>())
      : stride_ == 4 ? take(std::integral_constant<std::size_t, 4>())
                     : take(stride_);
    }
    state_.filled += count;
  }

  void read_group() {
    double highest = mode_ == Mode::peak ? fall_ * state_.level : 0;
    for (Track& track : state_.tracks) {
      const auto [sum, peak] = rectifier_(&track.samples[rectifier_.past()], group_);
      std::copy_n(&track.samples[group_], rectifier_.past(), track.samples.begin());
      if (!std::isfinite(sum)) continue;
      highest = std::max(highest, mode_ == Mode::peak
                                      ? peak
                                      : swing(track, pi / 2 * sum / static_cast<double>(group_)));
    }
    state_.level = static_cast<float>(highest);
    state_.filled = 0;
  }

  /// One step of a state-variable low-pass, by the trapezoid rule.
  double swing(Track& track, double pull) const {
    const double g = tangent_;
    const double speed =
        (g * (pull - track.place) + track.speed) / (1 + g * (g + 2 * needle_damping));
    const double place = track.place + g * speed;
    track.speed = 2 * speed - track.speed;
    track.place = 2 * place - track.place;
    return place;
  }

  Mode mode_ = Mode::vu;
  dsp::Rectifier rectifier_;
  std::size_t stride_ = 1;
  std::size_t group_ = 0;  // frames
  double tangent_ = 0;
  double fall_ = 0;  // in one group
  Ramp per_reference_;
  struct {
    std::vector<Track> tracks;
    std::size_t filled = 0;  // frames of the group
    float level = 0;
  } state_;
  MeterLog log_;
};

}  // namespace

extern const NodeType type{
    .name = "meter",
    .stage = "control",
    .help = "Names a signal as a meter, which every host shows. It changes no sample",
    .inputs = inputs,
    .outputs = outputs,
    .params = table,
    .factory = factory_of<LevelMeter>,
    .layout = layout,
    .example = R"(
nodes:
  level: {type: gain, gain: 6 dB}
  vu: {type: meter}
connect:
  - in -> level -> out
  - level -> vu
)",
    .is_meter = true,
};

}  // namespace tapegraph::nodes::meter
