// Dropouts. A speck, a crease or a splice lifts the tape from the head by a distance d, which costs
// a wave of number k = 2 pi f / speed the factor exp(-k d): 54.6 dB for each wavelength of lift
// (Wallace, "The Reproduction of Magnetically Recorded Signals"). So the treble goes first.
//
// A shelf and three poles, whose time constants are multiples of d / speed, follow that factor to
// 0.5 dB down to -28 dB. Each millimetre of tape has its own random numbers, so on a loop the same
// flaws come round again.
#include <cmath>

#include "nodes/dsp/event_clock.hpp"
#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/ramp.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph::nodes::dropouts {
namespace {

constexpr std::array table{
    number("rate", {unit::hz, 0, 50}, 0.5, "The mean number of dropouts in a second"),
    number("lift", {unit::um, 0, 200}, 4,
           "The furthest that a dropout lifts the tape; half of them reach under a fifth of this"),
    number("length", {unit::mm, 0.1, 200}, 4, "The mean length of tape that is lifted"),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed"),
    number("loop", {unit::mm, 10, 100'000}, 1000,
           "The length of a tape loop. If set, the dropouts repeat on each pass, and so does a "
           "splice, first heard after half a pass")
        .optional(),
    number("splice", {unit::um, 0, 200}, 4, "How far the splice lifts the tape, over `length`"),
};

namespace keys {
constexpr Key rate = key(table, "rate");
constexpr Key lift = key(table, "lift");
constexpr Key length = key(table, "length");
constexpr Key speed = key(table, "speed");
constexpr Key loop = key(table, "loop");
constexpr Key splice = key(table, "splice");
}  // namespace keys

constexpr double cell_length = 1e-3;  // metres
constexpr double shelf_share = 0.277;
constexpr double shelf_time = 4.99;  // times d / speed
constexpr double pole_time = 0.737;  // times d / speed

/// The pole of a first-order low-pass with that time constant. At 0 it is a wire.
double pole_of(double frames) {
  const double square = 2 * frames * frames;
  return square / (1 + square + std::sqrt(1 + 2 * square));
}

/// The tape rises and settles along a raised cosine.
struct Hump {
  double height = 0;
  double length = 1;
  double passed = 1;

  [[nodiscard]] bool over() const { return passed >= length; }
  double move_on(double distance) {
    passed += distance;
    return over() ? 0 : height * (0.5 - 0.5 * std::cos(2 * pi * passed / length));
  }
};

struct Track {
  Hump dropout;
  Ramp shelf_pole;
  Ramp pole;
  double shelf = 0;
  std::array<double, 3> lows{};

  void filter(const float* in, float* out, std::size_t frames) {
    if (!pole.moving() && pole.target() == 0) {
      std::copy_n(in, frames, out);
      lows.fill(shelf = in[frames - 1]);
      return;
    }
    for (std::size_t i = 0; i < frames; ++i) {
      shelf = in[i] + shelf_pole[i] * (shelf - in[i]);
      double x = in[i] + shelf_share * (shelf - in[i]);
      for (double& low : lows) x = low = x + pole[i] * (low - x);
      out[i] = static_cast<float>(x);
    }
    shelf_pole.advance(frames);
    pole.advance(frames);
  }
};

class Dropouts final : public Node {
 public:
  void prepare(Setup& setup) override {
    if (setup.params.given(keys::splice) && !setup.params.given(keys::loop))
      setup.warn(keys::splice, "'splice' has no effect without a 'loop'");
    sample_rate_ = setup.rate;
    clock_.prepare(setup.rate);
    tracks_.resize(setup.channels);
  }

  void reseed(std::uint64_t seed, std::uint64_t /*track*/) noexcept override { seed_ = seed; }

  void update(const Params& params) noexcept override {
    speed_ = params[keys::speed];
    chance_ = params[keys::rate] * cell_length / speed_;
    lift_ = params[keys::lift];
    length_ = params[keys::length];
    splice_lift_ = params[keys::splice];
    loop_cells_ = params.given(keys::loop)
                      ? static_cast<std::uint64_t>(std::llround(params[keys::loop] / cell_length))
                      : 0;
  }

  void reset() noexcept override {
    clock_.reset();
    std::fill(tracks_.begin(), tracks_.end(), Track{});
    splice_ = {};
    cell_ = 0;
    into_cell_ = 0;
  }

  void process(const Block& block) noexcept override {
    const Input in = block.in[0];
    const Output out = block.out[0];
    if (!block.started()) return copy(in, out, block.frames);
    clock_.step(
        block.frames, [&](std::size_t frames) { move_tape(frames); },
        [&](std::size_t first, std::size_t frames) {
          for (std::size_t c = 0; c < out.size(); ++c)
            tracks_[c].filter(in[c] + first, out[c] + first, frames);
        });
  }

 private:
  void move_tape(std::size_t frames) {
    const double distance = speed_ * dsp::EventClock::period;
    for (into_cell_ += distance; into_cell_ >= cell_length; into_cell_ -= cell_length) enter_cell();
    const double splice = splice_.move_on(distance);
    for (Track& track : tracks_) {
      const double lag_frames = (splice + track.dropout.move_on(distance)) / speed_ * sample_rate_;
      track.shelf_pole.aim(pole_of(shelf_time * lag_frames), frames);
      track.pole.aim(pole_of(pole_time * lag_frames), frames);
    }
  }

  /// A dropout lifts all the tracks, each by its own share.
  void enter_cell() {
    cell_ = loop_cells_ > 0 ? (cell_ + 1) % loop_cells_ : cell_ + 1;
    if (loop_cells_ > 0 && cell_ == loop_cells_ / 2 && splice_.over())
      splice_ = {splice_lift_, length_, 0};
    Random random(seed_, cell_);
    if (random.uniform() >= chance_ || !tracks_[0].dropout.over()) return;
    const double size = random.uniform();
    const double length = length_ * (0.5 + random.uniform());
    for (Track& track : tracks_)
      track.dropout = {lift_ * size * size * (0.5 + 0.5 * random.uniform()), length, 0};
  }

  std::uint64_t seed_ = 0;
  double sample_rate_ = 0;
  double speed_ = 0;
  double chance_ = 0;  // that a dropout starts in a cell
  double lift_ = 0;
  double length_ = 0;
  double splice_lift_ = 0;
  std::uint64_t loop_cells_ = 0;

  dsp::EventClock clock_;
  std::uint64_t cell_ = 0;
  double into_cell_ = 0;
  Hump splice_;
  std::vector<Track> tracks_;
};

}  // namespace

extern const NodeType type{
    .name = "dropouts",
    .stage = "wear",
    .help =
        "Short losses of contact with the head, and the splice of a loop; the treble goes first",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Dropouts>,
    .example = R"(
nodes:
  flaws: {type: dropouts, rate: 2 Hz, lift: 8 um, loop: 600 mm}
connect: in -> flaws -> out
)",
};

}  // namespace tapegraph::nodes::dropouts
