#include "tests/support/manual.hpp"

#include <sstream>

#include "tests/support/catch.hpp"

namespace tapegraph::test {

int follow(const std::string& page, const Sandbox& box, const std::string& first_line) {
  std::istringstream lines(read_file(TAPEGRAPH_SOURCE "/docs/" + page));
  int ran = 0;
  for (std::string fence; std::getline(lines, fence);) {
    if (!fence.starts_with("```")) continue;
    std::string first;
    std::string rest;
    std::getline(lines, first);
    for (std::string line; std::getline(lines, line) && line != "```";) rest += line + "\n";
    CAPTURE(page, first);
    if ((fence == "```yaml" && first.ends_with(".yaml")) || fence == "```cpp" ||
        first == "# CMakeLists.txt") {
      box.write(first.substr(first.find(' ') + 1), std::string(first).append("\n").append(rest));
    } else if (fence == "```sh") {
      const Outcome outcome = box.shell(
          std::string(first_line).append("\nset -e\n").append(first).append("\n").append(rest));
      CAPTURE(outcome.err);
      CHECK(outcome.err.empty());
      CHECK(outcome.code == 0);
      ++ran;
    } else if (fence == "```console") {
      CHECK(box.shell(first.substr(2) + " 2>&1").out == rest);
      ++ran;
    }
  }
  return ran;
}

}  // namespace tapegraph::test
