// Loudness as ITU-R BS.1770 and EBU R 128 measure it.
#pragma once

#include "hosts/offline/render.hpp"

namespace tapegraph::tools {

/// Integrated, in LUFS. Minus infinity if nothing passes the meter's gate, or under 0.4 s.
double loudness(const Audio& audio);

/// The gain that makes `audio` as loud as `reference`. Where loudness is not defined it matches
/// their RMS, and for silence it is 1.
double matching_gain(const Audio& audio, const Audio& reference);

/// For each patch, the gain that makes its render of `input` as loud as the first's; at most
/// 20 dB. Empty if one does not compile.
std::vector<double> matching_gains(const std::vector<Patch>& patches, const Audio& input);

}  // namespace tapegraph::tools
