// The losses of replay (Chowdhury, DAFx-19, eq. 13). With the wave number k = 2 pi f / speed:
//
//   exp(-k spacing)  *  (1 - exp(-k thickness)) / (k thickness)  *  sin(k gap / 2) / (k gap / 2)
//
// The field of a short wave dies away close to the tape, so the head misses it across the spacing,
// and hears only the top of the coating. Across the gap it averages.
#include <algorithm>
#include <cmath>

#include "nodes/dsp/coarse_sampler.hpp"
#include "nodes/dsp/depth_loss.hpp"
#include "nodes/dsp/fir_design.hpp"
#include "nodes/dsp/gliding_fir.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::loss_filter {
namespace {

constexpr int most_taps = 32'769;
constexpr double usual_length = 0.005;  // seconds

constexpr std::array table{
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed"),
    number("spacing", {unit::um, 0, 100}, 0.5, "Between the tape and the head"),
    number("thickness", {unit::um, 0, 100}, 10, "Of the magnetic coating"),
    number("gap", {unit::um, 0, 100}, 2.5, "Of the play head"),
    choice("phase", dsp::phase_names,
           "Minimum phase has no latency, and an equaliser undoes it exactly"),
    integer("taps", 1, most_taps, 0, "The filter's length; without it, as many as make 5 ms")
        .optional(),
    number("resolution", {unit::hz, 100, 4000}, 700,
           "Know the loss only at steps of this, each the mean of its ends, as CHOW Tape's short "
           "filter does")
        .fixed()
        .optional(),
};

namespace keys {
constexpr Key speed = key(table, "speed");
constexpr Key spacing = key(table, "spacing");
constexpr Key thickness = key(table, "thickness");
constexpr Key gap = key(table, "gap");
constexpr Key phase = key(table, "phase");
constexpr Key taps = key(table, "taps");
constexpr Key resolution = key(table, "resolution");
}  // namespace keys

std::size_t taps_of(const Params& params) {
  const std::size_t usual =
      2 * static_cast<std::size_t>(std::lround(usual_length * params.rate() / 2)) + 1;
  return params.given(keys::taps) ? params.count(keys::taps)
                                  : std::min<std::size_t>(usual, most_taps);
}

std::size_t footprint(const Setup& setup) {
  return dsp::GlidingFir::footprint(taps_of(setup.params), setup.channels, setup.max_frames);
}

class LossFilter final : public Node {
 public:
  void prepare(Setup& setup) override {
    const Params& params = setup.params;
    const auto phase = params.as<dsp::Phase>(keys::phase);
    std::size_t taps = taps_of(params);
    if (params.given(keys::resolution)) {
      if (params.given(keys::taps) || phase != dsp::Phase::linear) {
        setup.refuse(
            keys::resolution,
            "'resolution' sets the length and needs linear phase; leave out 'taps' and 'phase'");
      }
      taps = coarse_.emplace(params[keys::resolution] / setup.rate).taps();
    } else {
      sampler_.emplace(taps, phase);
    }
    fir_.prepare(taps, setup.channels, setup.max_frames);
    setup.latency = phase == dsp::Phase::linear ? (taps - 1) / 2 : 0;
    setup.note(std::to_string(taps) + " taps");
  }

  void update(const Params& params) noexcept override {
    const double spacing = params[keys::spacing];
    const double thickness = params[keys::thickness];
    const double gap = params[keys::gap];
    const double nyquist_k = pi * params.rate() / params[keys::speed];
    const auto loss = [&](double cycles_per_sample) {
      const double k = 2 * cycles_per_sample * nyquist_k;
      return dsp::depth_loss(k, spacing, thickness) * dsp::sinc(k * gap / (2 * pi));
    };
    const double lowest = 20 / params.rate();  // stands for the coarse filter's first step
    fir_.aim(sampler_ ? sampler_->design(loss) : coarse_->design(loss, lowest), params.glide());
  }

  void reset() noexcept override { fir_.reset(); }
  void process(const Block& block) noexcept override {
    fir_.process(block.in[0], block.out[0], block.frames);
  }

 private:
  std::optional<dsp::ResponseSampler> sampler_;
  std::optional<dsp::CoarseSampler> coarse_;
  dsp::GlidingFir fir_;
};

}  // namespace

extern const NodeType type{
    .name = "loss_filter",
    .stage = "playback",
    .help = "The treble that spacing, coating and gap take away",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<LossFilter>,
    .footprint = footprint,
};

}  // namespace tapegraph::nodes::loss_filter
