// What can be taken away from the studio, each as its command would make it.
#pragma once

#include "engine/installation.hpp"
#include "tools/studio/clip.hpp"
#include "tools/studio/workspace.hpp"

namespace tapegraph::tools::studio {

struct Made {
  std::string path;     // new, in the workspace's folder
  std::string command;  // that does the same, when it is run in that folder
  std::vector<Diagnostic> diagnostics;
};

/// `kind` is "render", "measure", "vst3", "clap" or "lv2". Throws `Error`.
Made make_output(const std::string& kind, const Patch& patch, const Clip& clip,
                 const Workspace& workspace, const Installation& installation);

}  // namespace tapegraph::tools::studio
