// An effect as a CLAP plug-in.
#pragma once

#include "hosts/plugin/bundle.hpp"
#include "hosts/plugin/clap/interface.hpp"

namespace tapegraph::plugin::clap {

/// The host destroys it. Throws `GraphError`.
const clap_plugin* make_instance(Bundle bundle, const clap_plugin_descriptor& descriptor,
                                 const clap_host& host);

}  // namespace tapegraph::plugin::clap
