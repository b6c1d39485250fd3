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
#include "nodes/dsp/moving_fir.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::loss_filter {
namespace {

constexpr int most_taps = 32'769;
constexpr double usual_length = 0.005;  // seconds

constexpr std::array table{
    number("speed", {unit::ips, 0.01, 200}, 7.5, "The tape's speed"),
    number("spacing", {unit::um, 0, 100}, 0.5, "The head-to-tape spacing"),
    number("thickness", {unit::um, 0, 100}, 10, "The thickness of the magnetic coating"),
    number("gap", {unit::um, 0, 100}, 2.5, "The play head's gap length"),
    choice("phase", dsp::phase_names,
           "Minimum phase has no latency, and an equaliser undoes it exactly"),
    integer("taps", 1, most_taps, 0, "The FIR filter's length; by default 5 ms of taps").optional(),
    number("resolution", {unit::hz, 100, 4000}, 700,
           "Approximate the loss in frequency steps this wide, each the mean of its two edges, as "
           "CHOW Tape's short FIR does")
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

struct Loss {
  double nyquist_k = 0;  // the wave number at half the sample rate
  double spacing = 0;
  double thickness = 0;
  double gap = 0;

  bool operator==(const Loss&) const = default;
  double operator()(double cycles_per_sample) const {
    const double k = 2 * cycles_per_sample * nyquist_k;
    return dsp::depth_loss(k, spacing, thickness) * dsp::sinc(k * gap / (2 * pi));
  }
};

class LossFilter final : public Node {
 public:
  void prepare(Setup& setup) override {
    const Params& params = setup.params;
    const auto phase = params.as<dsp::Phase>(keys::phase);
    std::unique_ptr<dsp::FirDesign> design;
    if (params.given(keys::resolution)) {
      if (params.given(keys::taps) || phase != dsp::Phase::linear) {
        setup.refuse(
            keys::resolution,
            "'resolution' sets the length and needs linear phase; leave out 'taps' and 'phase'");
      }
      constexpr double lowest = 20;  // Hz; stands for the first step
      design = std::make_unique<dsp::CoarseSampler>(params[keys::resolution] / setup.rate,
                                                    lowest / setup.rate);
    } else {
      design = std::make_unique<dsp::ResponseSampler>(taps_of(params), phase);
    }
    const std::size_t taps = design->taps().size();
    fir_.prepare(std::move(design), setup.rate, setup.channels, setup.max_frames,
                 dsp::rounding_for(setup));
    setup.latency = phase == dsp::Phase::linear ? (taps - 1) / 2 : 0;
    setup.note(std::to_string(taps) + " taps");
  }

  void update(const Params& params) noexcept override {
    fir_.aim({pi * params.rate() / params[keys::speed], params[keys::spacing],
              params[keys::thickness], params[keys::gap]},
             params.glide() > 0);
  }

  void reset() noexcept override { fir_.reset(); }
  void take_over(LossFilter& twin) noexcept { fir_.copy_history(twin.fir_); }
  void process(const Block& block) noexcept override {
    fir_.process(block.in[0], block.out[0], block.frames);
  }

 private:
  dsp::MovingFir<Loss> fir_;
};

}  // namespace

extern const NodeType type{
    .name = "loss_filter",
    .stage = "playback",
    .help = "Treble loss from head spacing, coating thickness and gap length",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<LossFilter>,
    .footprint = footprint,
    .updates_rarely = true,
    .example = R"(
nodes:
  dirt: {type: loss_filter, speed: 3.75 ips, spacing: 2 um}
connect: in -> dirt -> out
)",
};

}  // namespace tapegraph::nodes::loss_filter
