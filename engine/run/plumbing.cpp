#include "engine/run/plumbing.hpp"

#include <algorithm>

#include "engine/limits.hpp"
#include "engine/wide_loop.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph {
namespace {

constexpr std::array junction_inputs{Port{"in", Signal::any, {}, true}};
constexpr std::array fader_inputs{Port{"wet", Signal::any, {}, true},
                                  Port{"dry", Signal::any, {}, true}};
constexpr std::array fader_params{
    toggle("bypass", false, "Pass the main input on in place of the output").fading()};

class Fader final : public Node {
 public:
  void update(const Params& params) noexcept override {
    dry_.aim(params[key(fader_params, "bypass")], params.glide());
  }

  void process(const Block& block) noexcept override {
    const Input wet = block.in[0];
    const Input dry = block.in[fader_dry_port];
    const Output out = block.out[0];
    if (!dry_.moving() && (dry_.target() == 0 || dry_.target() == 1)) {
      return copy(dry_.target() == 0 ? wet : dry, out, block.frames);
    }
    for (std::size_t c = 0; c < out.size(); ++c) {
      for (std::size_t i = 0; i < block.frames; ++i) {
        const auto share = static_cast<float>(dry_[i]);
        out[c][i] =
            (wet.empty() ? 0 : (1 - share) * wet[c][i]) + (dry.empty() ? 0 : share * dry[c][i]);
      }
    }
    dry_.advance(block.frames);
  }

 private:
  Ramp dry_;
};

constexpr auto merge_inputs = [] {
  std::array<Port, limits::channels> ports;
  ports.fill({"in", Signal::any, {}, true, Port::Channels::own});
  return ports;
}();

void merge_layout(Layout& layout) {
  const auto count =
      std::ranges::count_if(layout.input_channels, [](std::size_t n) { return n > 0; });
  layout.output_channels[0] = std::max<std::size_t>(static_cast<std::size_t>(count), 1);
}

class Merge final : public Node {
 public:
  void process(const Block& block) noexcept override {
    for (std::size_t c = 0; c < block.out[0].size(); ++c)
      copy(block.in[c], block.out[0].subspan(c, 1), block.frames);
  }
};

}  // namespace

const NodeType input_type{"in", {}, {}, {}, audio_output, {}, {}};
const NodeType output_type{"out", {}, {}, audio_input, {}, {}, {}};
const NodeType junction_type{"junction", {}, {}, junction_inputs, any_output, {}, {}};
const NodeType fader_type{"bypass",         {}, {}, fader_inputs, any_output, fader_params,
                          factory_of<Fader>};

const NodeType merge_type{"merge",           {},          {}, merge_inputs, any_output, {},
                          factory_of<Merge>, merge_layout};

void Sum::process(const Block& block) noexcept {
  for (std::size_t c = 0; c < block.out[0].size(); ++c) {
    const float* a = block.in[0][c];
    const float* b = block.in[1][c];
    float* out = block.out[0][c];
    widely([=, frames = block.frames] {
      for (std::size_t i = 0; i < frames; ++i) out[i] = a[i] + b[i];
    });
  }
}

void Lag::reset() noexcept {
  std::fill(memory_.begin(), memory_.end(), 0.0F);
  next_ = 0;
}

void Lag::process(const Block& block) noexcept {
  for (std::size_t done = 0; done < block.frames;) {
    const std::size_t count = std::min(block.frames - done, frames_ - next_);
    for (std::size_t c = 0; c < block.out[0].size(); ++c) {
      float* held = &memory_[c * frames_ + next_];
      std::copy_n(held, count, block.out[0][c] + done);
      std::copy_n(block.in[0][c] + done, count, held);
    }
    done += count;
    next_ = (next_ + count) % frames_;
  }
}

}  // namespace tapegraph
