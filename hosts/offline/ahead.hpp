// Lets a live host play a plan of several passes: it runs all but the last ahead, on a known input.
#pragma once

#include "engine/plan.hpp"
#include "hosts/audio.hpp"

namespace tapegraph {

/// In one recording, of all channels together: 46 minutes of stereo at 48 kHz.
constexpr std::size_t most_samples_ahead = std::size_t{1} << 28;

/// The recordings stay in memory, as the audio thread must not wait for a disk, and each repeats
/// without end. `input` has the plan's rate and channels. Throws `UsageError` past the limit.
void run_ahead(Plan& plan, const Audio& input);

}  // namespace tapegraph
