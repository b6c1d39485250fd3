// The studio's readings of a machine, each quick enough to follow an edit.
#pragma once

#include "engine/patch.hpp"
#include "hosts/audio.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools::studio {

/// `kind` is "response", "distortion", "treble", "noise" or "flutter". Gives {points, figure}, by
/// the methods of `measure`. Throws `UsageError` and `Cancelled`.
Json take_reading(const std::string& kind, const Patch& patch, double rate);

/// As `compare` does, with B as the baseline: the nulls, the costs, and the gain that makes B as
/// loud as A.
Json compare_pair(const Patch& a, const Patch& b, const Audio& input, const std::string& folder);

}  // namespace tapegraph::tools::studio
