// The head bump. When a wave on the tape is about as long as the whole head, the head's outer edges
// collect flux too, and add to the gap's. The first and largest bump is near 0.7 speed / length. It
// is either one peak filter, or, given the head's `length`, the whole ripple (dsp/contour.hpp).
#include <fmt/format.h>

#include <cmath>

#include "nodes/dsp/contour.hpp"
#include "nodes/filter_node.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::head_bump {
namespace {

constexpr std::array table{
    number("frequency", {unit::hz, 1, 20'000}, 60, "The centre of the bump"),
    number("gain", {unit::db, -24, 24}, 2, "The gain at the centre of the bump"),
    number("q", {unit::none, 0.1, 20}, 1.5, "The Q of the bump; higher is narrower"),
    number("bandwidth", {unit::hz, 1, 20'000}, 60,
           "The bump's bandwidth, as in Zoelzer's peak filter; overrides `q`")
        .optional(),
    number("length", {unit::mm, 0.5, 100}, 5,
           "The head's length along the tape. If set, the contour effect (a series of bumps and "
           "dips) replaces the single peak")
        .optional(),
    number("rounding", {unit::percent, 0, 25}, 0,
           "With `length`: the radius of the head's edges, in mm or as a percentage of the length")
        .or_in({unit::mm, 0, 25}),
    number("speed", {unit::ips, 0.01, 200}, 7.5, "With `length`: the tape's speed"),
    number("ripple", {unit::none, 0, 4}, 1,
           "With `length`: scales the ripple in dB, as a shield around the head can"),
    integer(
        "peaks", 1, 10, 10,
        "With `length`: how many bumps and dips are kept, from the lowest. Each costs a filter"),
};

namespace keys {
constexpr Key frequency = key(table, "frequency");
constexpr Key gain = key(table, "gain");
constexpr Key q = key(table, "q");
constexpr Key bandwidth = key(table, "bandwidth");
constexpr Key length = key(table, "length");
constexpr Key rounding = key(table, "rounding");
constexpr Key speed = key(table, "speed");
constexpr Key ripple = key(table, "ripple");
constexpr Key peaks = key(table, "peaks");
}  // namespace keys

constexpr std::array peak_keys{keys::frequency, keys::gain, keys::q, keys::bandwidth};
constexpr std::array contour_keys{keys::rounding, keys::speed, keys::ripple, keys::peaks};
constexpr std::span<const Key> of_peak = peak_keys;
constexpr std::span<const Key> of_contour = contour_keys;

double rounding_of(const Params& params) {
  const Value& rounding = params.value(keys::rounding);
  return rounding.number / (rounding.dimension == Dimension::length ? params[keys::length] : 1);
}

class HeadBump final : public FilterNode {
 public:
  void prepare(Setup& setup) override {
    contour_ = setup.params.given(keys::length);
    cascade().prepare(contour_ ? 1 + setup.params.count(keys::peaks) : 1, setup.channels,
                      dsp::rounding_for(setup));
    for (const Key name : contour_ ? of_peak : of_contour) {
      if (!setup.params.given(name)) continue;
      setup.warn(name, fmt::format("'{}' has no effect {} 'length'", std::string_view(name),
                                   contour_ ? "with" : "without"));
    }
    if (contour_ && rounding_of(setup.params) > 0.25 + 1e-9)
      setup.refuse(keys::rounding, "'rounding' may be up to a quarter of 'length'");
  }

  void update(const Params& params) noexcept override {
    if (contour_) {
      return cascade().aim(
          dsp::head_contour(params[keys::speed] / params[keys::length], rounding_of(params),
                            params[keys::ripple], params.rate()),
          params.glide());
    }
    const double g = dsp::warp(params[keys::frequency], params.rate());
    const double gain = from_db(params[keys::gain]);
    double q = params[keys::q];
    if (params.given(keys::bandwidth)) {  // of the poles for a boost, and of the zeros for a cut
      const double damping = dsp::warp(params[keys::bandwidth], params.rate()) * (1 + g * g) / g;
      q = 1 / (damping * from_db(std::abs(params[keys::gain]) / 2));
    }
    cascade().aim(dsp::peak(g, q, gain), params.glide());
  }

 private:
  bool contour_ = false;
};

}  // namespace

extern const NodeType type{
    .name = "head_bump",
    .stage = "playback",
    .help = "The bass boost or ripple where the recorded wavelength is near the head's length",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<HeadBump>,
    .updates_rarely = true,
    .example = R"(
nodes:
  bump: {type: head_bump, frequency: 50 Hz, gain: 3 dB}
connect: in -> bump -> out
)",
};

}  // namespace tapegraph::nodes::head_bump
