// Emphasis before the tape, and its exact inverse after it. The response stays flat; what changes
// is which band saturates first.
//
//   H = (bass + treble s / r) / (1 + s / r),    r = sqrt(treble / bass),    s = j at `frequency`
#include <cmath>

#include "nodes/filter_node.hpp"
#include "tapegraph/engine/node_type.hpp"

namespace tapegraph::nodes::tone {
namespace {

constexpr std::array<std::string_view, 2> modes{"emphasis", "inverse"};

constexpr std::array table{
    choice("mode", modes, "`inverse` undoes an `emphasis` node that has the same settings"),
    number("bass", {unit::db, -40, 40}, 0, "The emphasis of low frequencies"),
    number("treble", {unit::db, -40, 40}, 0, "The emphasis of high frequencies"),
    number("frequency", {unit::hz, 1, 1e6}, 500,
           "Where the gain is half-way between `bass` and `treble`; held below Nyquist"),
};

namespace keys {
constexpr Key mode = key(table, "mode");
constexpr Key bass = key(table, "bass");
constexpr Key treble = key(table, "treble");
constexpr Key frequency = key(table, "frequency");
}  // namespace keys

class Tone final : public FilterNode {
 public:
  void prepare(Setup& setup) override {
    cascade().prepare(1, setup.channels, dsp::rounding_for(setup));
  }

  void update(const Params& params) noexcept override {
    const double sign = params.count(keys::mode) == 0 ? 1 : -1;
    const double bass = from_db(sign * params[keys::bass]);
    const double treble = from_db(sign * params[keys::treble]);
    const double g = dsp::warp(params[keys::frequency], params.rate()) * std::sqrt(treble / bass);
    cascade().aim(dsp::first_order(g, bass, treble), params.glide());
  }
};

}  // namespace

extern const NodeType type{
    .name = "tone",
    .stage = "plumbing",
    .help = "Bass and treble emphasis, or its exact inverse",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<Tone>,
    .example = R"(
nodes:
  before: {type: tone, treble: 9 dB}
  clip: {type: saturator}
  after: {type: tone, treble: 9 dB, mode: inverse}
connect: in -> before -> clip -> after -> out
)",
};

}  // namespace tapegraph::nodes::tone
