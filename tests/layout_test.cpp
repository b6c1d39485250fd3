// Includes point one way, as docs/architecture.md draws them.
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

TEST_CASE("each folder includes only what lies below it") {
  const std::string below = "hosts/|engine/|tapegraph/|nodes/dsp/|tools/(signal|report)/";
  const auto [folder, allowed] = GENERATE_COPY(table<std::string, std::string>(
      {{"engine", "engine/|tapegraph/|[a-z_]+\\.h"},
       {"engine/sdk", "engine/(coating|node_type|ramp|random).hpp|[a-z_]+\\.h"},
       {"nodes", "nodes/|engine/|tapegraph/"},
       // The headers that the kernels may use hold plain values, and need only the standard
       // library.
       {"nodes/dsp", "nodes/dsp/|tapegraph/engine/(block|coating|ramp|random|units).hpp"},
       {"hosts --exclude=plugin.cpp --exclude-dir=library", "hosts/|engine/|tapegraph/"},
       {"hosts", "hosts/|engine/|tapegraph/|nodes/builtin.hpp"},
       {"tools/signal",
        "tools/signal/|nodes/dsp/|hosts/(audio|planar|parallel|rate_converter).hpp|"
        "engine/cancellation.hpp|tapegraph/engine/(block|random|units).hpp"},
       {"tools/report", below + "|assets/"},
       {"tools --exclude-dir={cli,python,studio,dev,report} --exclude=main.cpp",
        below + "|tools/(measure|change|compare|suite|batch|fit|tune|contract|import|faust)/"
                "|generated"}}));
  const std::string includes = "cd '" TAPEGRAPH_SOURCE "' && grep -r '^#include \"' " + folder;
  const Sandbox box;
  CHECK_FALSE(box.shell(includes).out.empty());
  CHECK_THAT(box.shell(includes + " | grep -vE '#include \"(" + allowed + ")'").out, Equals(""));
}

TEST_CASE("only engine/platform calls the operating system") {
  // Without its headers a file cannot call it. The rest is what the C library declares anyway.
  const std::string pattern =
      R"(#include <(sys/|mach-o/|(unistd|fcntl|dlfcn|link|glob|iconv|poll|sched|spawn|pthread|signal|windows)\.h|csignal))"
      R"(|"[^"]*/(proc|dev)/[a-z]+[/"]|\b(setenv|fileno|flockfile|clock_gettime|popen|system|tmpfile|mkstemp)\()"
      R"(|#if.*(__linux__|__APPLE__|_WIN32|__GLIBC__))";
  const auto matches = [&](const std::string& folders) {
    return Sandbox()
        .shell("cd '" TAPEGRAPH_SOURCE "' && grep -rE --include='*.?pp' '" + pattern + "' " +
               folders + " | grep -v '#include \"'")
        .out;
  };
  CHECK_FALSE(matches("engine/platform").empty());
  CHECK_THAT(matches("--exclude-dir=platform engine nodes hosts tools"), Equals(""));
}

}  // namespace tapegraph::test
