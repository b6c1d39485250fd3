#include "tools/cli/context.hpp"

#include <cstdio>

#include "engine/text/words.hpp"
#include "hosts/errors.hpp"
#include "tools/cli/json.hpp"

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

namespace tapegraph::cli {

Installation own_installation() {
#ifdef __APPLE__
  std::uint32_t size = 4096;
  std::string self(size, '\0');
  _NSGetExecutablePath(self.data(), &size);
  self.resize(self.find('\0'));
#else
  const std::string self = "/proc/self/exe";
#endif
  return Installation::around(self);
}

const NodeType& Context::type(const std::string& name) const {
  for (const std::string& spelling : {name, lower(name)}) {
    if (const NodeType* found = registry.find(spelling)) return *found;
  }
  throw UsageError("there is no node type " + quote(name) +
                   suggest(name, names_of(registry.types())));
}

void print_diagnostics(const std::vector<Diagnostic>& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) std::fputs(diagnostic.text().c_str(), stderr);
}

int exit_code_of(RenderResult::Status status) {
  constexpr std::array by_status{exit_done, exit_bad_usage, exit_failed, exit_bad_file};
  return by_status[static_cast<std::size_t>(status)];
}

int fail(const Context& context, const std::vector<Diagnostic>& diagnostics) {
  print_diagnostics(diagnostics);
  if (context.json) print_failure_json(diagnostics);
  return exit_bad_usage;
}

}  // namespace tapegraph::cli
