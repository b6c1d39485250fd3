// Holds a whole signal, on disk or in memory: between two passes, or until its gain is known.
#pragma once

#include "engine/recording.hpp"
#include "hosts/files/audio_writer.hpp"

namespace tapegraph {

/// For a render to `output`. It lies in memory if that does, and else in a temporary file beside
/// it, where there must be room anyway. Throws `FileError`.
std::unique_ptr<Recording> spool_for(const AudioSink& output, std::size_t channels);

/// It fails with a `UsageError` if it gets more than `most_samples`, in all channels together.
std::unique_ptr<Recording> spool_in_memory(std::size_t channels,
                                           std::size_t most_samples = SIZE_MAX);

}  // namespace tapegraph
