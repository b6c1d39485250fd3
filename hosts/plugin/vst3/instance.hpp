// An effect as a VST3 plug-in. One object is its processor and its controller.
#pragma once

#include "hosts/plugin/bundle.hpp"
#include "hosts/plugin/vst3/interface.hpp"

namespace tapegraph::plugin::vst3 {

/// Gives the host that interface of a new instance. Throws `GraphError`.
v3_result make_instance(Bundle bundle, const v3_tuid wanted, void** face);

}  // namespace tapegraph::plugin::vst3
