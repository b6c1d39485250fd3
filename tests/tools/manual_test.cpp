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
  CHECK(follow("tutorial.md", box) == 5);
  CHECK(std::ranges::count(box.read("deck.yaml"), '\n') < 20);
  CHECK(validate(box, "deck.yaml worn.yaml echo.yaml").err.empty());
}

TEST_CASE("the cookbook's recipes run, are short, and each changes the sound") {
  const Sandbox box;
  const Audio song = music(0.6, 44100);
  write_audio(box / "song.flac", song);
  write_audio(box / "voice.flac", Audio::of(sine(300, 0.3, 0.2, 44100), 44100));
  write_audio(box / "eight-tracks.wav", with_channels(song, 8));
  CHECK(follow("cookbook.md", box) == 1);
  for (const std::string& file : box.files()) {
    if (!file.ends_with(".yaml")) continue;
    CAPTURE(file);
    CHECK(std::ranges::count(box.read(file), '\n') < 25);
    const Samples out = read_audio(box / (file.substr(0, file.find('.')) + ".wav")).channels[0];
    CHECK(to_db(rms(out) / rms(song.channels[0])) == near(0, 12));
    CHECK(to_db(rms(difference(out, song.channels[0])) / rms(out)) > -30);
  }
  CHECK(validate(box, "*.yaml").err.empty());
}

TEST_CASE("the pages on levels, reels and decks run", "[plain]") {
  const Sandbox box;
  write_audio(box / "song.flac", music(1, 44100, 0.2));
  CHECK(follow("levels.md", box) == 2);
  CHECK(follow("reels.md", box) == 2);
  CHECK(follow("machines.md", box) == 1);
  CHECK(validate(box, "metered.yaml wind_down.yaml").err.empty());
}

TEST_CASE("the page on tuning takes a data sheet to a deck", "[plain]") {
  const Sandbox box;
  write_audio(box / "song.flac", music(1, 44100, 0.2));
  CHECK(follow("tuning.md", box) == 1);
  CHECK_THAT(box.read("mine.yaml"), Contains("# measured with a ruler") && Contains("log2(speed"));
  CHECK_THAT(box.read("tuned.html"), Contains("5 of 5 bounds are met") && Contains("<svg"));
}

TEST_CASE("each node's example uses it, and runs without a warning") {
  for (const NodeType* type : registry().types()) {
    CAPTURE(type->name);
    const std::string example(type->example);
    CHECK_THAT(example, Contains("{type: " + std::string(type->name)));
    const Request request = request_of(example, {}, 48000, 2);
    CHECK(messages_of(request).empty());
    const auto plan = plan_of(request);
    const Audio in = music(0.1, 48000);
    CHECK(to_db(rms(run(*plan, in).channels[0]) / rms(in.channels[0])) == near(0, 12));
    CHECK(plan->incidents().empty());
  }
}

TEST_CASE("show prints values, and draws a sub-graph as one box unless it is opened") {
  const Sandbox box;
  box.write("g.yaml",
            "tapegraph: 1\nnodes: {wave: {type: lfo, rate: 3}, deck: {graph: cassette, drive: "
            "'@wave', bias: [0, 1]}}\n"
            "connect: in -> deck -> out");
  const std::string text = box.shell("tapegraph show g.yaml").out;
  CHECK_THAT(text, Contains("rate: 3 Hz") && Contains("gain: follows @wave") &&
                       Contains("deck.tape.oxide[2]"));
  box.shell("tapegraph show g.yaml -o a.dot; tapegraph show g.yaml -o b.dot --open deck.tape");
  CHECK_THAT(box.read("a.dot"), Contains("deck (cassette)") && Contains("bias: [0 dB, 1 dB]") &&
                                    Contains("label=\" drive ") && !Contains("deck.tape"));
  CHECK_THAT(box.read("b.dot"), Contains("deck.tape.oxide (spatial_tape)") &&
                                    Contains("deck.record (record_amplifier)"));
  CHECK_THAT(box.shell("tapegraph show g.yaml -o c.dot --open dekc").err,
             Contains("did you mean 'deck'?"));
}

TEST_CASE("the manual's suite and job list run") {
  const Sandbox box;
  write_audio(box / "song.flac", music(0.3, 44100, 0.3));
  CHECK(follow("testing.md", box) == 1);
  CHECK(follow("batch.md", box) == 1);
  CHECK(box.shell("ls out | wc -l").out == "8\n");

  // Slurm runs one task again with a count of 1.
  const Outcome rerun =
      box.shell("sed -n '/^#SBATCH/,/^tapegraph/p' '" TAPEGRAPH_SOURCE
                "/docs/batch.md' > job.sh && rm -r out && "
                "for task in 3 1 4 2; do SLURM_CPUS_PER_TASK=1 SLURM_ARRAY_TASK_COUNT=1 "
                "SLURM_ARRAY_TASK_ID=$task sh job.sh || exit; done");
  CHECK(rerun.code == 0);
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

TEST_CASE("one command draws the manual's figures", "[plain]") {
  const Sandbox box;
  REQUIRE(box.shell("tapegraph-figures . 0.5").code == 0);
  CHECK(box.shell("ls").out == box.shell("ls '" TAPEGRAPH_SOURCE "/docs/figures'").out);
  CHECK(box.shell("/usr/bin/python3 -c \"import glob, xml.dom.minidom as X; [X.parse(f) for f in "
                  "glob.glob('*.svg')]\"")
            .code == 0);
}

}  // namespace tapegraph::test
