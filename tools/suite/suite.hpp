// Regression suites: each case renders something, and holds it to a golden file or to bounds.
#pragma once

#include "hosts/offline/render_job.hpp"
#include "hosts/parallel.hpp"
#include "tools/measure/machine_under_test.hpp"
#include "tools/measure/test_bench.hpp"
#include "tools/report/json_value.hpp"
#include "tools/report/table.hpp"
#include "tools/suite/suite_files.hpp"

namespace tapegraph::tools {

class Account;
class RealReplay;
struct Case;

/// What a case has to measure on.
struct RenderedCase {
  const Case& test;
  TestBench bench;
  std::function<MachineUnderTest()> machine;  // a fresh one, as the case sets it
  const Plan& plan;
  const Audio& output;
  /// The same render with one more setting.
  std::function<Audio(const Setting&)> render_with;
  std::uint64_t interventions = 0;
};

/// What a bound gives, in SI units. Each measurement has its own defaults.
struct MeasureOptions {
  double from = 0;
  double to = 0;
  std::optional<double> level;
  std::optional<double> frequency;
  std::optional<double> against;
  std::optional<double> under_mol;
  std::optional<double> by;
};

struct Bound {
  std::string_view measure_name;
  std::string name;  // with its options
  MeasureOptions options;
  Unit unit;
  std::optional<double> min;  // in SI units
  std::optional<double> max;
  /// Every value must keep the bound. A point's x is its frequency, or 0 if it has none.
  std::function<Curve(RenderedCase&)> measure;
  bool needs_input = false;

  /// The range of those values, as text.
  [[nodiscard]] std::string describe(const Curve& values) const;
  /// How the worst of them breaks it. Empty if none does.
  [[nodiscard]] std::string breach(const Curve& values) const;
};

/// A value that `tune` may change.
struct FreeValue {
  std::string name;
  std::string per{};  // a parameter, for each of whose values it is free apart
  std::string min{};  // as typed; if empty, the parameter's own
  std::string max{};
  Place place{};

  /// Reads "NAME", which ":PER" and then "=MIN..MAX" may follow. Throws `UsageError`.
  static FreeValue parse(std::string_view text);
};

struct Case {
  std::string suite;  // its file
  std::string name;
  RenderJob render;                   // without an input file, `generate` is used
  std::function<Audio()> generate{};  // the test signal, which may be empty
  std::string golden{};
  double tolerance = 0;  // dBFS
  std::vector<Bound> bounds{};
  std::string replay{};                       // a real deck's, of the input
  std::function<const RealReplay&()> real{};  // reads that once, on any thread
  Place place{};
  std::string options{};  // of the render, as lines of NAME=VALUE
  bool is_chosen = true;  // to be run; if not, it still has a say in a golden file that it shares

  /// The rate and the channels of its input.
  [[nodiscard]] Target target() const;
};

std::vector<Case> load_suite(const std::string& path, const Sources& sources,
                             Diagnostics& diagnostics, std::vector<FreeValue>* free = nullptr);

/// Takes one of its bounds' measurements, and no other.
Curve measure_bound(const Case& test, const Bound& bound);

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
  std::shared_ptr<const Account> change{};  // if it failed against its golden file, or replaced it

  /// Empty if there is none.
  [[nodiscard]] std::string file(std::string_view kind) const;
};

/// The nulls that the best linear filter and the hiss allow. Nothing if the case has no replay.
CaseResult::Facts yardsticks_of(const Case& test);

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

/// `page` is the path of the page of failures, if there is one.
std::string junit_xml(const std::vector<CaseResult>& results, const std::string& page = {});

/// For a pull request.
std::string markdown_summary(const std::vector<CaseResult>& results);

Json json_of(const CaseResult& result);

/// An HTML page, on which each failure can be seen and heard. It starts with `facts`.
std::string failures_page(const std::vector<CaseResult>& results, const std::vector<Row>& facts);

}  // namespace tapegraph::tools
