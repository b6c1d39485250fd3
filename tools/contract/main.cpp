// The work of `tapegraph check --node`: contract TYPE MODULE text|json. It is a program of its own
// because it replaces `malloc` to count allocations, and because the node may crash.
#include <fmt/format.h>

#include "engine/modules/loader.hpp"
#include "engine/platform/process.hpp"
#include "nodes/builtin.hpp"
#include "tools/contract/contract.hpp"
#include "tools/report/json_value.hpp"

int main(int argc, char** argv) try {
  using namespace tapegraph;
  const std::vector<std::string> words = platform::start_program(argc, argv);
  if (words.size() != 4)
    throw std::runtime_error("this program is run by 'tapegraph check --node TYPE'");
  Registry registry = builtin_nodes();
  if (!words[2].empty()) load_module(registry, words[2]);
  tools::Json list = tools::Json::array();
  std::string text;
  bool ok = true;
  for (const auto& [rule, checks, failures] :
       tools::contract::check_contract(*registry.find(words[1]), registry)) {
    ok = ok && failures.empty();
    list.push_back({{"clause", rule}, {"trials", checks}, {"breaches", failures}});
    const char* const verdict = checks == 0 ? "n/a " : failures.empty() ? "ok  " : "FAIL";
    text += fmt::format("{}  {} {}\n", verdict, words[1], rule);
    for (std::size_t i = 0; i < failures.size() && i < 5; ++i)
      text += "        " + failures[i] + "\n";
  }
  words[3] == "json" ? tools::print({{"ok", ok}, {"clauses", list}}) : fmt::print("{}", text);
  return ok ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "tapegraph: error: %s\n", error.what());
  return 2;
}
