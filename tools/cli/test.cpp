#include <fmt/format.h>

#include "hosts/files/pending_file.hpp"
#include "tools/cli/commands.hpp"
#include "tools/jobs/fields.hpp"
#include "tools/jobs/suite.hpp"
#include "tools/report/json_value.hpp"

namespace tapegraph::cli {
namespace {

struct TestOptions : jobs::SuiteOptions {
  std::vector<std::string> suites;
  std::string junit;
};

constexpr std::array words{"passed", "updated", "failed", "error", "error"};
constexpr std::array<int, 5> exit_codes{exit_done, exit_done, exit_failed, exit_bad_usage,
                                        exit_bad_file};

void print_result(const jobs::CaseResult& result) {
  constexpr std::array marks{"ok     ", "updated", "FAIL   ", "ERROR  ", "ERROR  "};
  fmt::print("{}", format_table({{marks[static_cast<std::size_t>(result.status)],
                                  result.suite + ": " + result.name}}));
  for (const std::string& problem : result.problems) fmt::print("           {}\n", problem);
  if (!result.residual.empty()) fmt::print("           the residual is {}\n", result.residual);
  std::fflush(stdout);
}

int test_command(const Context& context, const TestOptions& options) {
  Diagnostics diagnostics;
  std::vector<std::vector<jobs::Case>> suites;
  suites.reserve(options.suites.size());
  for (const std::string& path : options.suites)
    suites.push_back(jobs::load_suite(path, context.request(), diagnostics));
  if (diagnostics.failed()) return fail(context, diagnostics.sorted());

  std::vector<jobs::CaseResult> results;
  Json cases = Json::array();
  int code = exit_done;
  std::size_t failed = 0;
  for (std::size_t s = 0; s < suites.size(); ++s) {
    for (const jobs::Case& test : suites[s]) {
      jobs::CaseResult& result = results.emplace_back(run_case(test, context.registry, options));
      result.suite = options.suites[s];
      const auto status = static_cast<std::size_t>(result.status);
      code = std::max(code, exit_codes[status]);
      failed += result.problems.empty() ? 0U : 1U;
      cases.push_back({{"suite", result.suite},
                       {"name", result.name},
                       {"status", words[status]},
                       {"problems", result.problems},
                       {"residual", result.residual.empty() ? Json() : Json(result.residual)}});
      if (!context.json) print_result(result);
    }
  }
  if (!options.junit.empty()) {
    jobs::make_folder_of(options.junit);
    write_file(options.junit, jobs::junit_xml(results));
  }
  if (context.json) {
    print({{"ok", failed == 0},
           {"passed", results.size() - failed},
           {"failed", failed},
           {"cases", cases}});
  } else {
    fmt::print("{} passed, {} failed\n", results.size() - failed, failed);
  }
  return code;
}

}  // namespace

void add_test(CommandLine& line, const Context& context) {
  Command& command =
      line.add("test", "Run regression suites: golden files, and bounds on measurements",
               "  tapegraph test suite.yaml --update\n"
               "  tapegraph test suites/*.yaml --junit results.xml -o residuals");
  const auto options = std::make_shared<TestOptions>();
  command.arguments("SUITE", options->suites, "One or more suite files");
  command.flag("--update", options->update,
               "Rewrite the golden files that are missing or no longer hold");
  command.text("--junit", options->junit, "FILE", "Also write the results as JUnit XML");
  command.text("-o,--output", options->residual_folder, "DIR",
               "Where a failure leaves its residual (default: beside its golden file)");
  command.run = [options, &context] { return test_command(context, *options); };
}

}  // namespace tapegraph::cli
