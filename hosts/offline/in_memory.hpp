// The ways into and out of audio in memory.
#pragma once

#include "hosts/audio.hpp"
#include "hosts/files/audio_format.hpp"
#include "hosts/offline/stream.hpp"
#include "hosts/rate_converter.hpp"

namespace tapegraph {

/// These two throw `FileError`.
Audio read_audio(const std::string& path, double most_seconds = 1e18,
                 std::vector<std::string>* warnings = nullptr);
void write_audio(const std::string& path, const Audio& audio,
                 SampleFormat format = SampleFormat::same);

/// Through the offline host's loop, so the result has the input's length and no latency.
Audio run(Plan& plan, const Audio& input, std::size_t block = Stream::chunk, Probe* probe = nullptr,
          IncidentLog* log = nullptr);

/// The same, but returns the output of one node, at its own rate.
Audio tap(Plan& plan, const Audio& input, const std::string& node);

}  // namespace tapegraph
