// The head bump. When a wave on the tape is about as long as the whole head, the head's outer edges
// collect flux too, and add to the gap's. The first and largest bump is near 0.7 speed / length. It
// is modelled here as a peak filter.
#include <cmath>

#include "engine/node_type.hpp"
#include "nodes/dsp/filter_node.hpp"

namespace tapegraph::nodes {
namespace {

constexpr std::array table{
    number("frequency", {unit::hz, 1, 20'000}, 60, "The centre of the bump"),
    number("gain", {unit::db, -24, 24}, 2, "Its height"),
    number("q", {unit::none, 0.1, 20}, 1.5, "Its sharpness"),
    number("bandwidth", {unit::hz, 1, 20'000}, 60,
           "Its width, in place of q, as Zoelzer's peak filter has it")
        .optional(),
};

class HeadBump final : public dsp::FilterNode {
 public:
  void prepare(Setup& setup) override { cascade().prepare(1, setup.channels); }

  void update(const Params& params) noexcept override {
    const double g = dsp::warp(params["frequency"], params.rate());
    const double gain = from_db(params["gain"]);
    double q = params["q"];
    if (params.given("bandwidth")) {  // of the poles for a boost, and of the zeros for a cut
      const double damping = dsp::warp(params["bandwidth"], params.rate()) * (1 + g * g) / g;
      q = 1 / (damping * from_db(std::abs(params["gain"]) / 2));
    }
    cascade().aim(dsp::peak(g, q, gain), params.glide());
  }
};

}  // namespace

extern const NodeType head_bump_type{
    .name = "head_bump",
    .stage = "playback",
    .help = "The rise in the bass where the wave is as long as the head",
    .inputs = any_input,
    .outputs = any_output,
    .params = table,
    .factory = factory_of<HeadBump>,
};

}  // namespace tapegraph::nodes
