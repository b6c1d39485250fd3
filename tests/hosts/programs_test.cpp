// The programs that tapegraph starts.
#include <fmt/format.h>

#include <filesystem>

#include "engine/platform/file.hpp"
#include "engine/platform/process.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {

TEST_CASE("a program is run though a process of the same number left its files") {
  const std::filesystem::path left = std::filesystem::temp_directory_path() /
                                     fmt::format("tapegraph-{}-0", platform::process_id());
  platform::File::create(left.string()).close();
  const auto result = platform::run_program({"dot", "-V"}, {});
  std::filesystem::remove(left);
  CHECK_THAT(result.value_or(platform::ProgramResult{}).err, Contains("graphviz"));
}

}  // namespace tapegraph::test
