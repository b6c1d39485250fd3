#include <fmt/format.h>

#include <filesystem>

#include "engine/text/words.hpp"
#include "hosts/pending_file.hpp"
#include "tools/batch/fields.hpp"
#include "tools/change/account.hpp"
#include "tools/cli/commands.hpp"
#include "tools/cli/progress.hpp"
#include "tools/suite/suite.hpp"

namespace tapegraph::tools::cli {
namespace {

struct TestOptions : SuiteOptions {
  std::vector<std::string> suites;
  std::vector<std::string> filters;
  std::string junit;
  std::string markdown;
};

void print_result(const CaseResult& result, std::FILE* to) {
  constexpr std::array marks{"ok     ", "updated", "FAIL   ", "ERROR  ", "ERROR  "};
  fmt::print(to, "{}",
             format_table({{marks[static_cast<std::size_t>(result.status)],
                            result.suite + ": " + result.name}}));
  const auto print_lines = [to](const std::string& text) {
    for (const std::string_view line : split(text, "\n"))
      fmt::print(to, "{}", format_table({{std::string(line)}}, "           "));
  };
  for (const std::string& problem : result.problems) {
    result.status == CaseResult::Status::bad_graph ? fmt::print(to, "           {}\n", problem)
                                                   : print_lines(problem);
  }
  if (result.change) fmt::print(to, "{}", format_table(result.change->rows(), "           "));
  for (const std::string& warning : result.warnings) print_lines("warning: " + warning);
  if (!result.file("new").empty()) print_lines("the new render is " + result.file("new"));
  if (!result.file("residual").empty()) print_lines("the residual is " + result.file("residual"));
  std::fflush(to);
}

void write_reports(const TestOptions& options, const std::vector<CaseResult>& results,
                   const std::string& page = {}) {
  const auto write = [](const std::string& path, const std::string& text) {
    make_folder_of(path);
    write_file(path, text);
  };
  if (!options.junit.empty()) write(options.junit, junit_xml(results, page));
  if (!options.markdown.empty()) write(options.markdown, markdown_summary(results));
}

/// In the folder of -o, or else beside the first new render. Returns its path, if there is one.
std::string write_page(const Context& context, const TestOptions& options, SuiteFiles& files,
                       const std::vector<CaseResult>& results) {
  const auto beside = [&](const std::string& file) {
    const std::filesystem::path folder = options.failure_folder;
    return ((folder.empty() ? std::filesystem::path(file).parent_path() : folder) / "failures.html")
        .string();
  };
  std::string path = options.failure_folder.empty() ? "" : beside({});
  for (const CaseResult& each : results) {
    if (!each.file("golden").empty() || !path.empty()) files.clear(beside(each.file("golden")));
    if (path.empty() && !each.file("new").empty()) path = beside(each.file("new"));
  }
  if (path.empty() ||
      std::ranges::all_of(results, [](const CaseResult& each) { return each.problems.empty(); }))
    return {};
  return files.leave(path, [&](const std::string& to) {
    write_file(to, failures_page(results, context.provenance()));
  });
}

int test_command(const Context& context, const TestOptions& options) {
  std::vector<Case> cases;
  std::vector<Diagnostic> errors;
  std::vector<CaseResult> unreadable;
  for (const std::string& path : options.suites) {
    Diagnostics diagnostics;
    for (Case& test : load_suite(path, context.sources, diagnostics))
      cases.push_back(std::move(test));
    if (!diagnostics.failed()) continue;
    unreadable.push_back({path, "the suite loads", CaseResult::Status::bad_graph});
    for (const Diagnostic& each : diagnostics.sorted())
      unreadable.back().problems.push_back(errors.emplace_back(each).text());
  }
  SuiteFiles files(options.suites, cases, {options.junit, options.markdown});
  for (Case& test : cases) {
    const auto matches = [&](const std::string& text) {
      return lower(test.suite + ": " + test.name).find(lower(text)) != std::string::npos;
    };
    test.is_chosen = options.filters.empty() || std::ranges::any_of(options.filters, matches);
  }
  if (std::ranges::none_of(cases, &Case::is_chosen) && errors.empty()) {
    errors.push_back(
        error("no case has " + quote(options.filters.front()) + " in its name, or in its suite's"));
    unreadable.push_back({options.suites.front(),
                          "the filter matches",
                          CaseResult::Status::bad_graph,
                          {errors.back().message}});
  }
  if (!errors.empty()) {
    write_reports(options, unreadable);
    throw GraphError(errors);
  }

  ProgressBar bar;
  const auto show = [&](const CaseResult& result) {
    bar.erase();
    if (!context.json) print_result(result, context.text_stream);
  };
  const std::vector<CaseResult> results =
      run_cases(cases, options, files, show, bar.counting("cases"));
  bar.erase();
  const std::string page = write_page(context, options, files, results);
  write_reports(options, results, page);

  constexpr std::array<int, 5> exit_codes{exit_done, exit_done, exit_failed, exit_bad_usage,
                                          exit_bad_file};
  Json list = Json::array();
  int code = exit_done;
  std::size_t failed = 0;
  for (const CaseResult& result : results) {
    code = std::max(code, exit_codes[static_cast<std::size_t>(result.status)]);
    failed += result.problems.empty() ? 0U : 1U;
    list.push_back(json_of(result));
  }
  const std::size_t passed = results.size() - failed;
  context.answer({{"ok", failed == 0},
                  {"passed", passed},
                  {"failed", failed},
                  {"cases", list},
                  {"report", page.empty() ? Json() : Json(page)}},
                 fmt::format("{}{} passed, {} failed\n",
                             page.empty() ? "" : "Report: " + page + "\n", passed, failed));
  return code;
}

}  // namespace

void add_test(CommandLine& line, const Context& context) {
  Command& command =
      line.add("test", "Run regression suites: golden files, and bounds on measurements",
               "  tapegraph test suite.yaml --update\n"
               "  tapegraph test suites/*.yaml --strict --junit results/junit.xml -o results");
  auto& options = command.keep<TestOptions>();
  command.arguments("SUITE", options.suites, "One or more suite files");
  command.flag(
      "--update", options.update,
      "Rewrite the golden files that are missing or no longer match, and their companions");
  command.flag("--strict", options.strict, "A case with a warning fails");
  command.each("--filter", "TEXT",
               "Run only the cases with this in their name or their suite's; repeatable",
               [&](const std::string& text) { options.filters.push_back(text); });
  command.writes_file("--junit", options.junit, "Also write the results as JUnit XML");
  command.writes_file("--markdown", options.markdown, "Also write a summary for a pull request");
  command.text(
      "-o,--output", options.failure_folder, "DIR",
      "Where failures leave their audio and failures.html (default: beside the golden files)");
  command.run = [&] { return test_command(context, options); };
}

}  // namespace tapegraph::tools::cli
