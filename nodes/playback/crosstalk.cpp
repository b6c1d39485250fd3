// Crosstalk. Each track's head also hears the tracks beside it: a little at all frequencies through
// the coils, and more at long wavelengths, whose field reaches across the guard band.
#include "nodes/dsp/cascade.hpp"
#include "nodes/dsp/gain.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::crosstalk {
namespace {

constexpr std::array table{
    number("level", {unit::db, -120, 0}, -50,
           "The crosstalk from each adjacent track, at high frequencies"),
    number("bass", {unit::db, 0, 40}, 0, "Extra crosstalk at low frequencies"),
    number("frequency", {unit::hz, 1, 20'000}, 100,
           "The corner above which the extra `bass` crosstalk falls at 6 dB an octave"),
    number("amount", {unit::none, 0, 100}, 1, "Multiplies the crosstalk; 0 is none"),
};

namespace keys {
constexpr Key level = key(table, "level");
constexpr Key bass = key(table, "bass");
constexpr Key frequency = key(table, "frequency");
constexpr Key amount = key(table, "amount");
}  // namespace keys

class Crosstalk final : public Node {
 public:
  void prepare(Setup& setup) override {
    leak_.prepare(1, setup.channels, dsp::rounding_for(setup));
  }

  void update(const Params& params) noexcept override {
    const double gain = from_db(params[keys::level]) * params[keys::amount];
    leak_.aim(dsp::first_order(dsp::warp(params[keys::frequency], params.rate()),
                               gain * from_db(params[keys::bass]), gain),
              params.glide());
  }

  void reset() noexcept override { leak_.reset(); }

  void process(const Block& block) noexcept override {
    const Input in = block.in[0];
    const Output out = block.out[0];
    const std::size_t pairs = out.size() - 1;
    clear(out, block.frames);
    dsp::add(in.first(pairs), out.last(pairs), block.frames);
    dsp::add(in.last(pairs), out.first(pairs), block.frames);
    leak_.process(as_input(out), out, block.frames);
    dsp::add(in, out, block.frames);
  }

 private:
  dsp::Cascade leak_;
};

}  // namespace

extern const NodeType type{
    .name = "crosstalk",
    .stage = "playback",
    .help = "Leaks each channel into its neighbours",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Crosstalk>,
    .mixes_channels = true,
    .example = R"(
nodes:
  leak: {type: crosstalk, level: -40 dB, bass: 10 dB}
connect: in -> leak -> out
)",
};

}  // namespace tapegraph::nodes::crosstalk
