#include "hosts/offline/in_memory.hpp"

#include <cmath>

#include "hosts/files/audio_writer.hpp"

namespace tapegraph {
namespace {

class Recorder final : public Probe {
 public:
  Recorder(Outline::End outlet, Audio& audio) : outlet_(outlet), audio_(audio) {}

  void step_done(std::size_t node, const Block* block) noexcept override {
    if (block == nullptr || node != outlet_.node) return;
    for (std::size_t c = 0; c < audio_.channels.size(); ++c) {
      for (std::size_t i = 0; i < block->output_frames; ++i) {
        const auto at = static_cast<std::size_t>(block->position + static_cast<std::int64_t>(i));
        if (at < audio_.frames()) audio_.channels[c][at] = block->out[outlet_.port][c][i];
      }
    }
  }

 private:
  Outline::End outlet_;
  Audio& audio_;
};

}  // namespace

Audio read_audio(const std::string& path, double most_seconds, std::vector<std::string>* warnings) {
  AudioReader reader(path);
  Audio audio{static_cast<double>(reader.format().rate),
              std::vector<Samples>(reader.format().channels)};
  audio.speakers = reader.metadata().mask();
  Planar chunk(audio.channels.size(), Stream::chunk);
  while (audio.seconds() < most_seconds) {
    const std::size_t got = reader.read(chunk.from(0), chunk.frames());
    if (got == 0) break;
    audio.append(as_input(chunk.from(0)), got);
  }
  if (warnings != nullptr) *warnings = reader.warnings();
  return audio;
}

void write_audio(const std::string& path, const Audio& audio, SampleFormat format) {
  const AudioFormat source{static_cast<int>(audio.rate), audio.channels.size(), 0, audio.frames()};
  AudioWriter writer(path, choose_format(path, source, format));
  writer.write(audio.inputs(), audio.frames());
  writer.commit();
}

Audio run(Plan& plan, const Audio& input, std::size_t block, Probe* probe, IncidentLog* log) {
  Audio output{input.rate, std::vector<Samples>(plan.output_channels())};
  if (output.channels.size() == input.channels.size()) output.speakers = input.speakers;
  for (Samples& channel : output.channels) channel.reserve(input.frames());
  std::size_t at = 0;
  const auto read = [&](Output out, std::size_t frames) {
    frames = std::min(frames, input.frames() - at);
    for (std::size_t c = 0; c < out.size(); ++c)
      std::copy_n(input.channels[c].data() + at, frames, out[c]);
    at += frames;
    return frames;
  };
  run_stream(plan, {read,
                    [&](Input in, std::size_t frames) { output.append(in, frames); },
                    block,
                    0,
                    probe,
                    0,
                    {},
                    log});
  return output;
}

Audio tap(Plan& plan, const Audio& input, const std::string& node) {
  const Outline::End outlet = plan.outline().outlets.at(node);
  const Outline::Node& source = plan.outline().nodes[outlet.node];
  const auto frames = static_cast<std::size_t>(std::lround(input.seconds() * source.rate));
  Audio audio = Audio::of(Samples(frames), source.rate, source.channels[outlet.port]);
  Recorder recorder(outlet, audio);
  run(plan, input, Stream::chunk, &recorder);
  return audio;
}

}  // namespace tapegraph
