// What `test` keeps beside a golden file, and what it says with that.
#include "tests/support/harness.hpp"
#include "tests/support/json.hpp"

namespace tapegraph::test {
namespace {

struct Recorded : Sandbox {
  Recorded() {
    write("g.yaml",
          "tapegraph: 1\nnodes:\n  a: {type: filter}\n  b: {type: gain, gain: 0 dB}\nconnect: in "
          "-> a -> b -> out\n");
    write("s.yaml",
          "tapegraph: 1\ngraph: g.yaml\ncases:\n  - {name: '*one* <b>', signal: {type: music, "
          "duration: 0.2}, golden: a.wav}\n");
    REQUIRE(shell("tapegraph test s.yaml --update").code == 0);
  }
  void edit() const { shell("sed -i 's/0 dB/1.5 dB/' g.yaml"); }
  [[nodiscard]] Json change() const {
    return Json::parse(shell("tapegraph test s.yaml --json").out)["cases"][0]["change"];
  }
};

}  // namespace

TEST_CASE(
    "a failure says what was edited, where it first shows and how it sounds, in every report") {
  const Recorded box;
  box.edit();
  const Outcome outcome =
      box.shell("tapegraph test s.yaml -o out --junit out/j.xml --markdown out/s.md");
  CHECK(outcome.code == 1);
  for (std::string text :
       {outcome.out, box.read("out/j.xml"), box.read("out/s.md"), box.read("out/failures.html")}) {
    std::erase(text, '\\');
    const std::array places{text.find("b.gain: from 0 dB to 1.5 dB, at g.yaml:4"),
                            text.find("b (gain), at g.yaml:4"), text.find("1.5 dB louder"),
                            text.find("likely to be heard")};
    INFO(text.substr(0, 6000));
    CHECK((std::ranges::is_sorted(places) && places.back() != std::string::npos));
  }
  CHECK_THAT(box.read("out/s.md"), Contains("0 passed, 1 failed") && Contains(R"(\*one\* \<b\>)"));
  CHECK(box.shell("grep -o 'ATTACHMENT[^]]*' out/j.xml | head -1 | tr '\\\\' /").out ==
        "ATTACHMENT|out/failures.html\n");
  CHECK(box.change()["edits"][0]["to"] == "1.5 dB");

  const std::string before = box.read("a.wav.graph.txt");
  CHECK_THAT(box.shell("tapegraph test s.yaml --update -o out").out,
             Contains("updated") && Contains("from 0 dB to 1.5 dB"));
  CHECK(box.shell("ls out").out == "j.xml\ns.md\n");
  box.write("before.txt", before);
  CHECK(box.shell("diff before.txt a.wav.graph.txt | grep '^>' | cut -d: -f1").out ==
        "> golden\n> value b.gain\n> output b\n");
}

TEST_CASE("a change of the input or of an option is not blamed on the graph") {
  const Recorded box;
  box.shell("sed -i 's/golden:/normalize: true, &/' s.yaml");
  CHECK(box.change()["edits"][0]["name"] == "the case's normalize");
  CHECK(box.change()["first_nodes"].empty());
  box.shell("sed -i 's/normalize: true,//; s/music/noise/' s.yaml");
  CHECK(box.change()["edits"].empty());
  CHECK(box.change()["first_nodes"][0]["id"] == "in");
}

TEST_CASE("a companion that is missing, damaged or stale never fails a case, and misleads no one") {
  const Recorded box;
  const auto [harm, words] = GENERATE(table<std::string, std::string>(
      {{"rm a.wav.graph.txt", "has no companion"},
       {"sed -i '9i<<<<<<< HEAD' a.wav.graph.txt", "a.wav.graph.txt:9: cannot read '<<<<<<< HEAD'"},
       {"sed -i '1s/1/2/' a.wav.graph.txt", "its version is '2'"},
       {"sed -i 's/^golden: /&0/' a.wav.graph.txt", "written for another golden file"}}));
  const std::string whole = box.read("a.wav.graph.txt");
  const std::string golden = box.read("a.wav");
  box.shell(harm);
  CHECK(box.shell("tapegraph test s.yaml --strict").code == 0);
  box.edit();
  CHECK(box.change()["edits"].is_null());
  CHECK_THAT(box.change()["notes"][0], Contains(words));
  CHECK(box.change()["sound"][0]["aspect"] == "level");
  box.shell("sed -i 's/1.5 dB/0 dB/' g.yaml; tapegraph test s.yaml --update");
  CHECK(box.read("a.wav.graph.txt") == whole);
  CHECK(box.read("a.wav") == golden);
}

TEST_CASE("a user's file with a companion's name stays, and Windows' line ends are read") {
  const Recorded box;
  box.shell(R"(sed -i 's/$/\r/' a.wav.graph.txt)");
  box.edit();
  CHECK(box.change()["edits"].size() == 1);
  box.write("a.wav.graph.txt", "my notes");
  CHECK_THAT(box.shell("tapegraph test s.yaml --update").out, Contains("is left as it is"));
  CHECK(box.read("a.wav.graph.txt") == "my notes");
  CHECK(box.shell("tapegraph test s.yaml --markdown a.wav.graph.txt").code == 2);
}

TEST_CASE("a companion of version 1 still finds the edit and the node") {
  const Sandbox box;
  const Outcome outcome = box.shell("cp '" TAPEGRAPH_SOURCE
                                    "'/tests/tools/companion_1/* . && sed -i 's/3 kHz/2 kHz/' "
                                    "graph.yaml && tapegraph test suite.yaml --json");
  const Json change = Json::parse(outcome.out)["cases"][0]["change"];
  REQUIRE(change["edits"].size() == 1);
  CHECK(change["edits"][0]["from"] == "3000 Hz");
  CHECK(change["first_nodes"][0]["id"] == "dull");
}

TEST_CASE("a companion over 1 MiB is passed over at once, with a note") {
  const Recorded box;
  box.edit();
  box.shell("truncate -s 3G a.wav.graph.txt");
  const Outcome outcome = box.capped("tapegraph test s.yaml");
  CHECK(outcome.code == 1);
  CHECK_THAT(outcome.out, Contains("limit of 1 MiB"));
}

}  // namespace tapegraph::test
