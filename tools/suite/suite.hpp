// Regression suites: each case renders something, and holds it to a golden file or to bounds.
#pragma once

#include "hosts/offline/render_job.hpp"
#include "hosts/parallel.hpp"
#include "tools/measure/machine_under_test.hpp"
#include "tools/measure/test_bench.hpp"
#include "tools/report/table.hpp"
#include "tools/suite/suite_files.hpp"

namespace tapegraph::tools {

/// What a case has to measure on.
struct RenderedCase {
  TestBench bench;
  std::function<MachineUnderTest()> machine;  // a fresh one, as the case sets it
  const Plan& plan;
  const Audio& output;
  /// The same render with one more setting.
  std::function<Audio(const Setting&)> render_with;
  std::uint64_t interventions = 0;
};

struct Bound {
  std::string name;
  Unit unit;
  std::optional<double> min;  // in SI units
  std::optional<double> max;
  /// Every value must keep the bound. A point's x is its frequency, or 0 if it has none.
  std::function<Curve(RenderedCase&)> measure;
  bool needs_input = false;
};

struct Case {
  std::string suite;  // its file
  std::string name;
  RenderJob render;                   // its input is a file, or else comes from
  std::function<Audio()> generate{};  // a signal, which may be empty
  std::string golden{};
  double tolerance = 0;  // dBFS
  std::vector<Bound> bounds{};
  bool is_chosen = true;  // to be run; if not, it still has a say in a golden file that it shares
};

std::vector<Case> load_suite(const std::string& path, const Sources& sources,
                             Diagnostics& diagnostics);

/// Reads the `expect` of a case.
std::vector<Bound> read_bounds(const Yaml& expect, Diagnostics& diagnostics);

struct CaseResult {
  enum class Status : std::uint8_t { passed, updated, failed, bad_graph, bad_file };
  using Facts = std::vector<std::pair<std::string, std::string>>;

  std::string suite;
  std::string name;
  Status status = Status::passed;
  std::vector<std::string> problems{};
  std::vector<std::string> warnings{};
  Facts measured{};
  Facts files{};             // by kind: "input", "golden", and after a failure "new" and "residual"
  double worst_seconds = 0;  // where the residual is largest
  double seconds = 0;

  /// Empty if there is none.
  [[nodiscard]] std::string file(std::string_view kind) const;
};

struct SuiteOptions {
  bool update = false;
  bool strict = false;           // a warning is a problem
  std::string failure_folder{};  // if empty, beside the golden file
};

/// Runs the chosen cases on all cores. `done` gets the results in the order of the cases. It and
/// `progress` are called by one thread at a time.
std::vector<CaseResult> run_cases(const std::vector<Case>& all, const SuiteOptions& options,
                                  SuiteFiles& files,
                                  const std::function<void(const CaseResult&)>& done,
                                  const Progress& progress);

std::string junit_xml(const std::vector<CaseResult>& results);

/// An HTML page, on which each failure can be seen and heard. It starts with `facts`.
std::string failures_page(const std::vector<CaseResult>& results, const std::vector<Row>& facts);

}  // namespace tapegraph::tools
