// A suite in the studio: its bounds on the bench, and tuning to it. The machine on the page stands
// for the suite's own graph and preset.
#pragma once

#include "engine/patch.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::tools::studio {

/// Of the cases that are at the machine's present settings, those bounds that an instrument can
/// draw.
Json bounds_on_bench(const std::string& suite, const Patch& patch);

/// `given` is the text of a preset with all that the page has set. The answer is that of
/// `tune --json`.
Json tune_to(const std::string& suite, const Patch& patch, const std::string& given);

}  // namespace tapegraph::tools::studio
