// Runs Graphviz.
#include "hosts/errors.hpp"
#include "hosts/program.hpp"
#include "tools/report/drawing.hpp"

namespace tapegraph::tools {

std::string dot_to_svg(const std::string& dot) {
  const CFile in = unnamed_file();
  std::fputs(dot.c_str(), in.get());
  std::rewind(in.get());
  const std::optional<ProgramResult> result = run_program({"dot", "-Tsvg"}, fileno(in.get()));
  if (!result)
    throw FileError("cannot run Graphviz's 'dot': install graphviz, or write a .dot file");
  if (!result->succeeded) throw FileError("Graphviz's 'dot' failed: " + result->err);
  return result->out;
}

}  // namespace tapegraph::tools
