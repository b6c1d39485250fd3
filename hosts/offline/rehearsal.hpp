// Sets a machine's drive by its VU meter, as an engineer does on a rehearsal.
#pragma once

#include "hosts/offline/render.hpp"

namespace tapegraph {

/// Plays the job's input through once, and returns the drive at which its loud passages read `vu`.
/// Throws as `render` does.
Setting choose_drive(const RenderJob& job, double vu);

/// A warning if the loud passages did not read `vu` after all, or else nothing.
std::optional<Diagnostic> check_vu(const std::vector<Meter>& meters, double vu);

}  // namespace tapegraph
