// A low-frequency oscillator:
//
//   out = offset + depth wave(rate t + phase),    with the wave between -1 and 1.
//
// The sine and the triangle start at 0 and rise, the square starts high, and the ramp rises from
// -1. A step would click, so the square, the ramp and the random wave each take `edge` to make
// theirs, and arrive on the beat.
#include <algorithm>
#include <cmath>

#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/ramp.hpp"
#include "tapegraph/engine/random.hpp"

namespace tapegraph::nodes::lfo {
namespace {

constexpr std::array outputs{
    Port{"out", Signal::control, "The wave, from `offset` - `depth` to `offset` + `depth`"}};

enum class Shape : std::uint8_t { sine, triangle, square, ramp, random };
constexpr std::array<std::string_view, 5> shapes{"sine", "triangle", "square", "ramp", "random"};

constexpr Unit bpm{"bpm", Dimension::frequency, 1.0 / 60};

constexpr std::array table{
    choice("shape", shapes, "The wave; random takes a new value in each cycle"),
    number("rate", {unit::hz, 0, 1000}, 1, "Cycles a second"),
    number("tempo", {bpm, 0, 1000}, 120,
           "The tempo to sync to. If set, a cycle lasts `beats` and `rate` is not used")
        .optional(),
    number("beats", {unit::none, 1.0 / 64, 1024}, 1,
           "The length of a cycle: 4 is a bar of 4/4, and 0.75 a dotted eighth"),
    number("depth", {unit::none, -1000, 1000}, 1,
           "The peak of the wave; a negative one inverts it"),
    number("offset", {unit::none, -1000, 1000}, 0, "Added to the wave"),
    number("phase", {unit::degree, -360, 360}, 0, "Where in its cycle it starts"),
    number("edge", {unit::ms, 0, 100'000}, 5,
           "The transition time of each jump in the wave. At a cycle or more, a random wave "
           "wanders smoothly"),
};

namespace keys {
constexpr Key shape = key(table, "shape");
constexpr Key rate = key(table, "rate");
constexpr Key tempo = key(table, "tempo");
constexpr Key beats = key(table, "beats");
constexpr Key depth = key(table, "depth");
constexpr Key offset = key(table, "offset");
constexpr Key phase = key(table, "phase");
constexpr Key edge = key(table, "edge");
}  // namespace keys

/// 0 until the last `edge` of a stretch, and then smoothly to 1 at its end. Both are shares of it.
double step_at(double part, double edge) {
  if (part <= 1 - edge) return 0;
  const double x = 1 - (1 - part) / std::min(edge, 1.0);
  return x * x * (3 - 2 * x);
}

class Lfo final : public Node {
 public:
  void prepare(Setup& setup) override {
    if (setup.params.given(keys::beats) && !setup.params.given(keys::tempo))
      setup.warn(keys::beats, "'beats' has no effect without a 'tempo'");
  }

  void reseed(std::uint64_t seed, std::uint64_t /*track*/) noexcept override { seed_ = seed; }

  void update(const Params& params) noexcept override {
    const double rate =
        params.given(keys::tempo) ? params[keys::tempo] / params[keys::beats] : params[keys::rate];
    shape_ = params.as<Shape>(keys::shape);
    step_.aim(rate / params.rate(), params.glide());
    edge_.aim(rate * params[keys::edge], params.glide());
    depth_.aim(params[keys::depth], params.glide());
    offset_.aim(params[keys::offset], params.glide());
    phase_.aim(params[keys::phase] / (2 * pi), params.glide());
  }

  void reset() noexcept override { cycles_ = 0; }

  void process(const Block& block) noexcept override {
    for (std::size_t i = 0; i < block.frames; ++i) {
      const std::int64_t position = block.position + static_cast<std::int64_t>(i);
      if (position == 0 || position == block.downbeat)
        cycles_ = static_cast<double>(position - block.downbeat) * step_[i];
      const double at = cycles_ + phase_[i] + 1;
      const auto cycle = static_cast<std::int64_t>(at) - (at < 0 ? 1 : 0);
      const double value = wave(cycle, at - static_cast<double>(cycle), edge_[i]);
      block.out[0][0][i] = static_cast<float>(offset_[i] + depth_[i] * value);
      if (block.started()) cycles_ += step_[i];
    }
    for (Ramp* ramp : {&step_, &edge_, &depth_, &offset_, &phase_}) ramp->advance(block.frames);
  }

 private:
  [[nodiscard]] double wave(std::int64_t cycle, double part, double edge) const {
    switch (shape_) {
      case Shape::sine:
        return std::sin(static_cast<float>(2 * pi * part));
      case Shape::triangle:
        return part < 0.25 ? 4 * part : part < 0.75 ? 2 - 4 * part : 4 * part - 4;
      case Shape::square:
        return part < 0.5 ? 1 - 2 * step_at(2 * part, 2 * edge)
                          : 2 * step_at(2 * part - 1, 2 * edge) - 1;
      case Shape::ramp:
        return 2 * part * (1 - step_at(part, edge)) - 1;
      case Shape::random:
        break;
    }
    const auto value_of = [this](std::int64_t n) {
      return 2 * Random(seed_, static_cast<std::uint64_t>(n)).uniform() - 1;
    };
    return std::lerp(value_of(cycle), value_of(cycle + 1), step_at(part, edge));
  }

  std::uint64_t seed_ = 0;
  Shape shape_ = Shape::sine;
  Ramp step_;  // the step, the edge and the phase are in cycles
  Ramp edge_;
  Ramp phase_;
  Ramp depth_;
  Ramp offset_;
  double cycles_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "lfo",
    .stage = "control",
    .help = "A slow wave that can move a parameter, free or in time with a tempo",
    .inputs = {},
    .outputs = outputs,
    .params = table,
    .factory = factory_of<Lfo>,
    .example = R"(
nodes:
  sweep: {type: lfo, shape: triangle, tempo: 120 bpm, beats: 4}
  wah: {type: filter, frequency: "= 1 kHz * 2^@sweep", q: 3}
connect: in -> wah -> out
)",
};

}  // namespace tapegraph::nodes::lfo
