// A waveshaper: out = curve(drive in). The curve is worked out once, into a table. Its harmonics
// fold back from half the sample rate, so the node can raise the rate around itself.
#include <fmt/format.h>

#include "nodes/dsp/curve_table.hpp"
#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/octave_resampler.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::shaper {
namespace {

constexpr std::array<std::string_view, 5> factors{"1x", "2x", "4x", "8x", "16x"};

constexpr std::array table{
    function_of_x("curve",
                  "The output for an input x, which may be from -255 to 255. It may use the "
                  "graph's parameters, which are then fixed"),
    number("drive", {unit::db, -60, 60}, 0, "The gain into the curve"),
    choice("oversampling", factors, "The oversampling factor around the curve, to reduce aliasing"),
};

namespace keys {
constexpr Key curve = key(table, "curve");
constexpr Key drive = key(table, "drive");
constexpr Key oversampling = key(table, "oversampling");
}  // namespace keys

std::size_t footprint(const Setup& setup) {
  return dsp::CurveTable::size +
         (3 * setup.channels * setup.max_frames << setup.params.count(keys::oversampling));
}

class Shaper final : public Node {
 public:
  void prepare(Setup& setup) override {
    const Value& curve = setup.params.value(keys::curve);
    if (const auto x = curve_.fill(curve.given ? curve.function : [](double in) { return in; }))
      setup.refuse(keys::curve, fmt::format("the curve has no finite value at x = {:.3g}", *x));

    octaves_ = setup.params.count(keys::oversampling);
    if (octaves_ == 0) return;
    constexpr double pass = dsp::OctaveResampler::widest_band;
    dsp::OctaveResampler::Spec spec{.octaves = octaves_,
                                    .pass = pass,
                                    .stop = 1 - pass,
                                    .channels = setup.channels,
                                    .max_frames = setup.max_frames,
                                    .rounding = dsp::rounding_for(setup)};
    up_.prepare(spec);
    spec.up = false;
    spec.max_frames <<= octaves_;
    down_.prepare(spec);
    fast_.resize(spec.max_frames + buffer_padding);
    setup.latency = (up_.latency() + down_.latency()) >> octaves_;
  }

  void update(const Params& params) noexcept override {
    drive_.aim(from_db(params[keys::drive]), params.glide());
  }

  void reset() noexcept override {
    up_.reset();
    down_.reset();
    too_large_ = 0;
  }

  /// All but the curve, which may have been edited.
  void take_over(Shaper& twin) noexcept {
    up_ = twin.up_;
    down_ = twin.down_;
    too_large_ = twin.too_large_;
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    dsp::scale(block.in[0], drive_, out, block.frames);
    for (std::size_t c = 0; c < out.size(); ++c) {
      if (octaves_ == 0) {
        shape({out[c], block.frames});
        continue;
      }
      up_.process(c, out[c], fast_.data(), block.frames);
      shape({fast_.data(), block.frames << octaves_});
      down_.process(c, fast_.data(), out[c], block.frames << octaves_);
    }
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    return {too_large_, "x was past 255, where the curve's table ends; lower 'drive'"};
  }

 private:
  void shape(std::span<float> samples) {
    for (float& x : samples) {
      too_large_ += std::abs(x) > dsp::CurveTable::widest ? 1U : 0U;
      x = curve_(x);
    }
  }

  dsp::CurveTable curve_;
  Ramp drive_;
  std::size_t octaves_ = 0;
  dsp::OctaveResampler up_;
  dsp::OctaveResampler down_;
  dsp::Buffer fast_;
  std::uint64_t too_large_ = 0;
};

}  // namespace

extern const NodeType type{
    .name = "shaper",
    .stage = "plumbing",
    .help = "Bends the signal along a curve that is written as an expression",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Shaper>,
    .footprint = footprint,
    .example = R"(
nodes:
  valve: {type: shaper, curve: "x + 0.2 * x^2", oversampling: 2x}
connect: in -> valve -> out
)",
};

}  // namespace tapegraph::nodes::shaper
