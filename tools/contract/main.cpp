// The work of `tapegraph check --node`: contract TYPE MODULE text|json. It is a program of its own
// because it replaces `malloc` to count allocations, and because the node may crash.
#include <fmt/format.h>

#include "engine/modules/loader.hpp"
#include "nodes/builtin.hpp"
#include "tools/contract/contract.hpp"
#include "tools/report/json_value.hpp"

int main(int argc, char** argv) try {
  using namespace tapegraph;
  if (argc != 4) throw std::runtime_error("this program is run by 'tapegraph check --node TYPE'");
  Registry registry = builtin_nodes();
  if (*argv[2] != 0) load_module(registry, argv[2]);
  tools::Json list = tools::Json::array();
  std::string text;
  bool ok = true;
  for (const auto& [rule, checks, failures] :
       tools::contract::check_contract(*registry.find(argv[1]), registry)) {
    ok = ok && failures.empty();
    list.push_back({{"clause", rule}, {"trials", checks}, {"breaches", failures}});
    const char* const verdict = checks == 0 ? "n/a " : failures.empty() ? "ok  " : "FAIL";
    text += fmt::format("{}  {} {}\n", verdict, argv[1], rule);
    for (std::size_t i = 0; i < failures.size() && i < 5; ++i)
      text += "        " + failures[i] + "\n";
  }
  argv[3] == std::string_view("json") ? tools::print({{"ok", ok}, {"clauses", list}})
                                      : fmt::print("{}", text);
  return ok ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "tapegraph: error: %s\n", error.what());
  return 2;
}
