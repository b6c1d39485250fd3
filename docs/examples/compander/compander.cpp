// Noise reduction by 2:1 companding. The encoder halves every distance in decibels from a pivot
// level, so quiet passages go onto the tape far above its hiss. The decoder doubles the distances
// again, and pushes the hiss down with them. It also doubles the tape's own errors of level.
//
// Both sides measure the same thing, the mean square p of the encoded signal y:
//
//   p[n] = (1 - a) p[n-1] + a y[n]^2        x[n] = y[n] sqrt(floor + p[n]) / pivot
//
// The decoder reads that from left to right. The encoder solves it for y, so the two are exact
// inverses, even during an attack.
#include <tapegraph/module.hpp>

namespace {

using namespace tapegraph;

enum class Side : std::uint8_t { encode, decode };
constexpr std::array<std::string_view, 2> sides{"encode", "decode"};

constexpr std::array table{
    choice("side", sides, "Before the tape, or after it"),
    number("pivot", {unit::db, -40, 0}, -20, "The RMS level that passes unchanged"),
    number("depth", {unit::db, 0, 40}, 25, "The most that the hiss is lowered by"),
    number("time", {unit::ms, 1, 200}, 20, "The level detector's time constant"),
};

namespace keys {
constexpr Key side = key(table, "side");
constexpr Key pivot = key(table, "pivot");
constexpr Key depth = key(table, "depth");
constexpr Key time = key(table, "time");
}  // namespace keys

class Compander final : public Node {
 public:
  void prepare(Setup& setup) override {
    side_ = setup.params.as<Side>(keys::side);
    powers_.resize(setup.channels);
  }

  void update(const Params& params) noexcept override {
    pivot_.aim(from_db(params[keys::pivot]), params.glide());
    floor_.aim(from_db(2 * (params[keys::pivot] - params[keys::depth])), params.glide());
    share_ = -std::expm1(-1 / (params[keys::time] * params.rate()));
  }

  void reset() noexcept override { std::fill(powers_.begin(), powers_.end(), 0.0); }

  void process(const Block& block) noexcept override {
    for (std::size_t c = 0; c < powers_.size(); ++c) {
      for (std::size_t n = 0; n < block.frames; ++n) {
        const double in = block.in[0][c][n];
        const double out =
            side_ == Side::encode ? encode(in, powers_[c], n) : decode(in, powers_[c], n);
        block.out[0][c][n] = static_cast<float>(out);
      }
    }
    pivot_.advance(block.frames);
    floor_.advance(block.frames);
  }

 private:
  /// With s = x pivot, the equation is a y^4 + b y^2 = s^2.
  double encode(double x, double& power, std::size_t n) const {
    const double s = x * pivot_[n];
    const double b = floor_[n] + (1 - share_) * power;
    const double y = s * std::sqrt(2 / (b + std::sqrt(b * b + 4 * share_ * s * s)));
    power += share_ * (y * y - power);
    return y;
  }

  double decode(double y, double& power, std::size_t n) const {
    power += share_ * (y * y - power);
    return y * std::sqrt(floor_[n] + power) / pivot_[n];
  }

  Side side_ = Side::encode;
  Ramp pivot_;
  Ramp floor_;
  double share_ = 0;
  std::vector<double> powers_;  // by channel
};

constexpr NodeType compander_type{
    .name = "compander",
    .stage = "record",
    .help = "2:1 noise reduction, with one node on each side of the tape",
    .inputs = audio_input,
    .outputs = audio_output,
    .params = table,
    .factory = factory_of<Compander>,
};

}  // namespace

TAPEGRAPH_MODULE(compander_type)
