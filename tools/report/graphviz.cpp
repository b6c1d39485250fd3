// Runs Graphviz.
#include "engine/errors.hpp"
#include "engine/platform/process.hpp"
#include "hosts/pending_file.hpp"
#include "tools/report/drawing.hpp"

namespace tapegraph::tools {

std::string dot_to_svg(const std::string& dot) {
  PendingFile input(scratch_path("drawing"));
  input.file().write(dot, 0);
  input.check();
  const auto result = platform::run_program({"dot", "-Tsvg"}, input.file());
  if (!result)
    throw FileError("cannot run Graphviz's 'dot': install graphviz, or write a .dot file");
  if (result->code != 0 || result->out.empty())
    throw FileError("Graphviz's 'dot' failed: " + result->err);
  return result->out;
}

}  // namespace tapegraph::tools
