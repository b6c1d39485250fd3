// The tape's coating, as Jiles and Atherton model it ("Theory of Ferromagnetic Hysteresis";
// Chowdhury, DAFx-19, eq. 18). Without friction the magnetisation would follow the anhysteretic
// curve Ms L((H + alpha M) / a). A share c does; the rest lags behind by about k, and stays where
// it is when the field turns back. That remainder is the recording.
//
// The defaults are the paper's ferric oxide. The equation and its solvers are in
// dsp/solvers/solver.hpp.
#include <fmt/format.h>

#include "nodes/dsp/gain.hpp"
#include "nodes/dsp/solvers/solver.hpp"
#include "nodes/dsp/solvers/stn.hpp"
#include "tapegraph/jiles_atherton.hpp"

namespace tapegraph::nodes::hysteresis {
namespace {

enum class Method : std::uint8_t { field, rk2, rk4, nr4, nr8, stn, reference };
constexpr std::array<std::string_view, 7> methods{"field", "rk2", "rk4",      "nr4",
                                                  "nr8",   "stn", "reference"};

constexpr auto table = [] {
  std::array<Param, 1 + JilesAtherton::table.size()> all{
      choice("solver", methods, "The numerical method for the Jiles-Atherton equation")};
  std::ranges::copy(JilesAtherton::table, all.begin() + 1);
  return all;
}();

namespace keys {
constexpr Key solver = key(table, "solver");
constexpr Key saturation = key(table, "saturation");
constexpr Key coercivity = key(table, "coercivity");
constexpr Key shape = key(table, "shape");
constexpr Key reversibility = key(table, "reversibility");
constexpr Key coupling = key(table, "coupling");
}  // namespace keys

std::unique_ptr<dsp::Solver> make_solver(Method method, std::size_t channels, double rate) {
  switch (method) {
    case Method::field:
      return dsp::make_field_solver(channels, rate);
    case Method::rk2:
      return dsp::make_stepping_solver(dsp::Stepper::rk2, channels);
    case Method::rk4:
      return dsp::make_stepping_solver(dsp::Stepper::rk4, channels);
    case Method::nr4:
      return dsp::make_stepping_solver(dsp::Stepper::nr4, channels);
    case Method::nr8:
      return dsp::make_stepping_solver(dsp::Stepper::nr8, channels);
    case Method::stn:
      return dsp::make_stepping_solver(dsp::Stepper::stn, channels);
    case Method::reference:
      break;
  }
  return dsp::make_reference_solver(channels);
}

dsp::Tape tape_of(const Params& params) {
  const double a = params[keys::shape];
  return {static_cast<float>(params[keys::coercivity] / a),
          static_cast<float>(params[keys::coupling] * params[keys::saturation] / a),
          static_cast<float>(params[keys::reversibility])};
}

/// Makes the node assignable, whichever solver it has.
struct AnySolver : std::unique_ptr<dsp::Solver> {
  AnySolver& operator=(const AnySolver& twin) {
    if (this != &twin) get()->copy_state(*twin);
    return *this;
  }
};

class Hysteresis final : public Node {
 public:
  void prepare(Setup& setup) override {
    const auto method = setup.params.as<Method>(keys::solver);
    solver_.reset(make_solver(method, setup.channels, setup.rate).release());
    setup.unbounded = method == Method::reference;
    const auto [kappa, beta, c] = tape_of(setup.params);
    if (method == Method::stn && !dsp::stn::covers(kappa, beta)) {
      setup.warn(keys::solver,
                 fmt::format("the network was made for coercivity / shape from {} to {} and "
                             "coupling * saturation / shape up to {}; here they are {:.3g} and "
                             "{:.3g}, so it is less accurate",
                             dsp::stn::least_kappa, dsp::stn::most_kappa, dsp::stn::most_beta,
                             kappa, beta));
    }
    if (method == Method::field)
      setup.note(fmt::format("{} passes over the samples",
                             dsp::field_passes({kappa, beta, c}, setup.rate)));
    if (beta <= dsp::largest_beta) return;
    setup.refuse(
        keys::coupling,
        fmt::format("coupling * saturation / (3 * shape) is {:.3g} and must be at most {:.2g}: "
                    "near 1 the tape magnetises itself",
                    beta / 3, dsp::largest_beta / 3));
  }

  void update(const Params& params) noexcept override {
    dsp::Tape tape = tape_of(params);
    too_coupled_ = tape.beta > dsp::largest_beta;
    tape.beta = std::min(tape.beta, dsp::largest_beta);
    solver_->set_tape(tape);
    per_shape_.aim(1 / params[keys::shape], params.glide());
    saturation_.aim(params[keys::saturation], params.glide());
  }

  void reset() noexcept override {
    solver_->reset();
    held_coupling_ = 0;
  }

  void process(const Block& block) noexcept override {
    const Output out = block.out[0];
    dsp::scale(block.in[0], per_shape_, out, block.frames);
    solver_->process(out, block.frames);
    dsp::scale(as_input(out), saturation_, out, block.frames);
    if (too_coupled_) held_coupling_ += block.frames * out.size();
  }

  [[nodiscard]] Interventions interventions() const noexcept override {
    if (held_coupling_ > 0)
      return {held_coupling_ + solver_->interventions,
              "coupling * saturation / shape was held at its limit; lower 'coupling'"};
    return {solver_->interventions,
            "the solver had to split or limit a step; oversample more, or drive it less"};
  }

 private:
  AnySolver solver_;
  Ramp per_shape_;
  Ramp saturation_;
  bool too_coupled_ = false;
  std::uint64_t held_coupling_ = 0;  // samples
};

}  // namespace

extern const NodeType type{
    .name = "hysteresis",
    .stage = "tape",
    .help = "Magnetises the tape: saturation, memory and the dead zone",
    .inputs = JilesAtherton::inputs,
    .outputs = JilesAtherton::outputs,
    .params = table,
    .factory = factory_of<Hysteresis>,
    .example = R"(
nodes:
  up: {type: resampler, to: 16x}
  bias: {type: bias_oscillator, frequency: 55 kHz}
  head: {type: record_head}
  tape: {type: hysteresis, solver: rk4, coercivity: 30 kA/m}
  down: {type: resampler, to: 1x}
  play: {type: play_head}
connect:
  - in -> up -> head -> tape -> down -> play -> out
  - bias -> head.bias
)",
    .magnifies_rounding = true,  // whether the field has turned back can rest on the last bit
};

}  // namespace tapegraph::nodes::hysteresis
