// Noise reduction. The encoder lifts quiet sound before the tape. The decoder lowers it again after
// the tape, and the hiss with it. dsp/companders.hpp has the systems.
//
// The decoder has only the replayed signal to go by. Whatever the tape does to that, such as
// saturation, a dropout or a loss of treble, it takes for a change in the music: it mistracks.
#include "nodes/dsp/companders.hpp"
#include "tapegraph/engine/node_type.hpp"
#include "tapegraph/engine/ramp.hpp"

namespace tapegraph::nodes::noise_reduction {
namespace {

constexpr std::array<std::string_view, 2> sides{"encode", "decode"};
enum class System : std::uint8_t { wideband, sliding, b_type };
constexpr std::array<std::string_view, 3> systems{"wideband", "sliding", "b_type"};

constexpr std::array table{
    choice("side", sides, "Encode before the tape, and decode after it"),
    choice("system", systems,
           "A 2:1 compander with emphasis, or a sliding treble band that takes 10 dB off the hiss. "
           "`b_type` is such a band with the boosts of a B-type encoder, whose Dolby level is "
           "`reference`"),
    number(
        "reference", {unit::db, -40, 0}, -14,
        "The unity-gain level, as the peak of a 1 kHz tone. Use the same in encoder and decoder"),
    number("trim", {unit::db, -12, 12}, 0,
           "Mistracking: a treble gain error in the level detector. In a decoder, less than 0 "
           "sounds dull"),
};

namespace keys {
constexpr Key side = key(table, "side");
constexpr Key system = key(table, "system");
constexpr Key reference = key(table, "reference");
constexpr Key trim = key(table, "trim");
}  // namespace keys

class NoiseReduction final : public Node {
 public:
  void prepare(Setup& setup) override {
    decodes_ = setup.params.on(keys::side);
    if (const auto system = setup.params.as<System>(keys::system); system != System::wideband) {
      const auto& law =
          system == System::b_type ? dsp::SlidingBand::b_type : dsp::SlidingBand::plain;
      sliding_.assign(setup.channels, dsp::SlidingBand(setup.rate, law));
    } else {
      wideband_.assign(setup.channels, dsp::Wideband(setup.rate));
    }
  }

  void update(const Params& params) noexcept override {
    reference_.aim(from_db(params[keys::reference]), params.glide());
    trim_.aim(from_db(params[keys::trim]), params.glide());
  }

  void reset() noexcept override {
    for (dsp::SlidingBand& channel : sliding_) channel.reset();
    for (dsp::Wideband& channel : wideband_) channel.reset();
  }

  void process(const Block& block) noexcept override {
    sliding_.empty() ? run(wideband_, block) : run(sliding_, block);
    reference_.advance(block.frames);
    trim_.advance(block.frames);
  }

 private:
  /// Each sample waits for the one before it, so the channels take turns.
  template <class Compander>
  void run(std::vector<Compander>& channels, const Block& block) {
    for (std::size_t i = 0; i < block.frames; ++i) {
      const dsp::CompanderLevels levels{reference_[i], trim_[i]};
      for (std::size_t c = 0; c < channels.size(); ++c) {
        const float in = block.in[0][c][i];
        block.out[0][c][i] =
            decodes_ ? channels[c].decode(in, levels) : channels[c].encode(in, levels);
      }
    }
    for (Compander& channel : channels) {
      if (!channel.finite()) channel.reset();
    }
  }

  bool decodes_ = false;
  std::vector<dsp::SlidingBand> sliding_;  // by channel; empty if `wideband_` is used
  std::vector<dsp::Wideband> wideband_;
  Ramp reference_;
  Ramp trim_;
};

}  // namespace

extern const NodeType type{
    .name = "noise_reduction",
    .stage = "record",
    .help = "The encoder or decoder of a compander, which reduces the hiss added between the two",
    .inputs = audio_input,
    .outputs = audio_output,
    .params = table,
    .factory = factory_of<NoiseReduction>,
    .example = R"(
nodes:
  encoder: {type: noise_reduction, side: encode, system: sliding}
  hiss: {type: hiss, level: -55 dB}
  decoder: {type: noise_reduction, side: decode, system: sliding}
connect: in -> encoder -> hiss -> decoder -> out
)",
};

}  // namespace tapegraph::nodes::noise_reduction
