// Past each limit comes a refusal that names it.
#include <fmt/core.h>

#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {

TEST_CASE("a file over 1 MiB is refused") {
  const Sandbox box;
  CHECK_THAT(messages_of(box.write("big.yaml", "tapegraph: 1\n#" + std::string(1 << 20, 'x'))),
             Contains("limit of 1 MiB"));
  CHECK_THAT(messages_of("/dev/zero"), Contains("limit of 1 MiB"));
}

TEST_CASE("nesting past 32 is refused") {
  CHECK_THAT(messages_of("name: " + std::string(100'000, '[')), Contains("limit of 32"));
  CHECK_THAT(messages_of("name: " + std::string(40, '[') + std::string(40, ']')),
             Contains("limit of 32"));
}

TEST_CASE("aliases that double are refused") {
  std::string graph = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 60; ++i) graph += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", i, i - 1);
  CHECK_THAT(messages_of(graph), Contains("aliases expand to more than the limit"));
}

TEST_CASE("sub-graphs that include themselves, nest too deep or multiply are refused") {
  const Sandbox box;
  const auto level = [&](int i, const std::string& second) {
    return box.write(fmt::format("{}.yaml", i),
                     fmt::format("tapegraph: 1\nnodes: {{a: {{graph: {}.yaml}}, b: "
                                 "{{{}}}}}\nconnect: [in -> a -> b -> out]",
                                 i + 1, second));
  };
  box.write("self.yaml",
            "tapegraph: 1\nnodes: {a: {graph: ./self.yaml}}\nconnect: [in -> a -> out]");
  CHECK_THAT(messages_of(box / "self.yaml"), Contains("includes itself"));

  box.write("40.yaml", "tapegraph: 1\nconnect: [in -> out]");
  for (int i = 0; i < 40; ++i) level(i, "type: gain");
  CHECK_THAT(messages_of(box / "7.yaml"), Contains("deeper than the limit of 32"));
  CHECK(messages_of(box / "8.yaml").empty());

  for (int i = 10; i < 40; ++i) level(i, fmt::format("graph: {}.yaml", i + 1));
  CHECK_THAT(messages_of(box / "10.yaml"), Contains("limit of 10000 nodes"));
}

TEST_CASE("rates and channel counts have limits") {
  CHECK_THAT(messages_of(request_of("tc260", {}, 7999)), Contains("8 to 384 kHz"));
  CHECK_THAT(messages_of(request_of("tc260", {}, 48000, 65)), Contains("1 to 64"));
  CHECK_THAT(messages_of(request_of("tc260", {"oversampling=64x"}, 384000)),
             Contains("limit of 12.288 MHz"));
  CHECK_THAT(messages_of(request_of(chain({"resampler, to: 2 MHz", "resampler"}), {}, 8000)),
             Contains("limit of 128x"));
}

TEST_CASE("a delay over 60 s is refused") {
  CHECK_THAT(messages_of(chain({"delay, time: 61 s"})), Contains("0 to 60000 ms"));
}

TEST_CASE("a plan over 2 GiB is refused before it is allocated") {
  CHECK_THAT(messages_of(request_of(chain({"transport, slack: 60 s"}), {}, 384000, 64)),
             Contains("limit of 2 GiB"));
}

}  // namespace tapegraph::test
