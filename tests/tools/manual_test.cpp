// The manual and what is derived from the parameter tables.
#include "tests/support/manual.hpp"
#include "tests/support/harness.hpp"

namespace tapegraph::test {
namespace {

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

TEST_CASE("the trainer fits a network in a few rounds, and the same one each time", "[plain]") {
  const Outcome outcome =
      Sandbox().shell("tapegraph-train-stn 15 | tee a; tapegraph-train-stn 15 | cmp - a");
  CHECK(outcome.code == 0);
  CHECK(std::stod(outcome.out.substr(outcome.out.find("error is ") + 9)) < 2);
}

}  // namespace tapegraph::test
