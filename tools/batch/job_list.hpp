// Reads a job list.
#pragma once

#include "tools/batch/fields.hpp"

namespace tapegraph::tools {

/// One entry of the list. It stands for a render of each input, by each graph, at each point.
struct Entry {
  Fields fields;
  std::vector<std::string> inputs{};
  RenderJob common{};
  std::string options{};  // as text, for the log
  bool gapless = false;
  std::vector<Settings> grid{};
};

struct JobList {
  /// There are no entries if they are past the limit, which is found before any render is set up.
  JobList(const std::string& path, const Sources& sources, Diagnostics& diagnostics);

  YamlPtr root;  // the entries point into it
  std::vector<Entry> entries;
};

}  // namespace tapegraph::tools
