// Each kind of text file, as editors and Windows save it, through the command.
#include "engine/text/words.hpp"
#include "tests/support/harness.hpp"
#include "tests/support/sandbox.hpp"

namespace tapegraph::test {
namespace {

struct Kind {
  std::string text;     // has a map with "gap: 7.5 µm" on a line of its own
  std::string command;  // prints something that depends on the gap
};

const std::string head = "tapegraph: 1\n";
const std::string sum = " >/dev/null && cksum < o.wav && rm o.wav";
const std::vector<Kind> kinds{
    {head + "connect: [in -> a -> out]\nnodes:\n  a:\n    type: loss_filter\n    phase: minimum\n  "
            "  gap: 7.5 \u00B5m\n",
     "tapegraph render f.yaml in.wav o.wav" + sum},
    {"a.phase: minimum\na.gap: 7.5 \u00B5m\n",
     "tapegraph render g.yaml in.wav o.wav --preset f.yaml" + sum},
    {head + "graph: g.yaml\ncases: [{name: a, expect: {gain: {frequency: 9 kHz, min: 0}}}]\nset:\n "
            " a.phase: minimum\n  a.gap: 7.5 \u00B5m\n",
     "tapegraph test f.yaml | grep 'gain of'"},
    {head + "jobs: [{inputs: in.wav, graphs: g.yaml, output: o.wav}]\nset:\n  a.phase: minimum\n  "
            "a.gap: 7.5 \u00B5m\n",
     "tapegraph batch f.yaml" + sum}};

struct Desk : Sandbox {
  explicit Desk(Kind chosen) : kind(std::move(chosen)) {
    write("g.yaml", head + chain({"loss_filter"}));
    write_audio(*this / "in.wav", Audio::of(noise(0.5, 0.01, 48000), 48000));
  }

  Outcome with(const std::string& from, const std::string& to,
               const std::string& first = {}) const {
    std::string text = kind.text;
    replace_all(text, from, to);
    write("f.yaml", text);
    return shell("set -o pipefail; " + first + kind.command);
  }

  Kind kind;
};

}  // namespace

TEST_CASE("however a file was saved, it gives the clean file's result") {
  const Desk desk(GENERATE(from_range(kinds)));
  CAPTURE(desk.kind.command);
  const std::string clean = desk.with("gap", "gap").out;
  REQUIRE_FALSE(clean.empty());
  CHECK(desk.with("7.5", "7").out != clean);
  for (const auto& [from, to] : {std::pair{"\n", "\r\n"},
                                 {"\u00B5m", "\u03BCm"},
                                 {"\u00B5m", "UM"},
                                 {"\u00B5m", "\xB5m"},
                                 {"minimum", "Minimum"},
                                 {"7.5 ", "&anchor 7.5"}}) {
    CAPTURE(to);
    CHECK(desk.with(from, to).out == clean);
  }
  for (const std::string first :
       {"sed -i '1s/^/\\xEF\\xBB\\xBF/' f.yaml; ",
        "iconv -f UTF-8 -t UTF-16 f.yaml > t; mv t f.yaml; ", "export LC_ALL=de_DE.UTF-8; "}) {
    CAPTURE(first);
    CHECK(desk.with("\n", "\r\n", first).out == clean);
  }
}

TEST_CASE("a slip in any kind of file is named") {
  const Desk desk(GENERATE(from_range(kinds)));
  const std::string last =
      desk.kind.text.substr(desk.kind.text.rfind('\n', desk.kind.text.size() - 2) + 1);
  for (const auto& [from, to, message] :
       std::vector<std::array<std::string, 3>>{{last, std::string("\t").append(trim(last)), "tab"},
                                               {"7.5", "7,5", "comma"},
                                               {last, last + last, "duplicate key"},
                                               {"7.5", "\"7.5", "quote is never closed"},
                                               {last, last + "---\na: 1\n", "second document"}}) {
    const Outcome outcome = desk.with(from, to, "exec 2>&1; grep() { cat; }; ");
    CAPTURE(desk.kind.command, to);
    CHECK(outcome.code == 2);
    CHECK_THAT(outcome.out + outcome.err, Contains(message));
  }
}

}  // namespace tapegraph::test
