// The manual and what is derived from the parameter tables.
#include <sstream>

#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

/// Follows a page as a reader would. A block whose first line is a comment with a file's name is
/// that file; an `sh` block must succeed; a `console` block is a command and all that it prints.
/// Returns how many blocks were run.
int follow(const std::string& page, const Sandbox& box) {
  std::istringstream lines(read_file(TAPEGRAPH_SOURCE "/docs/" + page));
  int ran = 0;
  for (std::string fence; std::getline(lines, fence);) {
    if (!fence.starts_with("```")) continue;
    std::string first;
    std::string rest;
    std::getline(lines, first);
    for (std::string line; std::getline(lines, line) && line != "```";) rest += line + "\n";
    CAPTURE(page, first);
    if (fence == "```yaml" && first.ends_with(".yaml")) {
      box.write(first.substr(2), std::string(first).append("\n").append(rest));
    } else if (fence == "```sh") {
      const Outcome outcome =
          box.shell(std::string("set -e\n").append(first).append("\n").append(rest));
      CHECK(outcome.err == "");
      CHECK(outcome.code == 0);
      ++ran;
    } else if (fence == "```console") {
      CHECK(box.shell(first.substr(2) + " 2>&1").out == rest);
      ++ran;
    }
  }
  return ran;
}

Outcome validate(const Sandbox& box, const std::string& files) {
  box.write("validate", R"(import json, sys, jsonschema, yaml
schema = json.load(open("schema.json"))
jsonschema.Draft7Validator.check_schema(schema)
for path in sys.argv[1:]:
    jsonschema.validate(yaml.safe_load(open(path)), schema))");
  return box.shell("tapegraph schema > schema.json && /usr/bin/python3 validate " + files);
}

}  // namespace

TEST_CASE("the tutorial's examples run") {
  const Sandbox box;
  write_audio(box / "song.flac", music(1, 44100));
  CHECK(follow("tutorial.md", box) >= 7);
  CHECK(validate(box, "deck.yaml echo.yaml").err.empty());
}

TEST_CASE("the manual's suite and job list run") {
  const Sandbox box;
  write_audio(box / "song.flac", music(0.3, 44100, 0.3));
  CHECK(follow("testing.md", box) == 1);
  CHECK(follow("batch.md", box) == 1);
  CHECK(box.shell("ls out | wc -l").out == "8\n");
}

TEST_CASE("the node reference is what the parameter tables say") {
  INFO("run: build/bin/tapegraph nodes --markdown > docs/nodes.md");
  CHECK((Sandbox().shell("tapegraph nodes --markdown").out ==
         read_file(TAPEGRAPH_SOURCE "/docs/nodes.md")));
}

TEST_CASE("the schema takes every shipped graph and refuses mistakes") {
  const Sandbox box;
  const Outcome shipped = validate(box, "'" TAPEGRAPH_SOURCE "'/graphs/{.,parts}/*.yaml");
  CHECK(shipped.err.empty());
  CHECK(shipped.code == 0);
  for (const char* node :
       {"gian", "gain, gian: 1", "gain, gain: 500", "filter, mode: wobbly", "gain, gain: loud"}) {
    box.write("bad.yaml", "tapegraph: 1\n" + chain({node}));
    CHECK_THAT(validate(box, "bad.yaml").err, Contains("ValidationError"));
  }
}

TEST_CASE("the trainer fits a network in a few rounds, and the same one each time") {
  const Outcome outcome =
      Sandbox().shell("tapegraph-train-stn 15 | tee a; tapegraph-train-stn 15 | cmp - a");
  CHECK(outcome.code == 0);
  CHECK(std::stod(outcome.out.substr(outcome.out.find("error is ") + 9)) < 2);
}

}  // namespace tapegraph::test
