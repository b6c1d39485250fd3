// Standard equalisation. A standard fixes the flux that a flat input leaves on the tape, with two
// time constants, and replay undoes it (McKnight, "Tape Recording Equalization"; IASA TC-04):
//
//   flux = (1 + 1 / (s low)) / (1 + s high),    replay = 1 / flux.
//
// `side: record` is the flux curve itself. In a physical machine the coating's thickness already
// gives the fall of treble, so its record side sets `high: 0`. The trimmers make up what a
// real head and tape lose beyond the standard; `tapegraph align` sets them.
#include <algorithm>
#include <cmath>

#include "nodes/filter_node.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::tape_eq {
namespace {

enum class Side : std::uint8_t { replay, record };
constexpr std::array<std::string_view, 2> sides{"replay", "record"};
constexpr std::array<std::string_view, 6> curves{"nab",        "iec",        "aes",
                                                 "cassette_1", "cassette_2", "flat"};

constexpr std::array table{
    choice("side", sides, "The record side is the inverse of the replay side")
        .as(Param::Role::eq_side),
    choice("curve", curves, "cassette_1 is for type I tape; cassette_2 for types II and IV"),
    number("speed", {unit::ips, 0.01, 200}, 7.5,
           "The tape speed, which picks the time constants; they are interpolated between standard "
           "speeds"),
    number("low", {unit::us, 0, 100'000}, 0,
           "Your own bass time constant, in place of the curve's; 0 is none")
        .optional(),
    number("high", {unit::us, 0, 1000}, 0,
           "Your own treble time constant, in place of the curve's; 0 is none")
        .optional(),
    number("presence", {unit::db, -12, 12}, 0, "Alignment trim: the gain of a shelf above 2 kHz")
        .as(Param::Role::presence),
    number("treble", {unit::db, -12, 18}, 0,
           "Alignment trim: the gain at 10 kHz of a treble boost that keeps rising, to offset gap "
           "loss")
        .as(Param::Role::treble),
};

namespace keys {
constexpr Key side = key(table, "side");
constexpr Key curve = key(table, "curve");
constexpr Key speed = key(table, "speed");
constexpr Key low = key(table, "low");
constexpr Key high = key(table, "high");
constexpr Key presence = key(table, "presence");
constexpr Key treble = key(table, "treble");
}  // namespace keys

struct Constants {
  double low;  // seconds; 0 is none
  double high;
};

/// By curve, at 3.75, 7.5, 15 and 30 ips.
constexpr std::array<std::array<Constants, 4>, curves.size()> standards{{
    {{{3180e-6, 90e-6}, {3180e-6, 50e-6}, {3180e-6, 50e-6}, {0, 17.5e-6}}},
    {{{3180e-6, 90e-6}, {0, 70e-6}, {0, 35e-6}, {0, 35e-6}}},
    {{{0, 17.5e-6}, {0, 17.5e-6}, {0, 17.5e-6}, {0, 17.5e-6}}},
    {{{3180e-6, 120e-6}, {3180e-6, 120e-6}, {3180e-6, 120e-6}, {3180e-6, 120e-6}}},
    {{{3180e-6, 70e-6}, {3180e-6, 70e-6}, {3180e-6, 70e-6}, {3180e-6, 70e-6}}},
    {},
}};

/// The record side's bass rises without end, so it is stopped at this gain: 2.5 Hz for 3180 us.
constexpr double most_bass = 20;

double corner_of(double tau) { return tau > 0 ? 1 / (2 * pi * tau) : 0; }

/// Half of the treble trimmer.
dsp::Section lift(double decibels, double rate) {
  const double tau = std::sqrt(from_db(std::abs(decibels)) - 1) / (2 * pi * 10'000);
  const dsp::Section section = dsp::analogue_zero(tau, rate);
  return decibels < 0 ? section.inverse() : section;
}

class TapeEq final : public FilterNode {
 public:
  void prepare(Setup& setup) override {
    cascade().prepare(5, setup.channels, dsp::rounding_for(setup));
  }

  void update(const Params& params) noexcept override {
    const double octaves =
        std::clamp(std::log2(params[keys::speed] / (3.75 * unit::ips.scale)), 0.0, 3.0);
    const std::size_t slower = std::min<std::size_t>(static_cast<std::size_t>(octaves), 2);
    const double share = octaves - static_cast<double>(slower);
    const Constants& a = standards[params.count(keys::curve)][slower];
    const Constants& b = standards[params.count(keys::curve)][slower + 1];
    const double bass = params.given(keys::low)
                            ? corner_of(params[keys::low])
                            : std::lerp(corner_of(a.low), corner_of(b.low), share);
    const double high =
        params.given(keys::high) ? params[keys::high] : std::lerp(a.high, b.high, share);

    // On the way to no corner at all, a corner under 1 Hz loses its depth instead of its frequency.
    const double depth = std::min(bass, 1.0);
    const double g = dsp::warp(std::max(bass, 1.0), params.rate());
    const dsp::Section treble = dsp::analogue_zero(high, params.rate());
    const bool replay = params.as<Side>(keys::side) == Side::replay;
    const double shelf = from_db(params[keys::presence]);
    const dsp::Section trim = lift(params[keys::treble], params.rate());
    cascade().aim(
        std::array{replay ? dsp::first_order(g, 1 - depth, 1)
                          : dsp::first_order(g / most_bass, 1 + depth * (most_bass - 1), 1),
                   replay ? treble : treble.inverse(), trim, trim,
                   dsp::first_order(dsp::warp(2000, params.rate()) * std::sqrt(shelf), 1, shelf)},
        params.glide());
  }
};

}  // namespace

extern const NodeType type{
    .name = "tape_eq",
    .stage = "record",
    .help = "NAB, IEC, AES or cassette equalisation, for recording or replay",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<TapeEq>,
    .example = R"(
nodes:
  record: {type: tape_eq, side: record, curve: nab}
  hiss: {type: hiss}
  replay: {type: tape_eq, side: replay, curve: nab}
connect: in -> record -> hiss -> replay -> out
)",
};

}  // namespace tapegraph::nodes::tape_eq
