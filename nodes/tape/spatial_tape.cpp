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
#include "tapegraph/preisach.hpp"

namespace tapegraph::nodes::spatial_tape {
namespace {

enum class Method : std::uint8_t { reference, branches };
constexpr std::array<std::string_view, 2> methods{"reference", "branches"};

constexpr auto table = [] {
  std::array<Param, Preisach::table.size() + 1> all{};
  std::ranges::copy(Preisach::table, all.begin());
  all.back() =
      choice("solver", methods,
             "`reference` simulates every layer. `branches` simulates a representative few, is far "
             "faster, and outputs at the host's sample rate");
  std::swap(all.back(), all[all.size() - 2]);
  return all;
}();

namespace keys {
constexpr Key bias = key(table, "bias");
constexpr Key speed = key(table, "speed");
constexpr Key remanence = key(table, "remanence");
constexpr Key depths = key(table, "depths");
constexpr Key solver = key(table, "solver");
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
  const Preisach tape(setup.params);
  return {tape.coating,   {tape.bias, tape.speed}, setup.rate,    setup.output_rate,
          setup.channels, setup.max_frames,        tape.bandwidth};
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
    .inputs = Preisach::inputs,
    .outputs = Preisach::outputs,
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
