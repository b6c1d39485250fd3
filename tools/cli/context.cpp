#include "tools/cli/context.hpp"

#include <cstdio>
#include <filesystem>

#include "tools/cli/json.hpp"

#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

namespace tapegraph::cli {

std::vector<std::string> shipped_folders() {
#ifdef __APPLE__
  std::uint32_t size = 4096;
  std::string self(size, '\0');
  _NSGetExecutablePath(self.data(), &size);
#else
  const std::string self = "/proc/self/exe";
#endif
  std::error_code error;
  const auto prefix = std::filesystem::canonical(self.c_str(), error).parent_path().parent_path();
  const auto folder = std::filesystem::canonical(prefix / "share/tapegraph/graphs", error);
  if (error) return {};
  return {folder.string()};
}

void print_diagnostics(const std::vector<Diagnostic>& diagnostics) {
  for (const Diagnostic& diagnostic : diagnostics) std::fputs(diagnostic.text().c_str(), stderr);
}

int exit_code_of(const RenderResult& result) {
  constexpr std::array by_status{exit_done, exit_bad_usage, exit_failed, exit_bad_file};
  return by_status[static_cast<std::size_t>(result.status)];
}

int fail(const Context& context, const std::vector<Diagnostic>& diagnostics) {
  print_diagnostics(diagnostics);
  if (context.json) print_failure_json(diagnostics);
  return exit_bad_usage;
}

}  // namespace tapegraph::cli
