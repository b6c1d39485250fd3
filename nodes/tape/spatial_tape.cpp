// Tape that moves past the head. Particles at many depths cross the record head's field
// (dsp/spatial/coating.hpp), and each keeps what it has when that field has died away
// (dsp/spatial/particles.hpp). Replay hears the depth y of a wave of number k with the weight
// exp(-k y).
//
// More bias reaches deeper, so bass gains from it for longer than treble, which only the surface
// gives. It also moves the place of recording away from the gap, and smears it. A strong short wave
// changes faster than the bias dies away, and so erases itself.
#include <fmt/format.h>

#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/spatial/spatial_solver.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::spatial_tape {
namespace {

constexpr std::array inputs{Port{"in", Signal::field, "The field in the gap"}};
constexpr std::array outputs{
    Port{"out", Signal::magnetisation,
         "The remanent magnetisation, as read by a play head with no gap loss"}};

enum class Method : std::uint8_t { reference, branches };
constexpr std::array<std::string_view, 2> methods{"reference", "branches"};

constexpr std::array table{
    number("bias", {unit::ka_per_m, 0, 5000}, 230,
           "The peak bias field in the gap, modelled without an oscillator; 0 if the input already "
           "has bias"),
    number("speed", {unit::ips, 0.25, 60}, 15,
           "The tape's speed. Fixed only with `solver: reference`")
        .fixed(),
    number("gap", {unit::um, 0.2, 100}, 5, "The record head's gap length").fixed(),
    number("spacing", {unit::um, 0.02, 20}, 0.2,
           "The head-to-tape spacing, at both the record and play heads")
        .fixed(),
    number("thickness", {unit::um, 0.1, 150}, 17.5, "The thickness of the magnetic coating")
        .fixed(),
    number("coercivity", {unit::ka_per_m, 5, 200}, 27, "The median coercivity of the particles")
        .fixed(),
    number("spread", {unit::percent, 0, 60}, 18,
           "The standard deviation of the coercivity's logarithm")
        .fixed(),
    number("interaction", {unit::none, 0.1, 1}, 1,
           "The largest interaction field from neighbouring particles, as a multiple of the "
           "coercivity")
        .fixed(),
    number("remanence", {unit::ka_per_m, 1, 1000}, 111,
           "The saturation remanence: the magnetisation with every particle aligned"),
    integer("depths", 16, 1024, 256,
            "The number of layers simulated through the coating; each has one coercivity"),
    number("perpendicular", {unit::none, 0, 2}, 0,
           "The weight of the field perpendicular to the tape. Near 0.8 the treble saturates as on "
           "real tape")
        .as(Param::Role::treble_saturation)
        .fixed(),
    choice("solver", methods,
           "`reference` simulates every layer. `branches` simulates a representative few, is far "
           "faster, and outputs at the host's sample rate"),
    number("bandwidth", {unit::khz, 1, 200}, 20,
           "The replay passband edge; the stopband starts 10 % higher. The solvers agree best if "
           "that is below the host's Nyquist frequency")
        .fixed()
        .optional(),
};

namespace keys {
constexpr Key bias = key(table, "bias");
constexpr Key speed = key(table, "speed");
constexpr Key gap = key(table, "gap");
constexpr Key spacing = key(table, "spacing");
constexpr Key thickness = key(table, "thickness");
constexpr Key coercivity = key(table, "coercivity");
constexpr Key spread = key(table, "spread");
constexpr Key interaction = key(table, "interaction");
constexpr Key remanence = key(table, "remanence");
constexpr Key depths = key(table, "depths");
constexpr Key perpendicular = key(table, "perpendicular");
constexpr Key solver = key(table, "solver");
constexpr Key bandwidth = key(table, "bandwidth");
}  // namespace keys

bool has_branches(const Params& params) {
  return params.as<Method>(keys::solver) == Method::branches;
}

void layout(Layout& layout) {
  if (has_branches(layout.params)) layout.output_factor = 1;
}

bool frees(const Params& params, std::string_view param) {
  return param == keys::speed && has_branches(params);
}

dsp::Motion motion_of(const Params& params) { return {params[keys::bias], params[keys::speed]}; }

dsp::SpatialSetup setup_of(const Setup& setup) {
  const Params& params = setup.params;
  return {{params[keys::gap], params[keys::spacing], params[keys::thickness],
           params[keys::coercivity], params[keys::spread], params[keys::interaction],
           params[keys::perpendicular], params.count(keys::depths)},
          motion_of(params),
          setup.rate,
          setup.output_rate,
          setup.channels,
          setup.max_frames,
          params.given(keys::bandwidth) ? params[keys::bandwidth] : HUGE_VAL};
}

std::size_t steps_of(const Setup& setup) {
  return has_branches(setup.params)
             ? static_cast<std::size_t>(setup_of(setup).trail_time() * setup.rate)
             : dsp::DepthExtent(setup_of(setup)).steps();
}

/// Frames in which a particle is followed past the head.
std::size_t most_steps(const Setup& setup) {
  return static_cast<std::size_t>(4096 * setup_of(setup).slowness());
}

std::size_t footprint(const Setup& setup) {
  const std::size_t steps =
      has_branches(setup.params) ? 0 : std::min(steps_of(setup), most_steps(setup));
  const auto replay =
      static_cast<std::size_t>(2 * setup_of(setup).replay_time() * setup.output_rate);
  return (steps + 128) * setup.params.count(keys::depths) +
         8 * setup.channels * (replay + setup.max_frames);
}

class SpatialTape final : public Node {
 public:
  void prepare(Setup& setup) override {
    const std::size_t steps = steps_of(setup);
    if (steps > most_steps(setup)) {
      return setup.refuse(
          keys::speed,
          fmt::format(
              "the tape takes {} frames to pass the head, and the limit is {}; oversample less",
              steps, most_steps(setup)));
    }
    solver_ = (has_branches(setup.params) ? dsp::make_branch_solver
                                          : dsp::make_depth_solver)(setup_of(setup));
    setup.unbounded = !has_branches(setup.params);
    setup.latency = solver_->latency();
    setup.note(
        fmt::format("{} steps of {:.3g} um", steps, 1e6 * setup.params[keys::speed] / setup.rate));
    factor_ = static_cast<std::size_t>(std::lround(setup.rate / setup.output_rate));
  }

  void update(const Params& params) noexcept override {
    solver_->aim(motion_of(params), params.glide());
    remanence_.aim(params[keys::remanence] / params[keys::depths], params.glide() / factor_);
  }

  void reset() noexcept override { solver_->reset(); }
  void take_over(SpatialTape& twin) noexcept { solver_->copy_history(*twin.solver_); }

  void process(const Block& block) noexcept override {
    solver_->process(block.in[0], block.out[0], block.frames);
    dsp::scale(as_input(block.out[0]), remanence_, block.out[0], block.output_frames);
  }

 private:
  std::unique_ptr<dsp::SpatialSolver> solver_;
  std::size_t factor_ = 1;  // the input's rate over the output's
  Ramp remanence_;
};

}  // namespace

extern const NodeType type{
    .name = "spatial_tape",
    .stage = "tape",
    .help =
        "Models the coating in layers as it passes the record head, so bias acts as on real tape",
    .inputs = inputs,
    .outputs = outputs,
    .params = table,
    .factory = factory_of<SpatialTape>,
    .layout = layout,
    .footprint = footprint,
    .updates_rarely = true,
    .frees = frees,
    .example = R"(
nodes:
  up: {type: resampler, to: 4x}
  head: {type: record_head}
  tape: {type: spatial_tape, solver: branches, perpendicular: 0.8, bias: 180 kA/m}
  down: {type: resampler, to: 1x}
  play: {type: play_head, full_scale: 40 kA/m}
  eq: {type: tape_eq, speed: 15 ips}
connect: in -> up -> head -> tape -> down -> play -> eq -> out
)",
};

}  // namespace tapegraph::nodes::spatial_tape
